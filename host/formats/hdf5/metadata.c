#include "formats/hdf5/metadata.h"

#include "formats/values/number.h"

#include <stdio.h>

static hid_t open_attribute(const hdf5_file *file, const char *path, const char *name) {
    SCOPED_HANDLE object = H5Oopen(file->handle, path, file->access);
    return H5Aopen(object, name, H5P_DEFAULT);
}

static hssize_t count_values(hid_t attribute) {
    SCOPED_HANDLE space = H5Aget_space(attribute);
    return H5Sget_simple_extent_npoints(space);
}

bool hdf5_has_attribute(const hdf5_file *file, const char *path, const char *name) {
    SCOPED_HANDLE attribute = open_attribute(file, path, name);
    return attribute >= 0;
}

size_t hdf5_numbers(const hdf5_file *file, const char *path, const char *name, double *out,
                    size_t most) {
    SCOPED_HANDLE attribute = open_attribute(file, path, name);
    hssize_t count = count_values(attribute);
    if (count < 1 || (size_t)count > most || H5Aread(attribute, H5T_NATIVE_DOUBLE, out) < 0)
        return 0;
    return (size_t)count;
}

hdf5_text hdf5_attribute_text(const hdf5_file *file, const char *path, const char *name) {
    hdf5_text found = {""};
    SCOPED_HANDLE attribute = open_attribute(file, path, name);
    SCOPED_HANDLE type = H5Aget_type(attribute);
    if (H5Tget_class(type) != H5T_STRING || count_values(attribute) != 1)
        return found;
    if (H5Tis_variable_str(type) > 0) {
        char *text = NULL;
        if (H5Aread(attribute, type, (void *)&text) >= 0 && text)
            snprintf(found.text, sizeof found.text, "%s", text);
        H5free_memory(text);
    } else if (H5Tget_size(type) < sizeof found.text && H5Aread(attribute, type, found.text) < 0) {
        found.text[0] = 0;
    }
    return found;
}

double hdf5_number(const hdf5_file *file, const char *path, const char *name, double otherwise) {
    double number = 0;
    if (hdf5_numbers(file, path, name, &number, 1))
        return number;
    hdf5_text spelled = hdf5_attribute_text(file, path, name);
    size_t length = strcspn(spelled.text, " ");
    return length && number_parse_double(spelled.text, length, &number) == NUMBER_OK ? number
                                                                                     : otherwise;
}
