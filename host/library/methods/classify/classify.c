#include "library/methods/classify/classify.h"

#include "library/jobs/context.h"

#include <inttypes.h>

bg_status bg_model_field(bg_context *context, const bg_models *models, const bg_points *points,
                         const bg_values *values, double *field, bg_error *error) {
    bg_reconstruct_options options = {.size = sizeof options, .normalize = 1, .refine = 1};
    return models->bandwidth == 0
               ? bg_reconstruct(context, points, values, &models->grid, &options, field, error)
               : bg_density_field(context, points, &models->grid, models->bandwidth, field, error);
}

double bg_model_work(const void *state, uint64_t item) {
    (void)state;
    (void)item;
    return BG_WARM_DEVICE_WORK;
}

bg_status bg_blame(const char *noun, const char *const *names, uint64_t index,
                   const bg_error *cause, bg_error *error) {
    if (names && names[index])
        return BG_FAIL(error, cause->status, "%s \"%s\": %s", noun, names[index], cause->message);
    return BG_FAIL(error, cause->status, "%s %" PRIu64 ": %s", noun, index, cause->message);
}
