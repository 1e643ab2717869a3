#include "formats/vtk/common.h"

const char *const vtk_axis_names[VTK_AXES] = {"x", "y", "z"};

void *vtk_allocate(const vtk_file *file, uint64_t count, size_t element_size) {
    void *block = table_allocate(file->table, count ? count : 1, element_size);
    if (!block)
        bg_set_error(file->error, BG_ERROR_MEMORY, "%s: out of memory", file->path);
    return block;
}

void vtk_note_read(const vtk_file *file, uint64_t size, uint64_t *unreleased) {
    *unreleased += size;
    if (*unreleased < TABLE_STRETCH_BYTES)
        return;
    table_release_pages(file->table);
    *unreleased = 0;
}

bg_status vtk_add_points(const vtk_file *file, const column *points) {
    size_t size = value_size(points->type);
    for (size_t axis = 0; axis < VTK_AXES; axis++) {
        column view = {.name = vtk_axis_names[axis],
                       .type = points->type,
                       .data = points->data + (file->table->rows ? axis * size : 0),
                       .stride = VTK_AXES * size,
                       .swapped = points->swapped};
        TRY(table_add_column(file->table, &view, file->error));
    }
    file->table->coordinate_columns = VTK_AXES;
    return BG_OK;
}

bg_status vtk_add_array(const vtk_file *file, column array) {
    const char *wanted = array.name;
    array.name = table_unused_name(file->table, wanted, "array");
    if (!array.name)
        return BG_OUT_OF_MEMORY(file->error);
    if (array.name != wanted)
        notify(file->notices, "%s: array \"%s\" is read as \"%s\", because its name is %s",
               file->path, wanted, array.name, wanted[0] ? "taken" : "empty");
    return table_add_column(file->table, &array, file->error);
}

const unsigned char *vtk_unpack_bits(const vtk_file *file, const unsigned char *bits,
                                     uint64_t count) {
    unsigned char *values = vtk_allocate(file, count, 1);
    for (uint64_t index = 0; values && index < count; index++)
        values[index] = (bits[index / 8] >> (7 - index % 8)) & 1;
    return values;
}
