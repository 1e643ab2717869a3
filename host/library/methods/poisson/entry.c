/* The entry points of Poisson-disk sampling, and the checks of their arguments. */
#include "library/core/options.h"
#include "library/core/periodic.h"
#include "library/core/rules.h"
#include "library/jobs/run.h"
#include "library/methods/poisson/poisson.h"
#include "library/methods/poisson/radii.h"
#include "library/methods/poisson/result.h"
#include "library/methods/poisson/turns.h"
#include "library/spatial/each_group.h"
#include "library/system/memory.h"

#include <stdlib.h>

enum { MAX_BOX_DIMENSIONS = 6, MAX_PIXELS = (1 << (32 - CLASS_BITS)) - 1 };
static const double DEFAULT_RHO = 0.67, WORK_PER_SAMPLE = 4000, WORK_PER_ROW = 600;

static bg_status check_matrix(bg_poisson_call *call, bg_error *error) {
    const double *matrix = call->options.r_matrix;
    uint32_t classes = call->options.class_count;
    if (call->options.radii || call->options.counts || call->options.equal_between_classes)
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "an r-matrix gives all distances, and goes with neither radii nor counts");
    for (uint32_t row = 0; row < classes; row++) {
        call->diagonal[row] = matrix[row * classes + row];
        for (uint32_t column = 0; column < row; column++) {
            double entry = matrix[row * classes + column],
                   mirrored = matrix[column * classes + row];
            if (!(entry >= 0) || isinf(entry) || entry != mirrored)
                return BG_FAIL(error, BG_ERROR_ARGUMENT,
                               "the r-matrix has %g and %g between classes %u and %u; they must be "
                               "equal, finite and not negative",
                               mirrored, entry, column, row);
        }
    }
    call->options.radii = call->diagonal;
    return BG_OK;
}

static bg_status check_classes(bg_poisson_call *call, bg_error *error) {
    bg_poisson_options *options = &call->options;
    call->rho_is_given = options->rho != 0;
    options->class_count = options->class_count ? options->class_count : 1;
    options->rho = options->rho != 0 ? options->rho : DEFAULT_RHO;
    if (options->class_count > MAX_CLASSES)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "there are at most %d classes", MAX_CLASSES);
    if (options->r_matrix)
        TRY(check_matrix(call, error));
    if (!options->radii == !options->counts)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "give either radii or counts");
    if (!(options->rho > 0 && options->rho <= 1))
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "rho is above 0 and at most 1, not %g",
                       options->rho);
    for (uint32_t index = 0; index < options->class_count; index++)
        if (options->radii ? !(options->radii[index] > 0) || isinf(options->radii[index])
                           : !options->counts[index])
            return BG_FAIL(error, BG_ERROR_ARGUMENT,
                           "class %u needs a positive, finite radius or count", index);
    return BG_OK;
}

static double estimate_work(const bg_poisson_call *call) {
    const bg_poisson_options *options = &call->options;
    double samples = 0, volume = 1;
    for (uint32_t axis = 0; axis < call->box.dimensions; axis++)
        volume *= call->box.high[axis] - call->box.low[axis];
    for (uint32_t index = 0; index < options->class_count; index++)
        samples += options->counts ? (double)options->counts[index]
                   : call->kind <= IMAGE_DOMAIN
                       ? bg_count_for_radius(call->box.dimensions, volume, options->radii[index],
                                             options->rho)
                       : 0;
    return 1 + WORK_PER_SAMPLE * samples + WORK_PER_ROW * (double)call->mesh.vertices.count;
}

static bg_status check_density(const bg_poisson_call *call, bg_error *error) {
    const bg_density *image = call->options.density;
    if (call->kind == BOX_DOMAIN ? call->options.radius_scales != NULL : image != NULL)
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "a density is for a box, and radius scales are for a mesh or cloud");
    if (image && call->box.dimensions != 2)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "a density needs a box of 2 dimensions");
    if (image && (!image->values || !image->width || !image->height ||
                  (uint64_t)image->width * image->height > MAX_PIXELS ||
                  (image->channels != 1 && image->channels != call->options.class_count)))
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "a density has 1 to %d pixels, and one channel or one for each class",
                       MAX_PIXELS);
    return BG_OK;
}

