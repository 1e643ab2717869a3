#include "formats/hdf5/read/agreement.h"

#include "formats/hdf5/metadata.h"

#include <math.h>
#include <stdio.h>

/* Empty if none is stated. */
static bg_status find_unit(const hdf5_field *field, hdf5_text *out, bg_error *error) {
    TRY(hdf5_wake(field->file, error));
    *out = hdf5_attribute_text(field->file, field->path, "units");
    double factor = hdf5_number(field->file, field->path, "unitSI", NAN);
    if (!isnan(factor))
        snprintf(out->text, sizeof out->text, "%g", factor);
    return BG_OK;
}

static bool have_other_labels(hid_t a, hid_t b) {
    return H5Tget_class(a) == H5T_ENUM && H5Tget_class(b) == H5T_ENUM && H5Tequal(a, b) <= 0;
}

static bg_status check_fields(const hdf5_field *own, const hdf5_field *other, bg_error *error) {
    hdf5_text units[2];
    if (have_other_labels(own->stored_type, other->stored_type))
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s has other labels for %s than %s; sample them apart", own->file->path,
                       own->path, other->file->path);
    TRY(find_unit(other, units + 1, error));
    TRY(find_unit(own, units, error));
    if (*units[0].text && *units[1].text && strcmp(units[0].text, units[1].text) != 0)
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s has %s in units of %.40s, and %s in units of %.40s; sample them apart",
                       own->file->path, own->path, units[0].text, other->file->path, units[1].text);
    return BG_OK;
}

bg_status hdf5_check_agreement(const hdf5_species *own, const hdf5_species *other,
                               bg_error *error) {
    for (size_t index = 0; index < own->model.column_count; index++) {
        const column *next = own->model.columns + index,
                     *namesake = table_find(&other->model, next->name);
        if (namesake && hdf5_field_of(next)->storage != HDF5_DERIVED)
            TRY(check_fields(hdf5_field_of(next), hdf5_field_of(namesake), error));
    }
    return hdf5_wake(own->file, error);
}
