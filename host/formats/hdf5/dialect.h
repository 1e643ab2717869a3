/* Recognising snapshots of Gadget and its relatives, and openPMD. Files must be awake. */
#ifndef BG_FORMATS_HDF5_DIALECT_H
#define BG_FORMATS_HDF5_DIALECT_H

#include "formats/hdf5/origin.h"

/* N if `path` is PartTypeN or lies in it, with or without a slash in front; otherwise -1. */
int hdf5_particle_type(const char *path);

bool hdf5_has_snapshot_header(const hdf5_file *file);

/* A particle type's entry in an array of the header, or zero. */
double hdf5_header_entry(const hdf5_file *file, const char *name, int type);

bool hdf5_is_openpmd(const hdf5_file *file);

hdf5_dialect hdf5_dialect_of(const hdf5_file *file, const char *group);

#endif
