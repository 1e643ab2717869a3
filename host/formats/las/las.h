/* The ASPRS LAS format, versions 1.0 to 1.4. See docs/formats/las.md. */
#ifndef BG_FORMATS_LAS_LAS_H
#define BG_FORMATS_LAS_LAS_H

#include "formats/common/format.h"

bg_status las_read(const char *path, const read_options *options, table *out, bg_error *error);

bg_status las_write(FILE *stream, const char *path, const table *plain,
                    const write_options *options, bg_error *error);

/* Fails with a message that says how to convert between LAZ and LAS. */
bg_status las_refuse_compressed(const char *path, bool writing, bg_error *error);

#endif
