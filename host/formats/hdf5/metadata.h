/* The values of HDF5 attributes of an awake file's objects. */
#ifndef BG_FORMATS_HDF5_METADATA_H
#define BG_FORMATS_HDF5_METADATA_H

#include "formats/hdf5/file.h"

bool hdf5_has_attribute(const hdf5_file *file, const char *path, const char *name);

/* Returns how many numbers were read: none if the attribute is missing or has more than `most`. */
size_t hdf5_numbers(const hdf5_file *file, const char *path, const char *name, double *out,
                    size_t most);

/* Empty if the attribute is missing, or is not one string. */
typedef struct hdf5_text {
    char text[1024];
} hdf5_text;
hdf5_text hdf5_attribute_text(const hdf5_file *file, const char *path, const char *name);

/* One number, which may be stored as text; `otherwise` if there is none. */
double hdf5_number(const hdf5_file *file, const char *path, const char *name, double otherwise);

#endif
