/* The Point Cloud Library's PCD format. See docs/formats/pcd.md. */
#ifndef BG_FORMATS_PCD_PCD_H
#define BG_FORMATS_PCD_PCD_H

#include "formats/common/format.h"

bg_status pcd_read(const char *path, const read_options *options, table *out, bg_error *error);

bg_status pcd_write(FILE *stream, const char *path, const table *plain,
                    const write_options *options, bg_error *error);

#endif
