#include "formats/hdf5/read/snapshot.h"

#include "formats/hdf5/dialect.h"
#include "formats/hdf5/metadata.h"
#include "formats/hdf5/read/constant.h"

#include <math.h>

bg_status hdf5_offer_masses(hdf5_file *file, const char *group, table *out, bg_error *error) {
    double mass = hdf5_header_entry(file, "MassTable", hdf5_particle_type(group));
    SCOPED_HANDLE particles = H5Oopen(file->handle, group, file->access);
    if (!(mass > 0) || H5Lexists(particles, "Masses", file->access) > 0 ||
        H5Lexists(particles, "Mass", file->access) > 0)
        return BG_OK;
    hdf5_field field = {.file = file,
                        .storage = HDF5_MASS_TABLE,
                        .path = "/Header",
                        .data_set_name = "Masses",
                        .rows = out->rows};
    memcpy(field.constant, &mass, sizeof mass);
    return hdf5_add_constant((column){.name = "Masses", .type = VALUE_F64}, field, out, error);
}

/* The first of these that the file has decides: what it says of its boundaries, and then whether
 * it is cosmological. */
static bool is_periodic(const hdf5_file *file) {
    static const char *const FLAGS[][2] = {{"/RuntimePars", "PeriodicBoundariesOn"},
                                           {"/Parameters", "InitialConditions:periodic"},
                                           {"/Parameters", "PeriodicBoundariesOn"},
                                           {"/Header", "PeriodicBoundariesOn"},
                                           {"/Parameters", "ComovingIntegrationOn"},
                                           {"/Header", "ComovingIntegrationOn"},
                                           {"/Cosmology", "Cosmological run"},
                                           {"/Header", "Omega0"},
                                           {"/Header", "Redshift"}};
    if (hdf5_has_attribute(file, "/Config", "PERIODIC") ||
        hdf5_has_attribute(file, "/Config", "BOX_PERIODIC"))
        return true;
    for (size_t index = 0; index < sizeof FLAGS / sizeof *FLAGS; index++) {
        double flag = hdf5_number(file, FLAGS[index][0], FLAGS[index][1], NAN);
        if (!isnan(flag))
            return flag > 0;
    }
    return false;
}

/* AREPO stretches a cube by factors, and Gadget-4 shrinks it by powers of two. */
static double stretch_along(const hdf5_file *file, uint32_t axis) {
    static const char *const FACTORS[] = {"LONG_X", "LONG_Y", "LONG_Z"};
    static const char *const BITS[] = {"LONG_X_BITS", "LONG_Y_BITS", "LONG_Z_BITS"};
    return hdf5_number(file, "/Config", FACTORS[axis], 1) /
           exp2(hdf5_number(file, "/Config", BITS[axis], 0));
}

bg_box hdf5_snapshot_box(const hdf5_file *file, uint32_t dimensions) {
    double sides[3];
    size_t count = hdf5_numbers(file, "/Header", "BoxSize", sides, 3);
    if (dimensions > 3 || (count != 1 && count < dimensions))
        return (bg_box){0};
    bg_box box = {.dimensions = dimensions, .periodic = is_periodic(file)};
    for (uint32_t axis = 0; axis < dimensions; axis++) {
        box.high[axis] = count == 1 ? sides[0] * stretch_along(file, axis) : sides[axis];
        if (!(box.high[axis] > 0) || isinf(box.high[axis]))
            return (bg_box){0};
    }
    return box;
}
