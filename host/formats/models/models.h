/* A folder of classification models; see docs/formats/models.md. */
#ifndef BG_FORMATS_MODELS_MODELS_H
#define BG_FORMATS_MODELS_MODELS_H

#include "formats/table/table.h"
#include "library/core/grid.h"

enum { MODELS_VERSION = 1, MAX_MODEL_CLASSES = 4096 };

typedef struct model_class {
    const char *name, *file;
    uint64_t rows;
} model_class;

typedef struct model_set {
    bg_grid grid;
    const char *coordinates[BG_MAX_DIMENSIONS];
    const char *values; /* the column that was interpolated; NULL for estimated densities */
    double bandwidth;   /* of those */
    uint32_t count;
    model_class *classes;
    const double *fields; /* class by class */
} model_set;

/* What `out` points to belongs to `owner`. */
bg_status models_read(const char *folder, table *owner, model_set *out, bg_error *error);

/* Fails if saving would replace a manifest that is not one of a model that this version knows. */
bg_status models_check_folder(const char *folder, bg_error *error);

/* Makes the folder if need be, and names the classes' files. Earlier models in it stay whole until
 * the new ones are. */
bg_status models_write(const char *folder, model_set *models, table *owner, bg_error *error);

#endif
