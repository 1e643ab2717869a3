/* The ASPRS LAS format, versions 1.0 to 1.5, plain or compressed as LAZ. See docs/formats/las.md.
 */
#ifndef BG_FORMATS_LAS_LAS_H
#define BG_FORMATS_LAS_LAS_H

#include "formats/common/format.h"

bg_status las_read(const char *path, const read_options *options, table *out, bg_error *error);

bg_status las_write(FILE *stream, const char *path, const table *plain,
                    const write_options *options, bg_error *error);

/* Fails if `path` names a LAZ file, and the build cannot write those. */
bg_status las_check_writable(const char *path, bg_error *error);

#endif