static bg_status check_rows(const bg_poisson_call *call, bg_error *error) {
    const bg_poisson_options *options = &call->options;
    if (call->kind != CLOUD_DOMAIN && (bg_takes_turns(call) || options->periodic_box))
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "kept rows, preferences and `periodic_box` are for a cloud");
    if (options->keep_count && !options->keep)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "keep is NULL");
    /* The data's own classes are tried in turn too, as if by a preference. */
    TRY(bg_features_check((bool[BG_FEATURES]){[BG_HAS_KEEP] = options->keep_count > 0,
                                              [BG_HAS_PREFERENCES] = bg_takes_turns(call),
                                              [BG_HAS_RHO] = call->rho_is_given,
                                              [BG_HAS_SCALES] = options->radius_scales != NULL},
                          error));
    if (bg_takes_turns(call) && !call->labels && options->class_count > 1)
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "with kept rows or preferences, several classes must be the data's own");
    return bg_periodic_check(options->periodic_box, call->mesh.vertices.dimensions, error);
}

static bg_status check_call(const bg_poisson_options *options, bg_poisson_result **result,
                            bg_poisson_call *call, bg_error *error) {
    if (!result)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "result is NULL");
    *result = NULL;
    if (!BG_COPY_OPTIONS(bg_poisson_options, density, &call->options, options, error))
        return BG_ERROR_ARGUMENT;
    TRY(check_classes(call, error));
    TRY(check_density(call, error));
    TRY(check_rows(call, error));
    if (call->options.density)
        call->kind = IMAGE_DOMAIN;
    if (call->options.periodic_box) {
        call->box = *call->options.periodic_box;
        call->box.periodic = true;
    }
    return BG_OK;
}

static bg_status run(bg_context *context, bg_poisson_call call, const bg_poisson_options *options,
                     bg_poisson_result **result, bg_error *error) {
    TRY(check_call(options, result, &call, error));
    double work = bg_takes_turns(&call) ? 0 : estimate_work(&call);
    bg_status status = bg_job_run(context, work, bg_sample_disks, &call, error);
    if (status == BG_OK)
        *result = call.result;
    else
        bg_poisson_free(call.result);
    return status;
}

bg_status bg_poisson_box(bg_context *context, const bg_box *box, const bg_poisson_options *options,
                         bg_poisson_result **result, bg_error *error) {
    if (!box || box->dimensions < 1 || box->dimensions > MAX_BOX_DIMENSIONS)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "a box has 1 to %d dimensions",
                       MAX_BOX_DIMENSIONS);
    for (uint32_t axis = 0; axis < box->dimensions; axis++)
        if (!(box->high[axis] > box->low[axis]) || isinf(box->high[axis] - box->low[axis]))
            return BG_FAIL(error, BG_ERROR_ARGUMENT,
                           "axis %u of the box goes from %g to %g; it must rise, and be finite",
                           axis, box->low[axis], box->high[axis]);
    return run(context, (bg_poisson_call){.kind = BOX_DOMAIN, .box = *box}, options, result, error);
}

bg_status bg_poisson_mesh(bg_context *context, const bg_mesh *mesh,
                          const bg_poisson_options *options, bg_poisson_result **result,
                          bg_error *error) {
    bg_poisson_call call = {.kind = MESH_DOMAIN};
    TRY(bg_mesh_check(mesh, &call.mesh, error));
    return run(context, call, options, result, error);
}

