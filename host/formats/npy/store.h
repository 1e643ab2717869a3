/* Choosing the NumPy type of a column, and converting its values to it. */
#ifndef BG_FORMATS_NPY_STORE_H
#define BG_FORMATS_NPY_STORE_H

#include "formats/npy/header.h"

typedef struct npy_stored {
    column values;    /* for records_write */
    char type[48];    /* "<f4"; empty if NPY cannot hold the column */
    uint32_t repeats; /* the length of the sub-array; zero for a scalar */
} npy_stored;

/* `original` is the field that the column was read from, or NULL. Its type is used again if it
 * holds the values. Converted values belong to `records`, which gives the number of rows. */
bg_status npy_store_column(const column *plain, const npy_field *original, table *records,
                           npy_stored *out, bg_error *error);

#endif
