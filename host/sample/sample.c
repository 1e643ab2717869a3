/* Void-and-cluster sampling (Rapp, Peters and Dachsbacher, "Void-and-Cluster Sampling of Large
 * Scattered Data and Trajectories"), within k-d strata or as published. See docs/methods.md. */
#include "sample/sample.h"

#include "core/options.h"
#include "device/context.h"
#include "sample/chances.h"
#include "sample/classic.h"
#include "sample/keep.h"
#include "sample/order.h"
#include "sample/strata.h"

#include <inttypes.h>

/* The published loop need not end, so it gets this many swaps for each initial sample. */
enum { SWAPS_PER_INITIAL = 2 };

/* `rows` starts with the kept ones, and goes on with the certain ones. */
typedef struct request {
    const bg_source *source;
    const bg_sample_options *options;
    uint32_t count, kept, certain;
    uint64_t eligible;
    double *chances;     /* by row; NULL if all are equal */
    const float *shares; /* by row, of the demand that the kept rows left; NULL for all of it */
    uint64_t *rows;
    double *weights;
} request;

/* Returns the number of kept rows that the importance alone would rule out. */
static uint64_t take_kept(bg_job *job, request *self) {
    uint64_t unimportant = 0;
    bg_source_check_rows(job, self->source, self->options->keep, self->kept, "to be kept");
    for (uint32_t index = 0; index < self->kept && bg_job_ok(job); index++) {
        self->rows[index] = self->options->keep[index];
        unimportant += self->chances[self->rows[index]] == 0;
    }
    return unimportant;
}

static void read_importance(bg_job *job, request *self) {
    self->chances =
        bg_read_importance(job, self->source, self->options->importance, &self->eligible);
    self->eligible += self->kept ? take_kept(job, self) : 0;
    bg_sample_check_count(job, self->count, self->eligible, "rows of positive importance");
}

/* Scales the chances of the other rows to the samples that the kept ones leave. */
static void find_certain(bg_job *job, request *self) {
    for (uint32_t index = 0; index < self->kept && bg_job_ok(job); index++)
        self->chances[self->rows[index]] = 0;
    self->certain = bg_scale_to_chances(job, self->chances, self->source->points.count,
                                        self->count - self->kept, self->rows + self->kept);
}

/* Gives the kept rows their weights. With `discounting`, the chances become the demand that is
 * left. */
static void settle_kept(bg_job *job, request *self, bool discounting) {
    uint64_t rows = self->source->points.count;
    uint64_t *unused = bg_scratch_new(job, self->count, sizeof *unused);
    double *demand = bg_scratch_new(job, rows, sizeof *demand);
    if (!bg_job_ok(job))
        return;
    memcpy(demand, self->chances, rows * sizeof *demand);
    bg_scale_to_chances(job, demand, rows, self->count, unused);
    const float *shares = bg_absorb_demand(job, self->source, demand, self->count, self->rows,
                                           self->kept, self->weights);
    self->shares = discounting ? shares : NULL;
    for (uint64_t row = 0; self->shares && row < rows; row++)
        self->chances[row] = demand[row] == 1 ? 1e30 : demand[row] * shares[row];
    bg_scratch_free(job, demand);
}

static void sample_stratified(bg_job *job, request *self, bool ordered) {
    if (self->kept)
        settle_kept(job, self, true);
    if (self->chances)
        find_certain(job, self);
    uint32_t fixed = self->kept + self->certain;
    bg_sample_strata(job, self->source, self->chances, self->rows, self->kept, self->count - fixed,
                     self->rows + fixed);
    bg_job_stage(job, "order", 1);
    if (ordered)
        bg_order_progressively(job, self->source, self->rows + self->kept,
                               self->count - self->kept);
}

/* Draws the initial samples from the rows that are neither kept nor certain. */
static uint32_t draw_initial(bg_job *job, const request *self, uint32_t fixed) {
    uint64_t wanted = self->options->initial ? self->options->initial : (self->count + 9) / 10;
    for (uint32_t index = self->kept; self->chances && index < fixed && bg_job_ok(job); index++)
        self->chances[self->rows[index]] = 0;
    return bg_draw_rows(job, self->source, self->chances,
                        (uint32_t)MIN(wanted, self->count - fixed), self->rows + fixed);
}

/* A kept row counts in the data's density by its importance like any other. */
static void restore_fixed(const request *self, uint32_t fixed) {
    const double *importance = self->options->importance;
    uint64_t other = 0, rows = self->source->points.count;
    while (other < rows && !(self->chances[other] > 0))
        other++;
    for (uint32_t index = 0; index < fixed; index++) {
        uint64_t row = self->rows[index];
        double chance = index >= self->kept || other == rows ? 1
                        : importance ? importance[row] / importance[other] * self->chances[other]
                                     : self->chances[other];
        self->chances[row] = fmin(fmax(chance, 0x1p-200), 1);
    }
}

