/* The two halves of bluegrain classify. */
#ifndef BG_COMMAND_CLASSIFY_CLASSIFY_H
#define BG_COMMAND_CLASSIFY_CLASSIFY_H

#include "formats/models/models.h"
#include "programs/command/shared/output/grid_output.h"

bg_status classify_train(session *run, bg_error *error);

/* The function of one class or object on the models' grid. `values` is read only if the models are
 * of values. */
bg_status classify_build_field(session *run, bg_context *context, const model_set *models,
                               const bg_points *points, const bg_values *values, double *out,
                               bg_error *error);

/* Turns saved densities into levels: the logarithms of how many times the least density they are.
 */
bg_status classify_take_levels(model_set *models, bg_error *error);

#endif
