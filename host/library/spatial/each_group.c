#include "library/spatial/each_group.h"

#include "kernels/core/random.h"
#include "library/core/sort.h"
#include "library/jobs/run.h"
#include "library/jobs/series.h"
#include "library/jobs/team.h"
#include "library/spatial/quotas.h"
#include "library/spatial/row_store.h"
#include "library/system/memory.h"

/* The share of the progress that sorting takes, and merging. */
static const double SORTING = 0.1, MERGING = 0.02;

typedef struct grouped_run {
    const bg_grouped_call *call;
    const bg_error *flaw;
    bg_grouping grouping;
    uint64_t *first_kept; /* of each group */
    uint64_t *rows;       /* group by group, as are the next */
    double *numbers, *radii;
    u32 *marks;
    bg_grouped_result *out;
} grouped_run;

static void *allocate(bg_job *job, uint64_t count, size_t element_size) {
    return bg_job_ok(job) ? bg_pager_allocate(NULL, count, element_size, &job->error) : NULL;
}

static void share_count(bg_job *job, grouped_run *self) {
    const bg_grouped_call *call = self->call;
    bg_grouping *all = &self->grouping;
    bool takes_all = call->may_fall_short && call->count > all->row_count;
    if (!bg_job_ok(job) ||
        bg_grouping_share(all, takes_all ? 0 : call->count, call->seed, &job->error) != BG_OK)
        return;
    self->first_kept = allocate(job, all->given.group_count + 1, sizeof *self->first_kept);
    self->radii = allocate(job, all->given.group_count, sizeof *self->radii);
    self->rows = allocate(job, call->marks ? 0 : all->samples, sizeof *self->rows);
    self->numbers = allocate(job, call->marks ? 0 : all->samples, sizeof *self->numbers);
    if (call->marks && bg_job_ok(job))
        self->marks = bg_pager_allocate(job->pager, all->own_count, sizeof(u32), &job->error);
    for (uint64_t number = 0, kept = 0; number < all->given.group_count && bg_job_ok(job);
         number++) {
        self->first_kept[number] = kept;
        kept += all->groups[number].kept;
    }
}

static void free_run(grouped_run *self) {
    bg_free(self->first_kept);
    bg_free(self->rows);
    bg_free(self->numbers);
    bg_free(self->radii);
    bg_pager_free(self->grouping.pager, self->marks);
    bg_grouping_free(&self->grouping);
    *self = (grouped_run){self->call, self->flaw, .out = self->out};
}

static void sort_groups(bg_job *job, void *argument) {
    grouped_run *self = argument;
    const bg_grouped_call *call = self->call;
    free_run(self);
    if (self->flaw && self->flaw->status != BG_OK)
        bg_job_fail(job, self->flaw->status, "%s", self->flaw->message);
    bg_job_stage(job, "group", 1);
    bool stays = call->rows.input.memory && call->stays && call->stays(job, call);
    bg_grouping_open(job, &call->rows, stays, &self->grouping);
    share_count(job, self);
}

/* No group on a device is small, since only the context can reach its points. */
static double work_of_group(const void *state, uint64_t number) {
    const grouped_run *self = state;
    const bg_grouped_call *call = self->call;
    const bg_group *group = self->grouping.groups + number;
    bool has_count = call->count || self->grouping.given.amounts;
    double work = call->work(call->options, group->size, has_count ? group->count : 0);
    return self->grouping.input.memory ? MAX(work, BG_WARM_DEVICE_WORK) : work;
}

static bg_status run_group(void *state, uint64_t number, bg_context *context, bg_error *error) {
    const grouped_run *self = state;
    const bg_grouping *all = &self->grouping;
    bg_group *group = all->groups + number;
    if (!group->count)
        return BG_OK;
    uint64_t place = self->marks ? 0 : group->place;
    bg_group_part part = {.group = group,
                          .input = bg_group_input(all, group),
                          .values = all->values ? all->values + group->first : NULL,
                          .keep = all->kept_ranks + self->first_kept[number],
                          .keep_count = group->kept,
                          .seed = self->call->seed + mix64(number),
                          .count = group->count,
                          .rows = self->rows + place,
                          .numbers = self->numbers + place,
                          .marks = self->marks ? self->marks + group->first : NULL};
    bg_status status = self->call->method(self->call->options, &part, context, error);
    group->chosen = part.count;
    self->radii[number] = part.radius;
    return status;
}

