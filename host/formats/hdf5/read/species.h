/* Several groups as one table, whose rows are theirs one after another. */
#ifndef BG_FORMATS_HDF5_READ_SPECIES_H
#define BG_FORMATS_HDF5_READ_SPECIES_H

#include "formats/hdf5/origin.h"
#include "formats/values/notices.h"

/* Puts the group's name after those of a part's columns that an earlier model has in another shape.
 */
bg_status hdf5_rename_clashes(const hdf5_origin *origin, size_t species, table *part,
                              bg_error *error);

/* Renames the models' columns that cannot share a name. Fails if their coordinates differ. */
bg_status hdf5_align_species(hdf5_origin *origin, bg_error *error);

/* Fills `out` from a part for each species. Every file gets the columns of all models, so that
 * files join without missing values, whichever species they have. */
bg_status hdf5_join_species(const hdf5_origin *origin, table *parts, table *out, bg_error *error);

/* Tells of integer columns that hold zeros in place of missing values. */
void hdf5_report_fillers(const hdf5_origin *origin, const notices *sink);

#endif
