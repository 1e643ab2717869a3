/* Telling an input's format by its extension, and where that does not settle it, by its content. */
#ifndef BG_FORMATS_REGISTRY_DETECT_H
#define BG_FORMATS_REGISTRY_DETECT_H

#include "formats/registry/known.h"

/* `owner` is the table that will be read; it keeps what had to be taken from a pipe. */
bg_status detect_format(const char *path, table *owner, const file_format **out, bg_error *error);

#endif
