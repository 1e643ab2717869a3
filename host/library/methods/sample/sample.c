/* Void-and-cluster sampling (Rapp, Peters and Dachsbacher, "Void-and-Cluster Sampling of Large
 * Scattered Data and Trajectories"), by colouring or as published. See docs/methods.md. */
#include "library/methods/sample/sample.h"

#include "library/core/elementary.h"
#include "library/core/options.h"
#include "library/core/periodic.h"
#include "library/core/rules.h"
#include "library/core/sort.h"
#include "library/jobs/context.h"
#include "library/jobs/team.h"
#include "library/methods/sample/chances.h"
#include "library/methods/sample/classic/classic.h"
#include "library/methods/sample/keep.h"
#include "library/methods/sample/order.h"
#include "library/methods/sample/strata/strata.h"

#include <inttypes.h>

/* The published loop need not end, so it gets this many swaps for each initial sample. */
enum { SWAPS_PER_INITIAL = 2 };

/* `rows` starts with the kept ones, and goes on with the certain ones. In a team, only the first
 * member has it, and the weights of more than the kept ones; what is by row is each one's own. */
typedef struct request {
    const bg_framed *source;
    const bg_sample_options *options;
    uint32_t count, kept, certain;
    uint64_t eligible;
    double *chances;     /* by row; NULL if all are equal */
    const float *shares; /* by row, of the demand that the kept rows left; NULL for all of it */
    uint64_t *rows;
    double *weights;
} request;

static uint64_t *rows_from(const request *self, uint32_t place) {
    return self->rows ? self->rows + place : NULL;
}

/* Out of turn. */
static double value_of(const bg_job *job, const double *by_row, uint64_t row) {
    double value = 0;
    bg_pager_read(job->pager, by_row + row, sizeof value, &value);
    return value;
}

double *bg_sample_read_importance(bg_job *job, const bg_framed *source,
                                  const bg_sample_options *options, uint64_t *eligible) {
    double *importance = bg_read_importance(job, source, options->importance, eligible);
    if (options->keep_count)
        bg_framed_check_rows(job, source, options->keep, options->keep_count, "to be kept");
    for (uint64_t index = 0; index < options->keep_count && bg_job_ok(job); index++) {
        uint64_t row = options->keep[index];
        *eligible += bg_framed_owns(source, &row) && value_of(job, importance, row) == 0;
    }
    bg_team_reduce(job, eligible, 1, BG_REDUCE_SUM);
    return importance;
}

/* `what` describes the rows that are available. */
static void check_count(bg_job *job, uint64_t count, uint64_t available, const char *what) {
    if (count > available)
        bg_job_fail(job, BG_ERROR_DATA, "cannot choose %" PRIu64 " samples from %" PRIu64 " %s",
                    count, available, what);
    if (count > BG_MAX_ROWS)
        bg_job_fail(job, BG_ERROR_DATA, "%" PRIu64 " samples are too many; the limit is %d", count,
                    BG_MAX_ROWS);
}

static void read_importance(bg_job *job, request *self) {
    uint64_t is_uneven = self->options->importance || self->kept;
    if (!bg_team_reduce(job, &is_uneven, 1, BG_REDUCE_MAX) || !is_uneven)
        return;
    self->chances = bg_sample_read_importance(job, self->source, self->options, &self->eligible);
    check_count(job, self->count, self->eligible, "rows of positive importance");
    for (uint32_t index = 0; self->rows && index < self->kept && bg_job_ok(job); index++)
        self->rows[index] = self->options->keep[index];
}

/* Scales the chances of the other rows to the samples that the kept ones leave. */
static void find_certain(bg_job *job, request *self) {
    const bg_framed *source = self->source;
    uint64_t *own = bg_scratch_new(job, MIN(self->count, source->points.count), sizeof *own);
    for (uint32_t index = 0; own && index < self->kept; index++) {
        uint64_t row = self->options->keep[index];
        if (bg_framed_owns(source, &row) && bg_job_ok(job))
            bg_pager_write(job->pager, self->chances + row, &(double){0}, sizeof(double),
                           &job->error);
    }
    uint32_t count = bg_scale_to_chances(job, self->chances, source->points.count,
                                         self->count - self->kept, own);
    for (uint32_t index = 0; own && index < count; index++)
        own[index] += source->first_row;
    const uint64_t *firsts = bg_team_firsts(job, count);
    if (firsts && bg_team_gather(job, own, firsts, sizeof *own, rows_from(self, self->kept), false))
        self->certain = (uint32_t)firsts[bg_team_size(job)];
    bg_scratch_free(job, own);
}

/* Gives the kept rows their weights. With `discounting`, the chances become the demand that is
 * left. */
