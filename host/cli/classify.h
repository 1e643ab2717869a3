/* The two halves of bluegrain classify. */
#ifndef BG_CLI_CLASSIFY_H
#define BG_CLI_CLASSIFY_H

#include "cli/field_files.h"
#include "io/models.h"

bg_status classify_train(session *run, bg_error *error);

/* The function of one class or object on the models' grid. `values` is read only if the models are
 * of values. */
bg_status classify_build_field(session *run, bg_context *context, const model_set *models,
                               const bg_points *points, const bg_values *values, double *out,
                               bg_error *error);

#endif
