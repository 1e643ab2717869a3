#include "formats/vtk/legacy/cells.h"

static bg_status take_typed(legacy_scanner *self, const char *name, uint64_t count,
                            vtk_values *out) {
    legacy_array array = {.name = name, .tuples = count, .components = 1};
    TRY(legacy_take_type(self, &array.type));
    return legacy_take_numbers(self, array, out);
}

/* Since version 5 there are two lists, and the offsets start with a zero that ends no cell. */
static bg_status take_two_lists(legacy_scanner *self, uint64_t offsets, uint64_t size, bool keep,
                                vtk_cell_list *out) {
    TRY(take_typed(self, "OFFSETS", offsets, keep ? &out->ends : NULL));
    if (out->ends.count) {
        if (vtk_value_at(&out->ends, 0) != 0)
            return LEGACY_FAIL(self, "OFFSETS does not start with 0");
        out->ends.data += value_size(out->ends.type);
        out->ends.count--;
    }
    out->count = offsets ? offsets - 1 : 0;
    if (!legacy_accept(self, "CONNECTIVITY"))
        return LEGACY_FAIL(self, "CONNECTIVITY is missing after OFFSETS");
    return take_typed(self, "CONNECTIVITY", size, keep ? &out->corners : NULL);
}

bg_status legacy_take_cells(legacy_scanner *self, const char *keyword, bool keep,
                            vtk_cell_list *out) {
    uint64_t count, size;
    TRY(legacy_take_count(self, "the number of cells", &count));
    TRY(legacy_take_count(self, "the size of the cell list", &size));
    *out = (vtk_cell_list){.count = count, .types = out->types};
    if (legacy_accept(self, "OFFSETS"))
        return take_two_lists(self, count, size, keep, out);
    legacy_array array = {keyword, {VALUE_I32, false}, size, 1};
    return legacy_take_numbers(self, array, keep ? &out->corners : NULL);
}

/* Some programs write the types with a decimal point. */
bg_status legacy_take_cell_types(legacy_scanner *self, vtk_values *out) {
    legacy_array array = {"CELL_TYPES", {self->binary ? VALUE_I32 : VALUE_F32, false}, 0, 1};
    TRY(legacy_take_count(self, "the number of cells", &array.tuples));
    return legacy_take_numbers(self, array, out);
}
