/* NumPy's .npy format; see docs/formats/npy.md. */
#ifndef BG_FORMATS_NPY_NPY_H
#define BG_FORMATS_NPY_NPY_H

#include "formats/common/format.h"

bg_status npy_read(const char *path, const read_options *options, table *out, bg_error *error);

bg_status npy_write(FILE *stream, const char *path, const table *plain,
                    const write_options *options, bg_error *error);

/* Reads a one-dimensional array of integers, none negative. The caller frees `*rows`, which is NULL
 * on failure. */
bg_status npy_read_row_numbers(const char *path, uint64_t **rows, uint64_t *count, bg_error *error);

#endif
