/* Sampling each group of rows on its own. */
#include "library/methods/sample/sample.h"
#include "library/spatial/each_group.h"
#include "library/system/memory.h"

#include <stdlib.h>

static double work_of_group(const void *options, uint64_t rows, uint64_t count) {
    const bg_sample_options *whole = options;
    return bg_sample_work(rows, &(bg_sample_options){.count = count, .method = whole->method});
}

static bg_status sample_group(const void *options, bg_group_part *part, bg_context *context,
                              bg_error *error) {
    bg_sample_options own = *(const bg_sample_options *)options;
    own.size = sizeof own;
    own.initial = own.initial ? MAX(part->count * own.initial / own.count, 1) : 0;
    own.count = part->count;
    own.seed = part->seed;
    own.importance = part->values;
    own.keep = part->keep;
    own.keep_count = part->keep_count;
    TRY(bg_sample(context, &part->points, &own, part->rows, part->numbers, error));
    for (uint64_t index = 0; index < part->count; index++)
        part->numbers[index] /= part->chance;
    return BG_OK;
}

bg_status bg_sample_groups(bg_context *context, const bg_points *points, const bg_groups *groups,
                           const bg_sample_options *options, uint64_t *indices, double *weights,
                           uint64_t *count, bg_error *error) {
    bg_points checked;
    bg_sample_options own;
    if (!context || !indices || !count)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "context, indices or count is NULL");
    if (context->team.member_count > 1)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "a team cannot sample by groups");
    TRY(bg_points_check(points, &checked, error));
    TRY(bg_sample_check(options, checked.dimensions, &own, error));
    if (!own.count)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the number of samples must be at least 1");
    bg_grouped_call call = {checked,
                            groups,
                            own.count,
                            own.seed,
                            .keep = own.keep,
                            .keep_count = own.keep_count,
                            .values = own.importance,
                            .values_are_masses = true,
                            .in_input_order = own.order == BG_ORDER_INPUT,
                            .options = &own,
                            .work = work_of_group,
                            .method = sample_group};
    bg_grouped_result made;
    bg_status status = bg_run_each_group(context, &call, &made, error);
    *count = status == BG_OK ? made.count : 0;
    for (uint64_t index = 0; index < *count; index++) {
        indices[index] = made.rows[index];
        if (weights)
            weights[index] = made.numbers[index];
    }
    bg_free(made.rows);
    bg_free(made.numbers);
    return status;
}