static void settle_kept(bg_job *job, request *self, bool discounting) {
    uint64_t rows = self->source->points.count;
    uint64_t *unused = bg_scratch_new(job, MIN(self->count, rows), sizeof *unused);
    double *demand = bg_scratch_by_row(job, rows, sizeof *demand);
    if (!demand || !self->chances)
        return;
    for (uint64_t row = 0; row < rows; row++) {
        demand[row] = self->chances[row];
        bg_pager_pass(job->pager, row);
    }
    bg_scale_to_chances(job, demand, rows, self->count, unused);
    const float *shares = bg_absorb_demand(job, self->source, demand, self->count,
                                           self->options->keep, self->kept, self->weights);
    self->shares = discounting ? shares : NULL;
    for (uint64_t row = 0; self->shares && row < rows; row++) {
        self->chances[row] = demand[row] == 1 ? 1e30 : demand[row] * shares[row];
        bg_pager_pass(job->pager, row);
    }
    bg_scratch_free(job, demand);
}

typedef struct naming {
    const bg_framed *source;
    record_layout layout;
    const u32 *records;
    uint64_t *rows;
} naming;

static void name_rows(void *shared, uint64_t first, uint64_t end) {
    const naming *self = shared;
    record_layout layout = self->layout;
    for (uint64_t index = first; index < end; index++)
        self->rows[index] = bg_record_row(self->source, layout, RECORD(self->records, index));
}

/* The first member gets the records of the certain rows from those who read them, and puts them
 * before the drawn ones. */
static u32 *add_certain(bg_job *job, const request *self, const u32 *drawn) {
    record_layout layout = job->layout;
    size_t size = bg_record_size(job), count = self->rows ? self->count - self->kept : 0;
    u32 *records = bg_scratch_new(job, count, size);
    bg_requests requests = bg_team_ask(job, bg_team_firsts(job, self->source->points.count),
                                       rows_from(self, self->kept), count ? self->certain : 0);
    u32 *answers = bg_scratch_new(job, requests.asked_count, size);
    if (answers)
        bg_framed_fetch_records(job, self->source, requests.asked, (uint32_t)requests.asked_count,
                                answers);
    if (bg_team_answer(job, &requests, answers, size, records) && count)
        memcpy(RECORD(records, self->certain), drawn, (count - self->certain) * size);
    return records;
}

static void sample_stratified(bg_job *job, request *self) {
    const bg_framed *source = self->source;
    const bg_sample_options *options = self->options;
    if (self->kept)
        settle_kept(job, self, true);
    if (self->chances)
        find_certain(job, self);
    uint32_t fixed = self->kept + self->certain;
    job->layout.weighted = self->chances || bg_framed_is_wide(source);
    u32 *records = bg_draw_colour(job, source, self->chances, self->count - fixed, options->effort);
    bg_job_stage(job, "order", 1);
    bg_job_share(job, self->rows ? self->count - fixed : 0, 10, name_rows,
                 &(naming){source, job->layout, records, rows_from(self, fixed)});
    if (options->order == BG_ORDER_PROGRESSIVE && self->certain)
        records = add_certain(job, self, records);
    if (options->order == BG_ORDER_PROGRESSIVE && self->rows)
        bg_order_progressively(job, records, self->count - self->kept, options->effort,
                               source->seed, self->rows + self->kept);
    job->layout.weighted = 0;
}

/* Draws the initial samples from the rows that are neither kept nor certain. */
static uint32_t draw_initial(bg_job *job, const request *self, uint32_t fixed) {
    uint64_t usual = self->options->importance ? (self->count + 9) / 10 : 1;
    uint64_t wanted = self->options->initial ? self->options->initial : usual;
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
    const bg_framed *source = self->source;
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
    double widening = bg_pow((double)source->usable / self->count, 1.0 / source->points.dimensions);
    plan.radius =
        self->options->kernel_size > 0
            ? bg_frame_steps(&source->frame, self->options->kernel_size) * widening
            : bg_classic_radius(bg_classic_estimate_reach(job, source, self->chances, self->count));
    job->context->report.kernel_size = plan.radius / widening / bg_frame_steps(&source->frame, 1);
    bg_classic_run(job, source, &plan, self->rows);
}

/* A sample stands for rows in inverse proportion to its chance. */
static void weigh(bg_job *job, const request *self) {
    uint32_t drawn = self->rows ? self->count - self->kept : 0;
    double left = 1, *weights = self->weights + self->kept;
    for (uint32_t index = 0; index < self->kept; index++)
        left -= self->weights[index] / (double)self->eligible;
    for (uint32_t index = 0; index < drawn; index++)
        weights[index] = 2;
    if (self->chances) {
        bg_requests requests = bg_team_ask(job, bg_team_firsts(job, self->source->points.count),
                                           rows_from(self, self->kept), drawn);
        double *answers = bg_scratch_new(job, requests.asked_count, sizeof *answers);
        for (uint64_t index = 0; answers && index < requests.asked_count; index++) {
            uint64_t row = requests.asked[index];
            float share = 0;
            if (self->shares)
                bg_pager_read(job->pager, self->shares + row, sizeof share, &share);
            answers[index] = (self->shares ? share : left) / value_of(job, self->chances, row);
        }
        bg_team_answer(job, &requests, answers, sizeof *answers, weights);
    }
    if (self->rows)
        bg_scale_weights(self->weights, self->count, self->eligible);
}

