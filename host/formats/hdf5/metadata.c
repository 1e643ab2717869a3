#include "formats/hdf5/metadata.h"

#include "formats/values/number.h"

enum { LONGEST_NUMBER = 1023 };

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

static bool parse(const char *text, double *out) {
    return text && number_parse_double(text, strcspn(text, " "), out) == NUMBER_OK;
}

static bool read_spelled(hid_t attribute, double *out) {
    SCOPED_HANDLE type = H5Aget_type(attribute);
    if (H5Tget_class(type) != H5T_STRING || count_values(attribute) != 1)
        return false;
    if (H5Tis_variable_str(type) > 0) {
        char *text = NULL;
        bool is_number = H5Aread(attribute, type, (void *)&text) >= 0 && parse(text, out);
        H5free_memory(text);
        return is_number;
    }
    char text[LONGEST_NUMBER + 1] = "";
    return H5Tget_size(type) <= LONGEST_NUMBER && H5Aread(attribute, type, text) >= 0 &&
           parse(text, out);
}

double hdf5_number(const hdf5_file *file, const char *path, const char *name, double otherwise) {
    double number = 0;
    if (hdf5_numbers(file, path, name, &number, 1))
        return number;
    SCOPED_HANDLE attribute = open_attribute(file, path, name);
    return read_spelled(attribute, &number) ? number : otherwise;
}
