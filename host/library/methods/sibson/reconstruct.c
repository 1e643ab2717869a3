/* Discrete Sibson interpolation, after Park et al. docs/fields.md defines it. */
#include "library/core/options.h"
#include "library/jobs/run.h"
#include "library/methods/sibson/interpolate.h"
#include "library/methods/sibson/sites.h"
#include "library/spatial/nearest.h"

static void reconstruct(bg_job *job, void *argument) {
    const bg_interpolation *call = argument;
    job->program = bg_program_sibson;
    bg_check_row_count(job, bg_count_asked(call));
    (call->options.sphere ? bg_interpolate_on_globe : bg_interpolate)(job, call);
}

static bg_status run(bg_context *context, bg_interpolation *call, const bg_values *values,
                     const bg_reconstruct_options *options, bg_error *error) {
    const bg_reconstruct_options *own = &call->options;
    TRY(bg_points_check(values, &call->values, error));
    if (options &&
        !BG_COPY_OPTIONS(bg_reconstruct_options, normalize, &call->options, options, error))
        return BG_ERROR_ARGUMENT;
    if (values->count != call->points.count)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the values need a row for each site");
    if (!(own->max_distance >= 0))
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "max_distance must not be negative");
    if (own->sphere && (own->normalize || call->points.dimensions != 2))
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "on the sphere there are two axes, which are not normalized");
    if (own->refine == 1 && (own->sphere || call->places.dimensions))
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "a refine of 1 is for a flat grid");
    double nodes = (double)bg_count_asked(call);
    if (own->refine != 1)
        nodes = fmax(nodes, fmin(200 * (double)call->points.count, 2e6));
    double work = 1 + 300 * (double)call->points.count +
                  (BG_COST_PER_QUERY + 1000.0 * values->dimensions) * nodes;
    return bg_job_run(context, work, reconstruct, call, error);
}

bg_status bg_reconstruct(bg_context *context, const bg_points *sites, const bg_values *values,
                         const bg_grid *grid, const bg_reconstruct_options *options, double *field,
                         bg_error *error) {
    bg_interpolation call = {.field = field};
    TRY(bg_sites_check(sites, grid, field, &call.points, &call.grid, error));
    return run(context, &call, values, options, error);
}

bg_status bg_reconstruct_at(bg_context *context, const bg_points *sites, const bg_values *values,
                            const bg_points *places, const bg_reconstruct_options *options,
                            double *field, bg_error *error) {
    bg_interpolation call = {.field = field};
    TRY(bg_points_check(sites, &call.points, error));
    TRY(bg_points_check(places, &call.places, error));
    if (places->dimensions != sites->dimensions || sites->dimensions > BG_MAX_FIELD_DIMENSIONS ||
        !field)
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "the sites and the places need the same 1 to %d dimensions, and a field",
                       BG_MAX_FIELD_DIMENSIONS);
    if (!bg_points_survey(&call.places, 1).usable)
        return BG_FAIL(error, BG_ERROR_DATA, "none of the places is usable");
    call.grid = bg_lattice_around(&call.points);
    return run(context, &call, values, options, error);
}
