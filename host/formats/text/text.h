/* Delimited text: CSV, TSV, XYZ, PTS and TXT, plain or gzipped. See docs/formats/text.md. */
#ifndef BG_FORMATS_TEXT_TEXT_H
#define BG_FORMATS_TEXT_TEXT_H

#include "formats/common/format.h"

bg_status text_read(const char *path, const read_options *options, table *out, bg_error *error);

bg_status text_write(FILE *stream, const char *path, const table *from,
                     const write_options *options, bg_error *error);

#endif
