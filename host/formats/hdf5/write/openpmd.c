#include "formats/hdf5/write/openpmd.h"

#include "formats/hdf5/metadata.h"
#include "formats/hdf5/write/share.h"

static bg_status add_text(const hdf5_target *target, hid_t object, const char *name,
                          const char *text) {
    SCOPED_HANDLE type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, strlen(text) + 1);
    return hdf5_add_attribute(target, object, name, type, 0, text);
}

bg_status hdf5_start_series(const hdf5_target *target, const hdf5_file *file, hid_t root) {
    static const char *const REPLACED[] = {"meshesPath", "iterationEncoding", "iterationFormat",
                                           NULL};
    hdf5_copy_attributes(target, file, "/", "", REPLACED, root);
    if (!target->options->is_scaled)
        notify(target->sink,
               "%s: the weighting is not scaled, so totals are the sample's; --scale weighting "
               "keeps them",
               target->path);
    if (!hdf5_has_attribute(file, "/", "iterationEncoding"))
        return BG_OK;
    TRY(add_text(target, root, "iterationEncoding", "groupBased"));
    return add_text(target, root, "iterationFormat", "/data/%T/");
}

static bg_status write_value_and_shape(const hdf5_target *target, hid_t group, const column *values,
                                       uint64_t rows) {
    SCOPED_HANDLE creation = hdf5_creation_properties(H5P_GROUP_CREATE);
    SCOPED_HANDLE record = H5Gcreate2(group, values->name, H5P_DEFAULT, creation, H5P_DEFAULT);
    TRY(hdf5_add_attribute(target, record, "value", hdf5_native_type(values->type), 0,
                           values->data));
    return hdf5_add_attribute(target, record, "shape", H5T_NATIVE_UINT64, 1, &rows);
}

bg_status hdf5_write_constant_record(const hdf5_target *target, hid_t group, const column *values,
                                     uint64_t rows, const hdf5_field *former) {
    static const char *const REPLACED[] = {"value", "shape", NULL};
    if (hdf5_is_uniform(values, rows))
        TRY(write_value_and_shape(target, group, values, rows));
    else
        TRY(hdf5_write_column(target, group, values, rows, NULL));
    SCOPED_HANDLE record = H5Oopen(group, values->name, H5P_DEFAULT);
    hdf5_copy_attributes(target, former->file, former->path, "", REPLACED, record);
    return BG_OK;
}

bg_status hdf5_describe_record(const hdf5_target *target, hid_t data_set) {
    enum { BASE_UNITS = 7 };
    static const double POWERS[BASE_UNITS];
    TRY(hdf5_add_attribute(target, data_set, "unitDimension", H5T_NATIVE_DOUBLE, BASE_UNITS,
                           POWERS));
    TRY(hdf5_add_attribute(target, data_set, "unitSI", H5T_NATIVE_DOUBLE, 0, &(double){1}));
    return hdf5_add_attribute(target, data_set, "timeOffset", H5T_NATIVE_FLOAT, 0, &(float){0});
}
