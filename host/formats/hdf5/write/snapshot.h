/* What makes groups of particles a snapshot in one piece. */
#ifndef BG_FORMATS_HDF5_WRITE_SNAPSHOT_H
#define BG_FORMATS_HDF5_WRITE_SNAPSHOT_H

#include "formats/hdf5/write/target.h"

void hdf5_tally_share(const hdf5_target *target, const hdf5_share *share, hdf5_tally *out);

/* Says that a data set that the input did not have is a pure number, if its siblings have units as
 * SWIFT writes them. The species' file must be awake. */
bg_status hdf5_describe_added(const hdf5_target *target, const hdf5_species *species,
                              hid_t data_set);

/* Once the groups are written, copies the metadata and corrects it, with a tally for each species.
 */
bg_status hdf5_finish_snapshot(const hdf5_target *target, const table_space *space,
                               const hdf5_tally *tallies);

#endif
