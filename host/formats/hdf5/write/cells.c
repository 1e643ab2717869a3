#include "formats/hdf5/write/cells.h"

static hid_t open_or_create(hid_t parent, const char *name) {
    if (H5Lexists(parent, name, H5P_DEFAULT) > 0)
        return H5Gopen2(parent, name, H5P_DEFAULT);
    SCOPED_HANDLE creation = hdf5_creation_properties(H5P_GROUP_CREATE);
    return H5Gcreate2(parent, name, H5P_DEFAULT, creation, H5P_DEFAULT);
}

static column entry(const char *name, value_type type, uint32_t components, const void *values) {
    return (column){.name = name, .type = type, .components = components, .data = values};
}

static bg_status add_entry(const hdf5_target *target, hid_t cells, const char *list, column value) {
    SCOPED_HANDLE group = open_or_create(cells, list);
    return hdf5_write_column(target, group, &value, 1, NULL);
}

static bg_status index_species(const hdf5_target *target, hid_t cells, const char *name,
                               const hdf5_tally *tally) {
    TRY(add_entry(target, cells, "Counts", entry(name, VALUE_I64, 1, &tally->count)));
    TRY(add_entry(target, cells, "OffsetsInFile", entry(name, VALUE_I64, 1, &(int64_t){0})));
    TRY(add_entry(target, cells, "Files", entry(name, VALUE_I32, 1, &(int32_t){0})));
    TRY(add_entry(target, cells, "MinPositions", entry(name, VALUE_F64, 3, tally->low)));
    return add_entry(target, cells, "MaxPositions", entry(name, VALUE_F64, 3, tally->high));
}

static bg_status describe_grid(const hdf5_target *target, hid_t cells, const bg_box *box) {
    static const int ONES[] = {1, 1, 1};
    SCOPED_HANDLE grid = open_or_create(cells, "Meta-data");
    TRY(hdf5_add_attribute(target, grid, "dimension", H5T_NATIVE_INT, 3, ONES));
    TRY(hdf5_add_attribute(target, grid, "nr_cells", H5T_NATIVE_INT, 1, ONES));
    TRY(hdf5_add_attribute(target, grid, "size", H5T_NATIVE_DOUBLE, 3, box->high));
    const double middle[] = {box->high[0] / 2, box->high[1] / 2, box->high[2] / 2};
    column centres = entry("Centres", VALUE_F64, 3, middle);
    return hdf5_write_column(target, cells, &centres, 1, NULL);
}

bg_status hdf5_write_cells(const hdf5_target *target, const bg_box *box,
                           const hdf5_tally *tallies) {
    SCOPED_HANDLE cells = open_or_create(target->file, "Cells");
    TRY(describe_grid(target, cells, box));
    for (size_t index = 0; index < target->origin->species_count; index++)
        if (tallies[index].count)
            TRY(index_species(target, cells, target->origin->species[index].group + 1,
                              &tallies[index]));
    return BG_OK;
}
