/* Values of several files are joined as they are stored, so they must mean the same in all. */
#ifndef BG_FORMATS_HDF5_READ_AGREEMENT_H
#define BG_FORMATS_HDF5_READ_AGREEMENT_H

#include "formats/hdf5/origin.h"

/* Fails if a data set has other units or labels in the one than in the other. Leaves the file of
 * `own` awake. */
bg_status hdf5_check_agreement(const hdf5_species *own, const hdf5_species *other, bg_error *error);

#endif
