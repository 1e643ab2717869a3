#include "faults/snapshots.h"

#include "formats/hdf5/library.h"
#include "programs/command/shell.h"

#include <math.h>

enum { ROWS = 40, TYPES = 6 };

static hid_t create_file(const char *name) {
    return H5Fcreate(scratch_path(name), H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
}

static hid_t create_group(hid_t parent, const char *path) {
    SCOPED_HANDLE links = H5Pcreate(H5P_LINK_CREATE);
    H5Pset_create_intermediate_group(links, 1);
    return H5Gcreate2(parent, path, links, H5P_DEFAULT, H5P_DEFAULT);
}

static void put_attribute(hid_t owner, const char *name, hid_t stored, hsize_t count,
                          const double *values) {
    SCOPED_HANDLE space = H5Screate_simple(count > 1, &count, NULL);
    SCOPED_HANDLE attribute = H5Acreate2(owner, name, stored, space, H5P_DEFAULT, H5P_DEFAULT);
    ck_assert(H5Awrite(attribute, H5T_NATIVE_DOUBLE, values) >= 0);
}

static void put_number(hid_t owner, const char *name, hid_t stored, double value) {
    put_attribute(owner, name, stored, 1, &value);
}

/* Scattered between 0 and 1, and different at each call. */
static void put_values(hid_t group, const char *name, hsize_t width) {
    static double counter;
    double values[3 * ROWS];
    for (int index = 0; index < 3 * ROWS; index++)
        values[index] = fabs(fmod(1e4 * sin(++counter), 1));
    SCOPED_HANDLE space = H5Screate_simple(width > 1 ? 2 : 1, (hsize_t[]){ROWS, width}, NULL);
    SCOPED_HANDLE data_set =
        H5Dcreate2(group, name, H5T_NATIVE_DOUBLE, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    ck_assert(H5Dwrite(data_set, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0);
    put_number(data_set, "unitSI", H5T_NATIVE_DOUBLE, 2);
}

static void write_piece(const char *name) {
    SCOPED_HANDLE file = create_file(name);
    SCOPED_HANDLE header = create_group(file, "Header");
    put_attribute(header, "NumPart_ThisFile", H5T_NATIVE_UINT, TYPES, (double[TYPES]){ROWS, ROWS});
    put_attribute(header, "NumPart_Total", H5T_NATIVE_UINT, TYPES,
                  (double[TYPES]){2 * ROWS, 2 * ROWS});
    put_attribute(header, "MassTable", H5T_NATIVE_DOUBLE, TYPES, (double[TYPES]){0, 0.5});
    put_number(header, "NumFilesPerSnapshot", H5T_NATIVE_INT, 2);
    put_number(header, "BoxSize", H5T_NATIVE_DOUBLE, 1);
    SCOPED_HANDLE gas = create_group(file, "PartType0");
    put_values(gas, "Coordinates", 3);
    put_values(gas, "Masses", 1);
    SCOPED_HANDLE dark = create_group(file, "PartType1");
    put_values(dark, "Coordinates", 3);
}

static void put_constant(hid_t parent, const char *path) {
    SCOPED_HANDLE record = create_group(parent, path);
    put_number(record, "value", H5T_NATIVE_DOUBLE, 3);
    put_number(record, "shape", H5T_NATIVE_UINT64, ROWS);
    put_number(record, "unitSI", H5T_NATIVE_DOUBLE, 1);
}

static void put_species(hid_t file, const char *path) {
    SCOPED_HANDLE species = create_group(file, path);
    SCOPED_HANDLE position = create_group(species, "position");
    put_values(position, "x", 1);
    put_values(position, "y", 1);
    put_constant(species, "positionOffset/x");
    put_constant(species, "positionOffset/y");
    put_constant(species, "weighting");
}

static void write_openpmd(void) {
    static const char VERSION[] = "1.1.0";
    SCOPED_HANDLE file = create_file("pmd.h5");
    SCOPED_HANDLE text = H5Tcopy(H5T_C_S1);
    H5Tset_size(text, sizeof VERSION);
    SCOPED_HANDLE space = H5Screate(H5S_SCALAR);
    SCOPED_HANDLE attribute = H5Acreate2(file, "openPMD", text, space, H5P_DEFAULT, H5P_DEFAULT);
    ck_assert(H5Awrite(attribute, text, VERSION) >= 0);
    put_species(file, "data/0/particles/e");
    put_species(file, "data/0/particles/i");
}

void write_snapshots(void) {
    write_piece("snap.0.hdf5");
    write_piece("snap.1.hdf5");
    write_openpmd();
}
