/* The manifest of a folder of models. */
#ifndef BG_FORMATS_MODELS_MANIFEST_H
#define BG_FORMATS_MODELS_MANIFEST_H

#include "formats/models/models.h"

#include <stdio.h>

/* Fills all of `out` but the fields. */
bg_status manifest_read(const char *path, table *owner, model_set *out, bg_error *error);

/* The caller checks `stream` for errors. */
void manifest_write(FILE *stream, const model_set *models);

#endif
