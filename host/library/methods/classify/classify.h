/* What training and ranking share. docs/fields.md defines both. */
#ifndef BG_CLASSIFY_CLASSIFY_H
#define BG_CLASSIFY_CLASSIFY_H

#include "library/core/grid.h"

/* The field of one class or object. `values` is read only if the models are of values. */
bg_status bg_model_field(bg_context *context, const bg_models *models, const bg_points *points,
                         const bg_values *values, double *field, bg_error *error);

/* The work of any item of a bg_series: enough that all run on the context, and in order. */
double bg_model_work(const void *state, uint64_t item);

/* Fails as `cause` did, and says for which class or object. */
bg_status bg_blame(const char *noun, const char *const *names, uint64_t index,
                   const bg_error *cause, bg_error *error);

/* Turns a class's densities into levels: the logarithms of how many times the least density they
 * are. Returns the highest. */
double bg_take_levels(const bg_lattice *grid, uint64_t rows, double *shares);

/* The mean level around the usable rows of checked points. */
double bg_mean_level(const bg_lattice *grid, const double *levels, const bg_points *object,
                     double bandwidth);

#endif
