#include "formats/hdf5/dialect.h"

#include "formats/hdf5/metadata.h"

#include <stdlib.h>

int hdf5_particle_type(const char *path) {
    static const char STEM[] = "PartType";
    path += *path == '/';
    if (strncmp(path, STEM, strlen(STEM)) != 0)
        return -1;
    const char *digits = path + strlen(STEM);
    size_t length = strspn(digits, "0123456789");
    if (!length || (digits[length] && digits[length] != '/'))
        return -1;
    long type = strtol(digits, NULL, 10);
    return type < HDF5_MOST_SPECIES ? (int)type : -1;
}

bool hdf5_has_snapshot_header(const hdf5_file *file) {
    return hdf5_has_attribute(file, "/Header", "NumPart_ThisFile");
}

double hdf5_header_entry(const hdf5_file *file, const char *name, int type) {
    double entries[HDF5_MOST_SPECIES];
    size_t count = hdf5_numbers(file, "/Header", name, entries, HDF5_MOST_SPECIES);
    return type >= 0 && (size_t)type < count ? entries[type] : 0;
}

bool hdf5_is_openpmd(const hdf5_file *file) {
    return hdf5_has_attribute(file, "/", "openPMD");
}

hdf5_dialect hdf5_dialect_of(const hdf5_file *file, const char *group) {
    if (hdf5_particle_type(group) >= 0 && !strchr(group + 1, '/'))
        return HDF5_SNAPSHOT;
    if (!hdf5_is_openpmd(file))
        return HDF5_PLAIN;
    SCOPED_HANDLE species = H5Oopen(file->handle, group, file->access);
    SCOPED_HANDLE position = H5Oopen(species, "position", file->access);
    return H5Iget_type(position) == H5I_GROUP ? HDF5_OPENPMD : HDF5_PLAIN;
}
