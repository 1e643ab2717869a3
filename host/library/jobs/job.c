#include "library/jobs/job.h"

#include "library/opencl/timing.h"
#include "library/system/clock.h"

/* Operations that repay starting a thread, and calling on one that has started. */
static const double START_WORK = 4e5, SHARE_WORK = 4e4;
/* Operations between two chances to cancel: some hundredths of a second. */
static const double POLL_WORK = 5e8, GPU_POLL_WORK = 2e10;
enum { BLOCKS_PER_THREAD = 32 };

void bg_job_fail(bg_job *job, bg_status status, const char *format, ...) {
    if (!bg_job_ok(job))
        return;
    va_list arguments;
    va_start(arguments, format);
    bg_set_error_list(&job->error, status, format, arguments);
    va_end(arguments);
    job->may_repeat = status == BG_ERROR_DEVICE && job->context->automatic;
}

bool bg_job_check(bg_job *job, cl_int code, const char *action) {
    if (code == CL_SUCCESS)
        return bg_job_ok(job);
    bg_error cause;
    bg_opencl_fail(job->context->opencl, code, action, &cause);
    bg_job_fail(job, BG_ERROR_DEVICE, "%s", cause.message);
    return false;
}

static bg_kernel_use *find_use(bg_context *context, const char *name) {
    size_t index = 0, *count = &context->report.kernel_count;
    while (index < *count && strcmp(context->kernels[index].name, name) != 0)
        index++;
    if (index == BG_MAX_KERNELS)
        return NULL;
    if (index == *count)
        context->kernels[(*count)++] = (bg_kernel_use){.name = name};
    return context->kernels + index;
}

void bg_job_note_launch(bg_job *job, const char *name, uint64_t work_items, cl_event event) {
    bg_kernel_use *use = find_use(job->context, name);
    job->context->report.launches++;
    if (use) {
        use->launches++;
        use->work_items += work_items;
    }
    if (event)
        bg_opencl_time_launch(job->device, event, use);
}

bool bg_job_fits(const bg_job *job, uint64_t bytes, uint64_t largest) {
    return !job->device || (job->device_bytes + bytes <= job->device->memory_limit &&
                            largest <= job->device->info.largest_buffer);
}

uint64_t bg_job_room(const bg_job *job) {
    const bg_opencl *opencl = job->opencl;
    return opencl ? MIN(opencl->memory_limit - job->device_bytes, opencl->info.largest_buffer)
                  : UINT64_MAX;
}

bool bg_job_limits_loops(const bg_job *job) {
    return job->opencl && job->opencl->cut_off;
}

uint32_t bg_job_cores(const bg_job *job) {
    return job->opencl ? job->opencl->info.compute_units : job->threads;
}

void bg_job_use_device(bg_job *job, bool on_device) {
    job->opencl = on_device ? job->device : NULL;
    job->gpu_shape = job->opencl && job->opencl->gpu_shape;
    job->group_limit = job->opencl ? (uint32_t)job->opencl->group_limit : 1;
}

void bg_job_share(bg_job *job, uint64_t count, double cost, bg_range_task task, void *shared) {
    if (!bg_job_ok(job) || !count)
        return;
    if (job->threads < 2) {
        task(shared, 0, count);
        return;
    }
    double work = (double)count * cost;
    double helpers = MAX(work / START_WORK, MIN(work / SHARE_WORK, job->pool->started));
    uint64_t threads = (uint64_t)MIN(job->threads, 1 + helpers);
    uint64_t blocks = threads > 1 ? threads * BLOCKS_PER_THREAD : 1;
    double start = bg_clock();
    bg_pool_run(job->pool, (uint32_t)threads, count, (count + blocks - 1) / blocks, task, shared);
    if (threads > 1 && count > 1)
        job->shared_seconds += bg_clock() - start;
}

void bg_job_count_as_start(bg_job *job, double seconds) {
    bg_context_add_time(job->context, "start", seconds);
    job->stage_start += seconds;
}

/* A wait that fails may leave kernels running, so it gets a second try. */
void bg_job_wait(bg_job *job) {
    if (job->is_busy) {
        job->context->report.round_trips++;
        double start = bg_clock();
        cl_int code = clFinish(job->context->opencl->queue);
        if (code != CL_SUCCESS)
            clFinish(job->context->opencl->queue);
        job->shared_seconds += bg_clock() - start;
        bg_job_check(job, code, "running kernels");
    }
    job->is_busy = job->is_sending = false;
    job->work_since_poll = 0;
}

void bg_job_announce(bg_job *job, const char *step) {
    bg_context *context = job->context;
    if (!context->options.progress || !bg_job_ok(job))
        return;
    context->reported_time = bg_clock();
    double fraction = MIN(context->span.start + job->fraction * context->span.length, 1);
    context->reported_fraction = MAX(context->reported_fraction, fraction);
    if (context->options.progress(context->options.progress_user, step, context->reported_fraction))
        bg_job_fail(job, BG_ERROR_CANCELLED, "cancelled");
}

static void report_progress(bg_job *job) {
    const bg_context *context = job->context;
    if (context->options.progress &&
        bg_clock() - context->reported_time >= context->options.progress_interval)
        bg_job_announce(job, job->stage ? job->stage : "start");
}

void bg_job_add_work(bg_job *job, double work) {
    bool on_gpu = job->opencl && job->opencl->info.kind == BG_DEVICE_KIND_GPU;
    job->work_since_poll += work;
    if (!job->context->options.progress ||
        job->work_since_poll < (on_gpu ? GPU_POLL_WORK : POLL_WORK))
        return;
    bg_job_wait(job);
    report_progress(job);
}

static void end_stage(bg_job *job) {
    bg_job_wait(job);
    double now = bg_clock();
    if (job->stage)
        bg_context_add_time(job->context, job->stage, now - job->stage_start);
    job->stage_start = now;
}

void bg_job_stage(bg_job *job, const char *name, double fraction) {
    if (job->muted || !bg_job_ok(job))
        return;
    end_stage(job);
    job->stage = name;
    job->fraction = job->stage_from = job->stage_to;
    job->stage_to = MAX(fraction, job->stage_from);
    report_progress(job);
}

void bg_job_finish(bg_job *job) {
    end_stage(job);
    if (job->device)
        bg_opencl_collect_times(job->device);
    job->fraction = 1;
    report_progress(job);
}

void bg_job_progress(bg_job *job, double part) {
    if (!job->muted)
        job->fraction = job->stage_from + MIN(part, 1) * (job->stage_to - job->stage_from);
    if (!job->is_busy)
        report_progress(job);
}

void bg_job_report_host(bg_job *job) {
    job->context->report.device = "cpu";
    job->context->report.device_name = "C back end";
}
