/* SWIFT's index of where each cell's particles are. */
#ifndef BG_FORMATS_HDF5_WRITE_CELLS_H
#define BG_FORMATS_HDF5_WRITE_CELLS_H

#include "formats/hdf5/write/target.h"

/* The rows keep their order, so the index has one cell, which is the whole box. */
bg_status hdf5_write_cells(const hdf5_target *target, const bg_box *box, const hdf5_tally *tallies);

#endif