/* From ranks in their groups to rows; zero where another member has the row. */
static void name_rows(void *shared, uint64_t first, uint64_t end) {
    const grouped_run *self = shared;
    const bg_grouping *all = &self->grouping;
    for (const bg_group *group = all->groups + first; group < all->groups + end; group++) {
        uint64_t *rows = self->rows + group->place;
        for (uint64_t index = 0; index < group->count; index++) {
            uint64_t own = index < group->chosen ? rows[index] - group->before : group->own,
                     row = 0;
            if (own < group->own)
                bg_pager_read(all->pager, all->rows + group->first + own, sizeof row, &row);
            rows[index] = own < group->own ? all->first_row + row : 0;
        }
    }
}

static uint64_t turn_of(const grouped_run *self, const bg_group *group, uint64_t rank) {
    const bg_grouping *all = &self->grouping;
    if (self->call->in_input_order)
        return self->rows[group->place + rank];
    if (rank < group->kept)
        return all->kept_places[self->first_kept[group - all->groups] + rank];
    return self->call->rows.keep_count + bg_group_turn(all, group, rank, self->call->seed);
}

static void merge_rows(bg_job *job, void *argument) {
    grouped_run *self = argument;
    const bg_grouping *all = &self->grouping;
    const bg_group *groups = all->groups, *end = groups + all->given.group_count;
    bg_grouped_result *out = self->out;
    bg_job_stage(job, "group", 1);
    bg_job_share(job, all->given.group_count, 200.0 * (double)all->samples / all->given.group_count,
                 name_rows, self);
    bg_team_reduce(job, self->rows, all->samples, BG_REDUCE_SUM);
    for (const bg_group *group = groups; group < end; group++) {
        double radius = group->chosen ? self->radii[group - groups] : NAN;
        out->count += group->chosen;
        out->passed_over += group->size && !group->count && !all->given.amounts;
        out->least_radius = fmin(out->least_radius, radius);
        out->largest_radius = fmax(out->largest_radius, radius);
    }
    out->rows = allocate(job, out->count, sizeof *out->rows);
    out->numbers = allocate(job, out->count, sizeof *out->numbers);
    bg_keyed *order = bg_scratch_new(job, out->count, 2 * sizeof *order), *next = order;
    if (!order)
        return;
    for (const bg_group *group = groups; group < end; group++)
        for (uint64_t rank = 0; rank < group->chosen; rank++)
            *next++ = (bg_keyed){turn_of(self, group, rank), group->place + rank};
    bg_sort_keyed(order, order + out->count, out->count);
    for (uint64_t index = 0; index < out->count; index++) {
        out->rows[index] = self->rows[order[index].item];
        out->numbers[index] = self->numbers[order[index].item];
    }
}

/* Each member has its own, so this needs no team. */
static void merge_marks(bg_job *job, void *argument) {
    const grouped_run *self = argument;
    const bg_grouping *all = &self->grouping;
    const bg_team *team = job->team;
    uint64_t rows = self->call->rows.input.points.count;
    job->team = NULL;
    bg_job_stage(job, "group", 1);
    for (uint64_t row = 0; all->own_count < rows && row < rows; row++) {
        self->call->marks[row] = ~0U;
        bg_pager_pass(job->pager, row);
    }
    bg_row_store store = bg_row_store_open(job, self->call->marks, rows);
    bg_row_store_put(job, &store, all->rows, self->marks, all->own_count);
    bg_row_store_close(job, &store);
    job->team = team;
}

static bg_status run_steps(bg_context *context, grouped_run *self, bg_error *error) {
    const bg_grouped_call *call = self->call;
    const bg_team *team = call->is_together ? bg_team_of(context) : NULL;
    const bg_span whole = context->span;
    bg_context_allot(context, whole, 0, SORTING);
    TRY(bg_job_run_in(context, team, call->rows.input.memory != NULL, sort_groups, self, error));
    bg_series series = {self->grouping.given.group_count, work_of_group, run_group, self,
                        call->is_together};
    bg_context_allot(context, whole, SORTING, 1 - MERGING);
    TRY(bg_series_run(context, &series, error));
    bg_context_allot(context, whole, 1 - MERGING, 1);
    context->report.skipped = self->grouping.skipped;
    return bg_job_run_in(context, team, 0, call->marks ? merge_marks : merge_rows, self, error);
}

bg_status bg_run_each_group(bg_context *context, const bg_error *flaw, const bg_grouped_call *call,
                            bg_grouped_result *out, bg_error *error) {
    grouped_run self = {call, flaw, .out = out};
    *out = (bg_grouped_result){.least_radius = INFINITY};
    if (!context)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "context is NULL");
    bg_context_begin(context);
    bg_status status = run_steps(context, &self, error);
    bg_context_end(context);
    free_run(&self);
    return status;
}