static void sort_by_row(bg_job *job, const request *self, bool is_weighed) {
    bg_keyed *order = bg_scratch_new(job, self->count, 2 * sizeof *order);
    if (!order)
        return;
    for (uint32_t index = 0; index < self->count; index++) {
        order[index].key = self->rows[index];
        memcpy(&order[index].item, self->weights + index * is_weighed, sizeof(double));
    }
    bg_sort_keyed(order, order + self->count, self->count);
    for (uint32_t index = 0; index < self->count; index++) {
        self->rows[index] = order[index].key;
        memcpy(self->weights + index * is_weighed, &order[index].item, sizeof(double));
    }
}

static void give_results(bg_job *job, const request *self, uint64_t *rows, double *weights) {
    uint64_t is_weighed = weights != NULL;
    size_t bytes = self->count * sizeof *weights;
    if (bg_team_reduce(job, &is_weighed, 1, BG_REDUCE_MAX) && is_weighed)
        weigh(job, self);
    if (self->rows && self->options->order == BG_ORDER_INPUT)
        sort_by_row(job, self, is_weighed);
    if (is_weighed && bg_team_broadcast(job, self->rows ? self->weights : weights, bytes) &&
        self->rows && weights)
        memcpy(weights, self->weights, bytes);
    bg_team_broadcast(job, rows, self->count * sizeof *rows);
}

void bg_sample_rows(bg_job *job, const bg_framed *source, const bg_sample_options *options,
                    uint64_t *rows, double *weights) {
    check_count(job, options->count, source->survey.usable, "usable rows");
    if (bg_job_ok(job))
        bg_features_check(
            (bool[BG_FEATURES]){[BG_HAS_CLASSIC] = options->method == BG_METHOD_CLASSIC,
                                [BG_HAS_TEAM] = job->team != NULL},
            &job->error);
    if (options->method == BG_METHOD_CLASSIC)
        bg_check_row_count(job, source->all_rows);
    if (options->keep_count > options->count)
        bg_job_fail(job, BG_ERROR_DATA,
                    "%" PRIu64 " rows to keep are more than the %" PRIu64 " samples",
                    options->keep_count, options->count);
    uint64_t scope = bg_scope_open(job);
    request self = {.source = source,
                    .options = options,
                    .count = (uint32_t)options->count,
                    .kept = (uint32_t)options->keep_count,
                    .eligible = source->survey.usable,
                    .rows = bg_team_rank(job) ? NULL : rows};
    self.weights = bg_scratch_zeros(job, self.rows ? self.count : self.kept, sizeof(double));
    read_importance(job, &self);
    if (!bg_job_ok(job))
        return;
    if (options->method == BG_METHOD_CLASSIC)
        sample_classic(job, &self);
    else
        sample_stratified(job, &self);
    give_results(job, &self, rows, weights);
    bg_scope_close(job, scope);
}

bg_status bg_effort_check(bg_effort effort, bg_error *error) {
    if ((unsigned)effort > BG_EFFORT_HIGH)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "%d is no bg_effort", (int)effort);
    return BG_OK;
}

bg_status bg_sample_check(const bg_sample_options *options, uint32_t dimensions,
                          bg_sample_options *checked, bg_error *error) {
    if (!BG_COPY_OPTIONS(bg_sample_options, batch, checked, options, error))
        return BG_ERROR_ARGUMENT;
    if ((unsigned)checked->method > BG_METHOD_CLASSIC)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "%d is no bg_sample_method", (int)checked->method);
    TRY(bg_effort_check(checked->effort, error));
    if ((unsigned)checked->order > BG_ORDER_INPUT)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "%d is no bg_order", (int)checked->order);
    if (checked->keep_count && !checked->keep)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "keep is NULL");
    if (!(checked->kernel_size >= 0) || isinf(checked->kernel_size))
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the kernel size must be finite and not negative");
    if (checked->batch > BG_MAX_BATCH)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "a batch has at most %d voids", BG_MAX_BATCH);
    TRY(bg_features_check(
        (bool[BG_FEATURES]){[BG_HAS_CLASSIC] = checked->method == BG_METHOD_CLASSIC,
                            [BG_HAS_PERIODIC] = checked->periodic_box != NULL},
        error));
    return bg_periodic_check(checked->periodic_box, dimensions, error);
}

double bg_sample_work(uint64_t rows, const bg_sample_options *options) {
    double count = (double)MIN(options->count, rows);
    if (options->method == BG_METHOD_CLASSIC)
        return 1 + 600 * (double)rows + 30000 * count;
    return 1 + 250 * fmin((double)rows, count * BG_MAX_STRATUM_POINTS) + 30000 * count;
}

uint64_t bg_sample_digest(const bg_sample_options *options) {
    uint64_t digest = bg_digest(options->count, (uint64_t[]){options->effort, options->order}, 2);
    return bg_digest(digest, options->keep, options->keep_count);
}
