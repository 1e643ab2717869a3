/* Farthest points of each group of rows. */
#include "library/core/rules.h"
#include "library/methods/farthest/clouds/cloud.h"
#include "library/spatial/each_group.h"
#include "library/system/memory.h"

static double work_of_group(const void *options, uint64_t rows, uint64_t count) {
    (void)options;
    return 1 + bg_farthest_work(rows, count);
}

static bg_status sample_group(const void *options, bg_group_part *part, bg_context *context,
                              bg_error *error) {
    bg_farthest_options own = *(const bg_farthest_options *)options;
    own.size = sizeof own;
    own.count = part->count;
    own.seed = part->seed;
    own.keep = part->keep;
    own.keep_count = part->keep_count;
    bg_farthest_result *made = NULL;
    TRY(bg_farthest_cloud(context, &part->input.points, &own, &made, error));
    part->count = made->count;
    part->radius = made->radius;
    memcpy(part->rows, made->indices, made->count * sizeof *part->rows);
    memcpy(part->numbers, made->distances, made->count * sizeof *part->numbers);
    bg_farthest_free(made);
    return BG_OK;
}

bg_status bg_farthest_groups(bg_context *context, const bg_points *points, const bg_groups *groups,
                             const bg_farthest_options *options, bg_farthest_result **result,
                             bg_error *error) {
    bg_farthest_request request;
    bg_points checked;
    TRY(bg_farthest_open(&request, options, 0, result, error));
    TRY(bg_points_check(points, &checked, error));
    const bg_farthest_options *own = &request.options;
    TRY(bg_features_check(
        (bool[BG_FEATURES]){[BG_HAS_GROUPS] = true, [BG_HAS_CELLS] = own->with_cells}, error));
    bg_farthest_result *whole = bg_allocate(1, sizeof *whole);
    if (!whole)
        return BG_OUT_OF_MEMORY(error);
    bg_grouped_call call = {
        {{.points = checked}, groups, .keep = own->keep, .keep_count = own->keep_count},
        own->count,
        own->seed,
        .may_fall_short = own->radius > 0,
        .options = own,
        .work = work_of_group,
        .method = sample_group};
    bg_grouped_result made;
    bg_status status = bg_run_each_group(context, NULL, &call, &made, error);
    *whole = (bg_farthest_result){made.count, made.rows, made.numbers, made.largest_radius,
                                  .element_count = checked.count};
    if (status == BG_OK)
        *result = whole;
    else
        bg_farthest_free(whole);
    return status;
}
