/* Choosing groups for all the files that are read as one. */
#ifndef BG_FORMATS_HDF5_READ_SURVEY_H
#define BG_FORMATS_HDF5_READ_SURVEY_H

#include "formats/common/format.h"
#include "formats/hdf5/origin.h"

/* Sets the table's origin. While a table of the same `all_paths` lives, its origin is shared, so
 * the files are looked through once. Notices about the models go out only for a lone file. */
bg_status hdf5_survey(hdf5_file *file, const read_options *options, table *out, bg_error *error);

/* The error for files whose points are in different groups. */
bg_status hdf5_refuse_mixture(const read_options *options, bg_error *error);

#endif
