/* Sampling each group of rows on its own. */
#include "library/core/options.h"
#include "library/jobs/run.h"
#include "library/methods/sample/entry.h"
#include "library/methods/sample/sample.h"
#include "library/system/memory.h"

static double work_of_group(const void *options, uint64_t rows, uint64_t count) {
    const bg_sample_options *whole = options;
    return bg_sample_work(rows, &(bg_sample_options){.count = count, .method = whole->method});
}

static bg_status sample_group(const void *options, bg_group_part *part, bg_context *context,
                              bg_error *error) {
    bg_sample_options own = *(const bg_sample_options *)options;
    own.initial =
        own.initial && own.count ? MAX(part->count * own.initial / own.count, 1) : own.initial;
    own.count = part->count;
    own.seed = part->seed;
    own.importance = part->values;
    own.keep = part->keep;
    own.keep_count = part->keep_count;
    TRY(bg_sample_input(context, &part->input, &own, part->rows, part->numbers, error));
    for (uint64_t index = 0; index < part->count; index++)
        part->numbers[index] /= part->group->chance;
    return BG_OK;
}

static bool stays(bg_job *job, const bg_grouped_call *call) {
    job->program = bg_program_stratified;
    return bg_sample_stays(job, &call->rows.input, call->options);
}

bg_status bg_sample_each_group(bg_context *context, const bg_error *flaw, const bg_input *input,
                               const bg_groups *groups, const bg_sample_options *options,
                               bg_grouped_result *out, bg_error *error) {
    bg_grouped_call call = {{*input, groups, options->importance, options->importance != NULL,
                             options->keep, options->keep_count},
                            options->count,
                            options->seed,
                            .in_input_order = options->order == BG_ORDER_INPUT,
                            .is_together = !input->memory,
                            .options = options,
                            .work = work_of_group,
                            .method = sample_group,
                            .stays = stays};
    return bg_run_each_group(context, flaw, &call, out, error);
}

static bg_status check_call(const bg_input *input, const bg_groups *groups,
                            const bg_sample_options *options, const uint64_t *count,
                            bg_sample_options *own, bg_error *error) {
    bg_groups given;
    if (!count)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "count is NULL");
    TRY(bg_sample_check(options, input->points.dimensions, own, error));
    if (!BG_COPY_OPTIONS(bg_groups, each, &given, groups, error))
        return BG_ERROR_ARGUMENT;
    if (!own->count && !given.amounts)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the number of samples must be at least 1");
    return BG_OK;
}

bg_status bg_sample_groups(bg_context *context, const bg_points *points, const bg_groups *groups,
                           const bg_sample_options *options, uint64_t *indices, double *weights,
                           uint64_t *count, bg_error *error) {
    bg_input input = {0};
    bg_sample_options own = {0};
    bg_grouped_result made;
    bg_error flaw = {0};
    if (!indices)
        bg_set_error(&flaw, BG_ERROR_ARGUMENT, "indices is NULL");
    else if (bg_points_check(points, &input.points, &flaw) == BG_OK)
        check_call(&input, groups, options, count, &own, &flaw);
    bg_status status = bg_sample_each_group(context, &flaw, &input, groups, &own, &made, error);
    if (count)
        *count = status == BG_OK ? made.count : 0;
    if (status == BG_OK && indices)
        memcpy(indices, made.rows, made.count * sizeof *indices);
    if (status == BG_OK && weights)
        memcpy(weights, made.numbers, made.count * sizeof *weights);
    bg_free(made.rows);
    bg_free(made.numbers);
    return status;
}

typedef struct delivery {
    cl_mem buffer;
    bg_grouped_result made;
} delivery;

static void deliver(bg_job *job, void *argument) {
    const delivery *self = argument;
    bg_write_foreign(job, self->buffer, self->made.rows, self->made.count);
}

bg_status bg_sample_groups_cl(bg_context *context, const bg_cl_points *points,
                              const bg_groups *groups, const bg_sample_options *options,
                              cl_mem indices, uint64_t *count, bg_error *error) {
    bg_input input;
    bg_sample_options own;
    delivery out = {.buffer = indices};
    TRY(bg_check_foreign_points(context, points, &input, error));
    TRY(check_call(&input, groups, options, count, &own, error));
    TRY(bg_check_foreign_rows(context, indices, 1, error));
    bg_context_begin(context);
    bg_status status = bg_sample_each_group(context, NULL, &input, groups, &own, &out.made, error);
    if (status == BG_OK)
        status = bg_job_run(context, 0, deliver, &out, error);
    bg_context_end(context);
    *count = status == BG_OK ? out.made.count : 0;
    bg_free(out.made.rows);
    bg_free(out.made.numbers);
    return status;
}
