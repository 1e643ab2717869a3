/* The public API of classification. */
#ifndef BG_CLASSIFY_PUBLIC_H
#define BG_CLASSIFY_PUBLIC_H

#include <bluegrain.h>

/* ---- Classification ---- */

typedef struct bg_train_options {
    size_t size;
    /* One column, whose values are modelled. By default a model is the density of its rows. */
    const bg_values *values;
    /* The grid's nodes along each axis; default: 9 to 64, for about 65,536 in all. */
    uint64_t shape[BG_MAX_DIMENSIONS];
    const bg_box *box; /* the grid's ends; default: 15% beyond the usable rows, labelled or not */
    double bandwidth;  /* of densities, as for bg_density_field; default: by Scott's rule */
    const char *const *names; /* of the classes, for messages; default: their numbers */
} bg_train_options;

/* A field for each class. A caller that has stored them may fill this in itself. */
typedef struct bg_models {
    size_t size;
    bg_grid grid;
    double bandwidth; /* of densities; zero for models of values */
    uint32_t class_count;
    const uint64_t *rows; /* that had each class's label */
    const double *fields; /* class by class */

    /* Training sets these on an axis along which most rows lie in a range too narrow for the grid
     * to resolve, as when stray rows stretch it. They are that range, and otherwise both zero. */
    double crowded_low[BG_MAX_DIMENSIONS], crowded_high[BG_MAX_DIMENSIONS];
} bg_models;

/* Builds a model of each group of rows in 1 to 6 dimensions. Each group needs a usable row, and
 * `each` is not read. `options` may be NULL. On success the caller frees `*models` with
 * bg_models_free. */
BG_API bg_status bg_train_models(bg_context *context, const bg_points *points,
                                 const bg_groups *classes, const bg_train_options *options,
                                 bg_models **models, bg_error *error);

/* For those that bg_train_models made. Accepts NULL. */
BG_API void bg_models_free(bg_models *models);

/* An object is a set of rows, of which at least one is usable. */
typedef struct bg_objects {
    size_t size;
    uint64_t count;
    const bg_points *points;  /* of each object */
    const bg_values *values;  /* one column for each, if the models are of values; else NULL */
    const char *const *names; /* for messages; default: their numbers */
} bg_objects;

/* Reasons to doubt an object's ranking. */
enum {
    BG_DOUBT_BEYOND_GRID = 1,    /* shifted left by an axis along which a row leaves the grid */
    BG_DOUBT_NO_OVERLAP = 1 << 8 /* no class has a density to speak of where the rows are */
};

/* Ranks the classes for each object: nearest first, and the lower class first in a tie. `classes`
 * and `distances` get `class_count` elements an object, and `doubts`, which may be NULL, one.
 *
 * With densities a distance is from 0 to 1, and lower the likelier the rows are. With values it is
 * that of bg_field_distances between the object's field and the class's, and as precise. */
BG_API bg_status bg_classify(bg_context *context, const bg_models *models,
                             const bg_objects *objects, uint32_t *classes, double *distances,
                             uint32_t *doubts, bg_error *error);

#endif
