/* The groups that a table was read from, and where their metadata is. */
#ifndef BG_FORMATS_HDF5_ORIGIN_H
#define BG_FORMATS_HDF5_ORIGIN_H

#include "formats/hdf5/field.h"

#define HDF5_ORIGIN "hdf5"

enum { HDF5_MOST_SPECIES = 256 };

/* The conventions that a group follows. */
typedef enum hdf5_dialect { HDF5_PLAIN, HDF5_SNAPSHOT, HDF5_OPENPMD } hdf5_dialect;

/* A chosen group, as it is in the table's own file, or else in the first in which it has rows. */
typedef struct hdf5_species {
    const char *request; /* its part of --group, or NULL */
    const char *group;
    hdf5_dialect dialect;
    uint8_t number; /* its value in the column of species */
    hdf5_file *file;
    table model;
} hdf5_species;

typedef struct hdf5_origin {
    hdf5_file *file;       /* has all that is not particles */
    hdf5_species *species; /* at least one */
    size_t species_count;
    const struct hdf5_origin *common; /* to all files that are read as one; NULL in that itself */
} hdf5_origin;

#endif
