#include "library/spatial/each_group.h"

#include "kernels/core/random.h"
#include "library/core/sort.h"
#include "library/jobs/series.h"
#include "library/spatial/groups.h"
#include "library/system/memory.h"

#include <stdlib.h>

typedef struct grouped_run {
    const bg_grouped_call *call;
    bg_grouping grouping;
    bg_keyed *kept; /* the group of each kept row, and its place in the caller's list; by group */
    uint64_t *rows; /* group by group */
    double *numbers, *radii;
} grouped_run;

static double work_of_group(const void *state, uint64_t number) {
    const grouped_run *self = state;
    const bg_group *group = self->grouping.groups + number;
    return self->call->work(self->call->options, group->size, self->call->count ? group->count : 0);
}

static int compare_rows(const void *a, const void *b) {
    uint64_t left = *(const uint64_t *)a, right = *(const uint64_t *)b;
    return (left > right) - (left < right);
}

static const bg_keyed *kept_of(const grouped_run *self, uint64_t number) {
    const bg_keyed *first = self->kept;
    for (uint64_t left = self->call->keep_count; left;) {
        uint64_t half = left / 2;
        first += first[half].key < number ? left - half : 0;
        left = half;
    }
    return first;
}

/* `room` has a word for each kept row and each value, and then takes the points. */
static bg_group_part cut_part(const grouped_run *self, uint64_t number, uint32_t threads,
                              void *room) {
    const bg_grouped_call *call = self->call;
    const bg_group *group = self->grouping.groups + number;
    const uint64_t *rows = self->grouping.rows + group->first;
    const bg_keyed *kept = kept_of(self, number);
    uint64_t *keep = room, value_count = call->values ? group->size : 0;
    double *values = (double *)room + group->kept;
    for (uint64_t index = 0; index < group->kept; index++) {
        const uint64_t *found =
            bsearch(call->keep + kept[index].item, rows, group->size, sizeof *rows, compare_rows);
        keep[index] = (uint64_t)(found - rows);
    }
    for (uint64_t index = 0; index < value_count; index++)
        values[index] = call->values[rows[index]];
    return (bg_group_part){.points = bg_group_points(&self->grouping, group, &call->points, threads,
                                                     values + value_count),
                           .values = call->values ? values : NULL,
                           .keep = keep,
                           .keep_count = group->kept,
                           .seed = call->seed + mix64(number),
                           .place = group->place,
                           .chance = group->chance,
                           .count = group->count,
                           .rows = self->rows + group->place,
                           .numbers = self->numbers + group->place};
}

static bg_status run_group(void *state, uint64_t number, bg_context *context, bg_error *error) {
    const grouped_run *self = state;
    const bg_grouped_call *call = self->call;
    bg_group *group = self->grouping.groups + number;
    if (!group->count)
        return BG_OK;
    size_t row_bytes = call->points.dimensions * bg_value_size(&call->points) +
                       (call->values ? sizeof(double) : 0);
    void *room = bg_allocate(group->kept * sizeof(uint64_t) + group->size * row_bytes, 1);
    if (!room)
        return BG_OUT_OF_MEMORY(error);
    bg_group_part part = cut_part(self, number, context->options.threads, room);
    bg_status status = call->method(call->options, &part, context, error);
    for (uint64_t index = 0; status == BG_OK && index < part.count; index++)
        part.rows[index] = self->grouping.rows[group->first + part.rows[index]];
    group->chosen = part.count;
    self->radii[number] = part.radius;
    bg_free(room);
    return status;
}

static uint64_t turn_of(const grouped_run *self, const bg_group *group, uint64_t rank) {
    if (self->call->in_input_order)
        return self->rows[group->place + rank];
    if (rank < group->kept)
        return kept_of(self, (uint64_t)(group - self->grouping.groups))[rank].item;
    return self->call->keep_count + bg_group_turn(&self->grouping, group, rank, self->call->seed);
}

static bg_status merge(const grouped_run *self, bg_grouped_result *out, bg_error *error) {
    const bg_group *groups = self->grouping.groups, *end = groups + self->grouping.count;
    for (const bg_group *group = groups; group < end; group++) {
        double radius = group->chosen ? self->radii[group - groups] : NAN;
        out->count += group->chosen;
        out->least_radius = fmin(out->least_radius, radius);
        out->largest_radius = fmax(out->largest_radius, radius);
    }
    out->rows = bg_allocate(out->count, sizeof *out->rows);
    out->numbers = bg_allocate(out->count, sizeof *out->numbers);
    bg_keyed *order = out->rows && out->numbers ? bg_allocate(out->count, 2 * sizeof *order) : NULL,
             *next = order;
    if (!order)
        return BG_OUT_OF_MEMORY(error);
    for (const bg_group *group = groups; group < end; group++)
        for (uint64_t rank = 0; rank < group->chosen; rank++)
            *next++ = (bg_keyed){turn_of(self, group, rank), group->place + rank};
    bg_sort_keyed(order, order + out->count, out->count);
    for (uint64_t index = 0; index < out->count; index++) {
        out->rows[index] = self->rows[order[index].item];
        out->numbers[index] = self->numbers[order[index].item];
    }
    bg_free(order);
    return BG_OK;
}

static bg_status run_all(bg_context *context, grouped_run *self, bg_error *error) {
    const bg_grouped_call *call = self->call;
    bg_grouping *all = &self->grouping;
    TRY(bg_grouping_open(&call->points, call->groups, call->values_are_masses ? call->values : NULL,
                         call->keep, call->keep_count, all, error));
    bool takes_all = !call->count || (call->may_fall_short && call->count > all->row_count);
    all->each |= takes_all;
    TRY(bg_grouping_share(all, takes_all ? all->row_count : call->count, call->seed, error));
    self->kept = bg_allocate(call->keep_count, 2 * sizeof *self->kept);
    self->rows = bg_allocate(all->samples, sizeof *self->rows);
    self->numbers = bg_allocate(all->samples, sizeof *self->numbers);
    self->radii = bg_allocate(all->count, sizeof *self->radii);
    if (!self->kept || !self->rows || !self->numbers || !self->radii)
        return BG_OUT_OF_MEMORY(error);
    for (uint64_t index = 0; index < call->keep_count; index++)
        self->kept[index] = (bg_keyed){(uint64_t)call->groups->labels[call->keep[index]], index};
    bg_sort_keyed(self->kept, self->kept + call->keep_count, call->keep_count);
    TRY(bg_series_run(context, &(bg_series){all->count, work_of_group, run_group, self}, error));
    context->report.skipped = all->skipped;
    return BG_OK;
}

bg_status bg_run_each_group(bg_context *context, const bg_grouped_call *call,
                            bg_grouped_result *out, bg_error *error) {
    grouped_run self = {.call = call};
    *out = (bg_grouped_result){.least_radius = INFINITY};
    if (!context)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "context is NULL");
    bg_status status = run_all(context, &self, error);
    if (status == BG_OK)
        status = merge(&self, out, error);
    bg_grouping_free(&self.grouping);
    bg_free(self.kept);
    bg_free(self.rows);
    bg_free(self.numbers);
    bg_free(self.radii);
    return status;
}