bg_status bg_poisson_cloud(bg_context *context, const bg_points *points,
                           const bg_poisson_options *options, bg_poisson_result **result,
                           bg_error *error) {
    bg_poisson_call call = {.kind = CLOUD_DOMAIN};
    if (bg_points_check(points, &call.mesh.vertices, error) != BG_OK)
        return BG_ERROR_ARGUMENT;
    return run(context, call, options, result, error);
}

static double work_of_group(const void *options, uint64_t rows, uint64_t count) {
    (void)options;
    return 1 + WORK_PER_SAMPLE * (double)count + WORK_PER_ROW * (double)rows;
}

/* A group that must give all its rows does so even if some coincide. */
static bg_status sample_group(const void *options, bg_group_part *part, bg_context *context,
                              bg_error *error) {
    const bg_poisson_call *whole = options;
    bg_poisson_options own = whole->options;
    bool takes_all = own.counts && part->count == part->input.points.count;
    for (uint64_t index = 0; index < part->count && takes_all; index++) {
        part->rows[index] = index;
        part->numbers[index] = 0;
    }
    if (takes_all && !part->keep_count)
        return BG_OK;
    own.size = sizeof own;
    own.r_matrix = NULL;
    own.seed = part->seed;
    own.rho = whole->rho_is_given ? own.rho : 0;
    own.counts = own.counts ? &part->count : NULL;
    own.keep = part->keep;
    own.keep_count = part->keep_count;
    own.preferences = own.preferences ? part->values : NULL;
    own.radius_scales = own.radius_scales ? part->values : NULL;
    bg_poisson_result *made = NULL;
    TRY(bg_poisson_cloud(context, &part->input.points, &own, &made, error));
    part->count = made->count;
    part->radius = made->radii[0];
    memcpy(part->rows, made->sources, made->count * sizeof *part->rows);
    memset(part->numbers, 0, made->count * sizeof *part->numbers);
    bg_poisson_free(made);
    return BG_OK;
}

static bg_status sample_each_group(bg_context *context, const bg_poisson_call *call,
                                   const bg_groups *groups, bg_poisson_result **result,
                                   bg_error *error) {
    const bg_poisson_options *own = &call->options;
    bg_grouped_call grouped = {{{.points = call->mesh.vertices},
                                groups,
                                own->preferences ? own->preferences : own->radius_scales,
                                .keep = own->keep,
                                .keep_count = own->keep_count},
                               own->counts ? own->counts[0] : 0,
                               own->seed,
                               .options = call,
                               .work = work_of_group,
                               .method = sample_group};
    bg_grouped_result made;
    bg_status status = bg_run_each_group(context, NULL, &grouped, &made, error);
    if (status == BG_OK)
        *result = bg_poisson_of_rows(&call->mesh.vertices, made.rows, made.count, 1);
    if (*result)
        (*result)->radii[0] = made.least_radius;
    bg_free(made.rows);
    bg_free(made.numbers);
    TRY(status);
    return *result ? BG_OK : BG_OUT_OF_MEMORY(error);
}

bg_status bg_poisson_groups(bg_context *context, const bg_points *points, const bg_groups *groups,
                            const bg_poisson_options *options, bg_poisson_result **result,
                            bg_error *error) {
    bg_poisson_call call = {.kind = CLOUD_DOMAIN};
    bg_groups given;
    TRY(bg_points_check(points, &call.mesh.vertices, error));
    if (!BG_COPY_OPTIONS(bg_groups, each, &given, groups, error) ||
        !BG_COPY_OPTIONS(bg_poisson_options, density, &call.options, options, error))
        return BG_ERROR_ARGUMENT;
    if (call.options.class_count <= 1) {
        TRY(check_call(options, result, &call, error));
        return sample_each_group(context, &call, groups, result, error);
    }
    if (!given.labels || call.options.counts || call.options.class_count != given.group_count)
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "give labels, and one count, one radius, or a radius or a row of the "
                       "r-matrix for each of the %u groups",
                       given.group_count);
    call.labels = given.labels;
    return run(context, call, options, result, error);
}
