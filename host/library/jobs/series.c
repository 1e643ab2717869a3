#include "library/jobs/series.h"

#include "library/core/parallel.h"
#include "library/core/timing.h"
#include "library/system/clock.h"

#include <string.h>

/* Operations of the small items between two chances to cancel. */
static const double BATCH_WORK = 2e9;

/* So many items all run on the context, and so on a device that was asked for by name. */
enum { FEW_ITEMS = 2 };

typedef struct runner {
    const bg_series *series;
    bg_context *context;
    bg_context_options options; /* the context's own */
    double all_work, done_work, item_work;
    bg_report report;
    bg_stage stages[BG_MAX_STAGES];

    uint64_t batch_first, failed_item;
    bg_lock lock;
    bg_error error;
} runner;

static double work_of(const runner *self, uint64_t item) {
    return self->series->work(self->series->state, item);
}

static bool is_small(const runner *self, uint64_t item) {
    return self->series->count > FEW_ITEMS && work_of(self, item) < BG_WARM_DEVICE_WORK;
}

static int tell_progress(void *shared, const char *stage, double fraction) {
    const runner *self = shared;
    double done = (self->done_work + fraction * self->item_work) / self->all_work;
    return self->options.progress(self->options.progress_user, stage, MIN(done, 1));
}

static void run_small(void *shared, uint64_t first, uint64_t end) {
    runner *self = shared;
    bg_context alone = {.options = {.size = sizeof alone.options, .threads = 1}};
    for (uint64_t item = self->batch_first + first; item < self->batch_first + end; item++) {
        bg_error error;
        if (!is_small(self, item) ||
            self->series->call(self->series->state, item, &alone, &error) == BG_OK)
            continue;
        bg_lock_acquire(&self->lock);
        if (item < self->failed_item) {
            self->failed_item = item;
            self->error = error;
        }
        bg_lock_release(&self->lock);
    }
}

static void run_batches(runner *self) {
    for (uint64_t end = 0; end < self->series->count && !self->error.status;
         self->batch_first = end) {
        double work = 0, start = bg_clock();
        for (; end < self->series->count && work < BATCH_WORK * self->options.threads; end++)
            work += is_small(self, end) ? work_of(self, end) : 0;
        if (work == 0)
            continue;
        bg_parallel_for(self->options.threads, end - self->batch_first, 1, run_small, self);
        bg_add_stage_time(self->stages, &self->report.stage_count, BG_MAX_STAGES, "small groups",
                          bg_clock() - start);
        self->done_work += work;
        if (self->options.progress && !self->error.status && tell_progress(self, "small groups", 0))
            bg_set_error(&self->error, BG_ERROR_CANCELLED, "cancelled");
    }
}

static void add_report(runner *self, const bg_report *call) {
    bg_report *sum = &self->report;
    for (size_t index = 0; index < call->stage_count; index++)
        bg_add_stage_time(self->stages, &sum->stage_count, BG_MAX_STAGES, call->stages[index].name,
                          call->stages[index].seconds);
    if (call->launches) {
        sum->device = call->device;
        sum->device_name = call->device_name;
    }
    sum->notice = call->notice ? call->notice : sum->notice;
    sum->launches += call->launches;
    sum->round_trips += call->round_trips;
    sum->bytes_transferred += call->bytes_transferred;
    sum->pieces += call->pieces;
    sum->serial_seconds += call->serial_seconds;
    sum->device_memory = MAX(sum->device_memory, call->device_memory);
}

static void run_large(runner *self) {
    for (uint64_t item = 0; item < self->series->count && !self->error.status; item++) {
        if (is_small(self, item))
            continue;
        self->item_work = work_of(self, item);
        self->series->call(self->series->state, item, self->context, &self->error);
        add_report(self, &self->context->report);
        self->done_work += self->item_work;
    }
}

bg_status bg_series_run(bg_context *context, const bg_series *series, bg_error *error) {
    runner self = {series,
                   context,
                   context->options,
                   .report = {.device = "cpu", .device_name = "C back end"},
                   .failed_item = UINT64_MAX,
                   .lock = BG_NEW_LOCK};
    for (uint64_t item = 0; item < series->count; item++)
        self.all_work += work_of(&self, item);
    context->options.progress = self.options.progress ? tell_progress : NULL;
    context->options.progress_user = &self;
    run_batches(&self);
    run_large(&self);
    context->options = self.options;
    context->report = self.report;
    context->report.stages = memcpy(context->stages, self.stages, sizeof self.stages);
    context->report.kernels = context->kernels;
    return self.error.status ? BG_FAIL(error, self.error.status, "%s", self.error.message) : BG_OK;
}
