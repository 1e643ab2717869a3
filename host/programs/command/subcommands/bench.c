/* bluegrain bench */
#include "formats/values/json.h"
#include "programs/command/shared/request/request.h"
#include "programs/workloads/bench_jobs.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_LISTED_KERNELS = 96 };

typedef struct measurement {
    const char *verdict;
    double seconds, serial_seconds; /* the least of the runs */
    bg_report report;               /* of the fastest */
    bg_kernel_use kernels[MOST_LISTED_KERNELS];
    bg_error error;
} measurement;

typedef struct benchmark {
    double scale;
    uint64_t repeats, threads;
    int shape;
    bool chosen[BENCH_JOBS];
    json out; /* has no stream without --json */
    uint32_t failures;

    bench_data data[BENCH_JOBS];
    uint64_t digests[BENCH_JOBS];
    double seconds_in_c[BENCH_JOBS];
    measurement found[BENCH_JOBS]; /* on the present device */
} benchmark;

static int by_falling_time(const void *a, const void *b) {
    double left = ((const bg_kernel_use *)a)->seconds, right = ((const bg_kernel_use *)b)->seconds;
    return (left < right) - (left > right);
}

static void keep_report(measurement *own, const bg_report *report) {
    own->report = *report;
    if (own->report.kernel_count > MOST_LISTED_KERNELS)
        own->report.kernel_count = MOST_LISTED_KERNELS;
    memcpy(own->kernels, report->kernels, own->report.kernel_count * sizeof *own->kernels);
    qsort(own->kernels, own->report.kernel_count, sizeof *own->kernels, by_falling_time);
}

/* The C back end comes first, and gives the digest that the devices must match. */
static void measure(benchmark *self, int job, bg_context *context, bool is_reference) {
    bench_data *data = self->data + job;
    measurement *own = self->found + job;
    *own = (measurement){"same", .seconds = INFINITY, .serial_seconds = INFINITY};
    bool agrees = true, has_left = false;
    for (uint64_t run = 0; run < self->repeats && agrees; run++) {
        if (bench_jobs[job].run(data, context, &own->error) != BG_OK) {
            *own = (measurement){"FAILED", NAN, NAN, .error = own->error};
            self->failures++;
            return;
        }
        const bg_report *report = bg_context_report(context);
        if (is_reference && !run)
            self->digests[job] = data->digest;
        if (report->notice)
            bg_set_error(&own->error, BG_ERROR_DEVICE, "%s", report->notice);
        has_left |= strcmp(report->device, "cpu") == 0;
        agrees = data->digest == self->digests[job];
        if (data->seconds < own->seconds)
            keep_report(own, report);
        own->seconds = fmin(own->seconds, data->seconds);
        own->serial_seconds = fmin(own->serial_seconds, report->serial_seconds);
    }
    if (is_reference)
        self->seconds_in_c[job] = own->seconds;
    if (!is_reference && has_left)
        own->verdict = "ran in C";
    own->verdict = agrees ? own->verdict : "DIFFERS";
    self->failures += !agrees;
}

static void print_tables(const benchmark *self) {
    bool has_kernels = false;
    printf("\n| %-30s | seconds | times as fast as C | rows     | launches | round trips | MB "
           "moved |\n"
           "|--------------------------------|--------:|-------------------:|----------|---------:|"
           "------------:|---------:|\n",
           "job");
    for (int job = 0; job < BENCH_JOBS; job++) {
        const measurement *own = self->found + job;
        if (!self->chosen[job])
            continue;
        printf("| %-8s %-21s | %7.3f | %18.2f | %-8s | %8" PRIu64 " | %11" PRIu64 " | %8.1f |%s\n",
               bench_jobs[job].name, self->data[job].size, own->seconds,
               self->seconds_in_c[job] / own->seconds, own->verdict, own->report.launches,
               own->report.round_trips, 1e-6 * (double)own->report.bytes_transferred,
               own->error.message);
        has_kernels |= own->report.kernel_count > 0;
    }
    if (has_kernels)
        puts("\n| job      | kernel               | launches | mean work-items |        ms |\n"
             "|----------|----------------------|---------:|----------------:|----------:|");
    for (int job = 0; job < BENCH_JOBS; job++) {
        const measurement *own = self->found + job;
        for (const bg_kernel_use *use = own->kernels; use < own->kernels + own->report.kernel_count;
             use++)
            printf("| %-8s | %-20s | %8" PRIu64 " | %15" PRIu64 " | %9.3f |\n",
                   bench_jobs[job].name, use->name, use->launches, use->work_items / use->launches,
                   1e3 * use->seconds);
    }
}

static void report_job(benchmark *self, int job, const char *selector, const char *name) {
    const measurement *own = self->found + job;
    const bench_data *data = self->data + job;
    json *out = &self->out;
    json_open(out, NULL, '{');
    json_text(out, "job", bench_jobs[job].name);
    json_text(out, "device", selector);
    json_text(out, "device_name", name);
    json_integer(out, "rows", data->clouds * data->points.count);
    json_integer(out, "samples", data->clouds * data->samples);
    json_text(out, "verdict", own->verdict);
    json_text(out, "error", own->error.status ? own->error.message : NULL);
    json_number(out, "seconds", own->seconds);
    json_number(out, "serial_seconds", own->serial_seconds);
    json_integer(out, "launches", own->report.launches);
    json_integer(out, "round_trips", own->report.round_trips);
    json_integer(out, "bytes_transferred", own->report.bytes_transferred);
    json_open(out, "kernels", '{');
    for (size_t index = 0; index < own->report.kernel_count; index++) {
        json_open(out, own->kernels[index].name, '{');
        json_integer(out, "launches", own->kernels[index].launches);
        json_integer(out, "work_items", own->kernels[index].work_items);
        json_number(out, "seconds", own->kernels[index].seconds);
        json_close(out, '}');
    }
    json_close(out, '}');
    json_close(out, '}');
}

