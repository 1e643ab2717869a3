/* What all files that are read as one have in common. It is each of their tables' `origin`. */
#ifndef BG_FORMATS_HDF5_ORIGIN_H
#define BG_FORMATS_HDF5_ORIGIN_H

#include "formats/hdf5/field.h"

#define HDF5_ORIGIN "hdf5"

enum { HDF5_MOST_SPECIES = 256 };

/* The conventions that a group follows. */
typedef enum hdf5_dialect { HDF5_PLAIN, HDF5_SNAPSHOT, HDF5_OPENPMD } hdf5_dialect;

/* A chosen group, as it is in the first file in which it has rows. */
typedef struct hdf5_species {
    const char *request; /* its part of --group, or NULL */
    const char *group;
    hdf5_dialect dialect;
    uint8_t number; /* its value in the column of species */
    hdf5_file *file;
    table model;
} hdf5_species;

typedef struct hdf5_origin {
    hdf5_species *species; /* at least one */
    size_t species_count;
} hdf5_origin;

#endif
