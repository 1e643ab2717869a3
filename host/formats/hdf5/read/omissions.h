/* Telling what the files hold besides the chosen groups. */
#ifndef BG_FORMATS_HDF5_READ_OMISSIONS_H
#define BG_FORMATS_HDF5_READ_OMISSIONS_H

#include "formats/common/format.h"
#include "formats/hdf5/origin.h"

/* Names the other groups of an awake file, and the pieces of a snapshot that were not given. */
void hdf5_report_omissions(const hdf5_file *file, const hdf5_origin *origin,
                           const read_options *options);

#endif
