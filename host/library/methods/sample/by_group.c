/* Sampling each group of rows on its own. */
#include "kernels/core/random.h"
#include "library/core/memory.h"
#include "library/core/sort.h"
#include "library/jobs/series.h"
#include "library/methods/sample/sample.h"
#include "library/spatial/groups.h"

#include <stdlib.h>

typedef struct grouped_call {
    bg_points points;
    bg_sample_options options;
    bg_grouping grouping;
    bg_keyed *kept; /* the group of each kept row, and its place in the caller's list; by group */
    uint64_t *rows; /* group by group */
    double *weights;
} grouped_call;

static double work_of_group(const void *state, uint64_t number) {
    const grouped_call *call = state;
    const bg_group *group = call->grouping.groups + number;
    return bg_sample_work(
        group->size, &(bg_sample_options){.count = group->count, .method = call->options.method});
}

static int compare_rows(const void *a, const void *b) {
    uint64_t left = *(const uint64_t *)a, right = *(const uint64_t *)b;
    return (left > right) - (left < right);
}

static const bg_keyed *kept_of(const grouped_call *call, uint64_t number) {
    const bg_keyed *first = call->kept;
    for (uint64_t left = call->options.keep_count; left;) {
        uint64_t half = left / 2;
        first += first[half].key < number ? left - half : 0;
        left = half;
    }
    return first;
}

/* The options in terms of the group's own rows. `room` has a word for each, and each kept one. */
static bg_sample_options options_for(const grouped_call *call, uint64_t number, void *room) {
    const bg_group *group = call->grouping.groups + number;
    const uint64_t *rows = call->grouping.rows + group->first;
    const bg_keyed *kept = kept_of(call, number);
    uint64_t *keep = room;
    double *importance = (double *)room + group->kept;
    for (uint64_t index = 0; index < group->kept; index++) {
        const uint64_t *found = bsearch(call->options.keep + kept[index].item, rows, group->size,
                                        sizeof *rows, compare_rows);
        keep[index] = (uint64_t)(found - rows);
    }
    for (uint64_t index = 0; call->options.importance && index < group->size; index++)
        importance[index] = call->options.importance[rows[index]];
    bg_sample_options own = call->options;
    own.size = sizeof own;
    own.count = group->count;
    own.seed = call->options.seed + mix64(number);
    own.importance = call->options.importance ? importance : NULL;
    own.keep = keep;
    own.keep_count = group->kept;
    own.initial = own.initial ? MAX(own.count * own.initial / call->options.count, 1) : 0;
    return own;
}

static bg_status sample_group(void *state, uint64_t number, bg_context *context, bg_error *error) {
    const grouped_call *call = state;
    const bg_group *group = call->grouping.groups + number;
    if (!group->count)
        return BG_OK;
    size_t words = group->kept + (call->options.importance ? group->size : 0);
    uint64_t *room = bg_allocate(words * sizeof *room + group->size * call->points.dimensions *
                                                            bg_value_size(&call->points),
                                 1);
    if (!room)
        return BG_OUT_OF_MEMORY(error);
    bg_sample_options options = options_for(call, number, room);
    bg_points points = bg_group_points(&call->grouping, group, &call->points, room + words);
    uint64_t *rows = call->rows + group->place;
    double *weights = call->weights + group->place;
    bg_status status = bg_sample(context, &points, &options, rows, weights, error);
    for (uint64_t index = 0; status == BG_OK && index < group->count; index++) {
        rows[index] = call->grouping.rows[group->first + rows[index]];
        weights[index] /= group->chance;
    }
    free(room);
    return status;
}

static uint64_t turn_of(const grouped_call *call, const bg_group *group, uint64_t rank) {
    if (call->options.order == BG_ORDER_INPUT)
        return call->rows[group->place + rank];
    if (rank < group->kept)
        return kept_of(call, (uint64_t)(group - call->grouping.groups))[rank].item;
    return call->options.keep_count +
           bg_group_turn(&call->grouping, group, rank, call->options.seed);
}

static bg_status merge(const grouped_call *call, uint64_t *indices, double *weights,
                       bg_error *error) {
    const bg_grouping *all = &call->grouping;
    bg_keyed *order = bg_allocate(all->samples, 2 * sizeof *order);
    if (!order)
        return BG_OUT_OF_MEMORY(error);
    for (const bg_group *group = all->groups; group < all->groups + all->count; group++)
        for (uint64_t rank = 0; rank < group->count; rank++)
            order[group->place + rank] =
                (bg_keyed){turn_of(call, group, rank), group->place + rank};
    bg_sort_keyed(order, order + all->samples, all->samples);
    for (uint64_t index = 0; index < all->samples; index++) {
        indices[index] = call->rows[order[index].item];
        if (weights)
            weights[index] = call->weights[order[index].item];
    }
    free(order);
    return BG_OK;
}

static bg_status sample_all(bg_context *context, const bg_groups *groups, grouped_call *call,
                            bg_error *error) {
    const bg_sample_options *options = &call->options;
    TRY(bg_grouping_open(&call->points, groups, options->importance, options->keep,
                         options->keep_count, &call->grouping, error));
    TRY(bg_grouping_share(&call->grouping, options->count, options->seed, error));
    call->kept = bg_allocate(options->keep_count, 2 * sizeof *call->kept);
    call->rows = bg_allocate(call->grouping.samples, sizeof *call->rows);
    call->weights = bg_allocate(call->grouping.samples, sizeof *call->weights);
    if (!call->kept || !call->rows || !call->weights)
        return BG_OUT_OF_MEMORY(error);
    for (uint64_t index = 0; index < options->keep_count; index++)
        call->kept[index] = (bg_keyed){(uint64_t)groups->labels[options->keep[index]], index};
    bg_sort_keyed(call->kept, call->kept + options->keep_count, options->keep_count);
    TRY(bg_series_run(
        context, &(bg_series){call->grouping.count, work_of_group, sample_group, call}, error));
    context->report.skipped = call->grouping.skipped;
    return BG_OK;
}

bg_status bg_sample_groups(bg_context *context, const bg_points *points, const bg_groups *groups,
                           const bg_sample_options *options, uint64_t *indices, double *weights,
                           uint64_t *count, bg_error *error) {
    grouped_call call = {0};
    if (!context || !indices || !count)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "context, indices or count is NULL");
    if (context->team.member_count > 1)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "a team cannot sample by groups");
    TRY(bg_points_check(points, &call.points, error));
    TRY(bg_sample_check(options, &call.options, error));
    if (!call.options.count)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the number of samples must be at least 1");
    bg_status status = sample_all(context, groups, &call, error);
    if (status == BG_OK)
        status = merge(&call, indices, weights, error);
    *count = status == BG_OK ? call.grouping.samples : 0;
    bg_grouping_free(&call.grouping);
    free(call.kept);
    free(call.rows);
    free(call.weights);
    return status;
}
