/* A share as a group, with a data set for each column. */
#ifndef BG_FORMATS_HDF5_WRITE_GROUP_H
#define BG_FORMATS_HDF5_WRITE_GROUP_H

#include "formats/hdf5/write/target.h"

bg_status hdf5_write_group(const hdf5_target *target, const hdf5_share *share,
                           const hdf5_tally *tally);

#endif