/* A device that does not open fails each job. */
static void time_device(benchmark *self, const char *selector, const bg_device_info *info) {
    bg_context_options options = {.size = sizeof options,
                                  .device = selector,
                                  .threads = (uint32_t)self->threads,
                                  .shape = (bg_kernel_shape)self->shape,
                                  .time_kernels = 1};
    bg_context *context = NULL;
    measurement unopened = {"FAILED", NAN, NAN, .error = {0}};
    if (!self->out.stream) {
        printf("\n%s: %s; %s; %s\n", selector, info->name, info->platform, info->version);
        fflush(stdout);
    }
    self->failures += bg_context_create(&options, &context, &unopened.error) != BG_OK;
    for (int job = 0; job < BENCH_JOBS; job++) {
        if (!self->chosen[job])
            continue;
        self->found[job] = unopened;
        if (context)
            measure(self, job, context, strcmp(selector, "cpu") == 0);
        if (self->out.stream)
            report_job(self, job, selector, info->name);
    }
    if (!self->out.stream)
        print_tables(self);
    bg_context_destroy(context);
}

static bg_status time_devices(benchmark *self, const char *only, bg_error *error) {
    uint32_t count = 0;
    bg_device_info info = {.size = sizeof info, .name = "the C back end", .platform = "bluegrain"};
    snprintf(info.version, sizeof info.version, "%s", bg_version());
    time_device(self, "cpu", &info);
    if (self->failures || (only && strcmp(only, "cpu") == 0))
        return BG_OK;
    TRY(bg_device_count(&count, error));
    for (uint32_t index = 0; index < count; index++) {
        char selector[24];
        snprintf(selector, sizeof selector, "opencl:%u", index);
        TRY(bg_device_describe(index, &info, error));
        if (only ? strcmp(only, selector) != 0 : info.problem[0])
            continue;
        time_device(self, selector, &info);
    }
    return BG_OK;
}

static bg_status check_device(const char *only, bg_error *error) {
    uint32_t count = 0;
    if (!only || strcmp(only, "cpu") == 0)
        return BG_OK;
    TRY(bg_device_count(&count, error));
    for (uint32_t index = 0; index < count; index++) {
        char selector[24];
        snprintf(selector, sizeof selector, "opencl:%u", index);
        if (strcmp(only, selector) == 0)
            return BG_OK;
    }
    return BG_FAIL(error, BG_ERROR_DEVICE, "there is no device %s; take one of bluegrain devices",
                   only);
}

static bg_status read_options(benchmark *self, const request *asked, bg_error *error) {

    const char *names[BENCH_JOBS + 1] = {0};
    for (int job = 0; job < BENCH_JOBS; job++) {
        names[job] = bench_jobs[job].name;
        self->chosen[job] = !asked->operand_count;
    }
    for (size_t index = 0; index < asked->operand_count; index++) {
        int job = 0;
        TRY(parse_choice(&(value_rule){"a job", .choices = names}, asked->operands[index], &job,
                         error));
        self->chosen[job] = true;
    }
    self->scale = asked->job_scale > 0 ? asked->job_scale : 1;
    self->repeats = asked->repeats ? asked->repeats : 3;
    self->threads = asked->threads;
    self->shape = asked->shape;
    return BG_OK;
}

static bg_status run_benchmark(benchmark *self, const request *asked, bg_error *error) {
    TRY(read_options(self, asked, error));
    TRY(check_device(asked->device, error));
    for (int job = 0; job < BENCH_JOBS; job++)
        if (self->chosen[job])
            TRY(bench_jobs[job].prepare(self->data + job, self->scale, error));
    self->out.stream = asked->json ? stdout : NULL;
    if (self->out.stream)
        json_open(&self->out, NULL, '[');
    bg_status status = time_devices(self, asked->device, error);
    if (self->out.stream)
        json_close(&self->out, ']');
    if (status == BG_OK && self->failures)
        return BG_FAIL(error, BG_ERROR_DEVICE, "a job failed or differs; please report the table");
    return status;
}

static bg_status bench(const request *asked, bg_error *error) {
    benchmark *self = calloc(1, sizeof *self);
    if (!self)
        return BG_OUT_OF_MEMORY(error);
    bg_status status = run_benchmark(self, asked, error);
    for (int job = 0; job < BENCH_JOBS; job++)
        bench_data_free(self->data + job);
    free(self);
    fflush(stdout);
    return status;
}

static const option options[] = {
    {"--device", "DEVICE", "time only this one beside C: opencl:N, or cpu for none (default: all)",
     0},
    {"--shape", "auto|gpu|cpu", "the kernels' shape (default: auto)", 0},
    {"--scale", "FACTOR", "of the jobs' sizes (default 1)", 0},
    {"--repeats", "N", "runs of each job, of which the fastest counts (default 3)", 0},
    {"--threads", "N", "on the host (default: one a processor)", 0},
    {"--json", NULL, "print the figures as JSON", 0},
    {0},
};

const command bench_command = {
    .name = "bench",
    .summary = "time the main jobs on each OpenCL device beside C, and compare their rows",
    .usage = "[sample] [farthest] [batch] [poisson] [options]",
    .examples = "  bluegrain bench > report.txt\n"
                "  bluegrain bench farthest --device opencl:0 --scale 10\n",
    .options = {options},
    .most_operands = BENCH_JOBS,
    .run = bench,
};
