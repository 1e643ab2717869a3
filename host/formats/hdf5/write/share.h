/* Taking the species of a table apart again. */
#ifndef BG_FORMATS_HDF5_WRITE_SHARE_H
#define BG_FORMATS_HDF5_WRITE_SHARE_H

#include "formats/hdf5/write/target.h"

/* Fails if a row belongs to none of the origin's species. */
bg_status hdf5_check_species(const hdf5_target *target, const table *source);

/* Fills a share whose species is set: its rows in their order, with its own columns in their own
 * types, and with those that belong to no species. The caller frees `out->rows`. */
bg_status hdf5_take_share(const hdf5_target *target, const table *source, hdf5_share *out);

/* Whether a plain scalar column of numbers has rows, and the same value in all. */
bool hdf5_is_uniform(const column *values, uint64_t rows);

#endif
