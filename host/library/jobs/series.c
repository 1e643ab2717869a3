#include "library/jobs/series.h"

#include "library/jobs/run.h"
#include "library/jobs/team.h"

/* Operations of the small items between two chances to cancel. */
static const double BATCH_WORK = 4e9;

/* So many items all run on the context, and so on a device that was asked for by name. */
enum { FEW_ITEMS = 2 };

typedef struct runner {
    const bg_series *series;
    const bg_team *team;
    uint64_t batch_first, batch_end, failed_item;
    bg_lock lock;
    bg_job *job;
} runner;

static double work_of(const runner *self, uint64_t item) {
    return self->series->work(self->series->state, item);
}

static bool is_small(const runner *self, uint64_t item) {
    return self->series->count > FEW_ITEMS && work_of(self, item) < BG_WARM_DEVICE_WORK;
}

static void run_small(void *shared, uint64_t first, uint64_t end) {
    runner *self = shared;
    bg_context alone = {.options = {.size = sizeof alone.options, .threads = 1},
                        .team = self->team ? *self->team : (bg_team){0}};
    for (uint64_t item = self->batch_first + first; item < self->batch_first + end; item++) {
        bg_error error;
        if (!is_small(self, item))
            continue;
        bg_status status = self->series->call(self->series->state, item, &alone, &error);
        bg_lock_acquire(&self->lock);
        self->job->context->report.bytes_exchanged += alone.report.bytes_exchanged;
        if (status != BG_OK && item < self->failed_item) {
            self->failed_item = item;
            self->job->error = error;
        }
        bg_lock_release(&self->lock);
        alone.report.bytes_exchanged = 0;
    }
}

static void run_batch(bg_job *job, void *argument) {
    runner *self = argument;
    self->job = job;
    bg_job_stage(job, "small groups", 1);
    if (bg_team_agree(job))
        bg_parallel_for(self->team ? 1 : job->threads, self->batch_end - self->batch_first, 1,
                        run_small, self);
}

/* Moves on to the next batch, and returns its work. */
static double take_batch(runner *self) {
    double work = 0;
    self->batch_first = self->batch_end;
    for (; self->batch_end < self->series->count && work < BATCH_WORK; self->batch_end++)
        work += is_small(self, self->batch_end) ? work_of(self, self->batch_end) : 0;
    return work;
}

bg_status bg_series_run(bg_context *context, const bg_series *series, bg_error *error) {
    runner self = {series, series->is_together ? bg_team_of(context) : NULL,
                   .failed_item = UINT64_MAX, .lock = BG_NEW_LOCK};
    const bg_span whole = context->span;
    double all = 0, done = 0;
    for (uint64_t item = 0; item < series->count; item++)
        all += work_of(&self, item);
    while (self.batch_end < series->count) {
        double work = take_batch(&self);
        bg_context_allot(context, whole, done / all, (done + work) / all);
        done += work;
        if (work > 0)
            TRY(bg_job_run_in(context, self.team, 0, run_batch, &self, error));
    }
    for (uint64_t item = 0; item < series->count; item++) {
        if (is_small(&self, item))
            continue;
        bg_context_allot(context, whole, done / all, (done + work_of(&self, item)) / all);
        done += work_of(&self, item);
        TRY(series->call(series->state, item, context, error));
    }
    return BG_OK;
}