static void sample_classic(bg_job *job, request *self) {
    const bg_source *source = self->source;
    if (self->kept)
        settle_kept(job, self, false);
    if (self->chances)
        find_certain(job, self);
    bg_classic plan = {.chances = self->chances,
                       .count = self->count,
                       .pinned = self->kept + self->certain,
                       .batch = self->options->batch ? (uint32_t)self->options->batch
                                                     : BG_DEFAULT_BATCH};
    plan.given = plan.pinned + draw_initial(job, self, plan.pinned);
    plan.swaps = (uint64_t)SWAPS_PER_INITIAL * (plan.given - plan.pinned);
    if (self->chances && bg_job_ok(job))
        restore_fixed(self, plan.pinned);
    double widening = pow((double)source->usable / self->count, 1.0 / source->points.dimensions);
    plan.radius = self->options->kernel_size > 0
                      ? bg_frame_steps(&source->frame, self->options->kernel_size) * widening
                      : bg_classic_estimate_radius(job, source, self->chances, self->count);
    job->context->report.kernel_size = plan.radius / widening / bg_frame_steps(&source->frame, 1);
    bg_classic_run(job, source, &plan, self->rows);
}

/* A sample stands for rows in inverse proportion to its chance. */
static void weigh(const request *self) {
    double left = 1;
    for (uint32_t index = 0; index < self->count; index++) {
        uint64_t row = self->rows[index];
        double *weight = self->weights + index;
        if (index < self->kept)
            left -= *weight / (double)self->eligible;
        else
            *weight =
                !self->chances ? 2 : (self->shares ? self->shares[row] : left) / self->chances[row];
    }
    bg_scale_weights(self->weights, self->count, self->eligible);
}

void bg_sample_check_count(bg_job *job, uint64_t count, uint64_t available, const char *what) {
    if (count > available)
        bg_job_fail(job, BG_ERROR_DATA, "cannot choose %" PRIu64 " samples from %" PRIu64 " %s",
                    count, available, what);
    if (count > BG_MAX_ROWS)
        bg_job_fail(job, BG_ERROR_DATA, "%" PRIu64 " samples are too many; the limit is %d", count,
                    BG_MAX_ROWS);
}

void bg_sample_rows(bg_job *job, const bg_source *source, const bg_sample_options *options,
                    bool ordered, uint64_t *rows, double *weights) {
    bg_sample_check_count(job, options->count, source->usable, "usable rows");
    if (options->keep_count > options->count)
        bg_job_fail(job, BG_ERROR_DATA,
                    "%" PRIu64 " rows to keep are more than the %" PRIu64 " samples",
                    options->keep_count, options->count);
    uint64_t scope = bg_scope_open(job);
    request self = {.source = source,
                    .options = options,
                    .count = (uint32_t)options->count,
                    .kept = (uint32_t)options->keep_count,
                    .eligible = source->usable,
                    .rows = rows,
                    .weights = bg_scratch_zeros(job, options->count, sizeof(double))};
    if (options->importance || self.kept)
        read_importance(job, &self);
    if (!bg_job_ok(job))
        return;
    if (options->method == BG_METHOD_CLASSIC)
        sample_classic(job, &self);
    else
        sample_stratified(job, &self, ordered);
    if (weights && bg_job_ok(job)) {
        weigh(&self);
        memcpy(weights, self.weights, self.count * sizeof *weights);
    }
    bg_scope_close(job, scope);
}

bg_status bg_sample_check(const bg_sample_options *options, bg_sample_options *checked,
                          bg_error *error) {
    if (!BG_COPY_OPTIONS(bg_sample_options, batch, checked, options, error))
        return BG_ERROR_ARGUMENT;
    if ((unsigned)checked->method > BG_METHOD_CLASSIC)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "%d is no bg_sample_method", (int)checked->method);
    if (checked->keep_count && !checked->keep)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "keep is NULL");
    if (!(checked->kernel_size >= 0) || isinf(checked->kernel_size))
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the kernel size must be finite and not negative");
    if (checked->batch > BG_MAX_BATCH)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "a batch has at most %d voids", BG_MAX_BATCH);
    return BG_OK;
}

double bg_sample_work(uint64_t rows, const bg_sample_options *options) {
    double count = (double)MIN(options->count, rows);
    if (options->method == BG_METHOD_CLASSIC)
        return 1 + 600 * (double)rows + 30000 * count;
    return 1 + 250 * fmin((double)rows, count * BG_MAX_STRATUM_POINTS) + 30000 * count;
}
