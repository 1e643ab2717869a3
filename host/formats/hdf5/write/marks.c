#include "formats/hdf5/write/marks.h"

#include "formats/hdf5/names.h"

/* The vector whose components are all the coordinates, which are then called "<vector>_x" or
 * "<vector>_0" and so on; or NULL. */
static const column *coordinate_vector(const table *source, const write_options *options) {
    for (size_t index = 0; index < source->column_count; index++) {
        const column *next = &source->columns[index];
        size_t length = strlen(next->name);
        bool matches = next->components > 1 && next->components == options->dimensions;
        for (uint32_t axis = 0; axis < options->dimensions && matches; axis++) {
            const char *name = options->coordinates[axis];
            matches = strlen(name) == length + 2 && strncmp(name, next->name, length) == 0 &&
                      !table_find(source, name);
        }
        if (matches)
            return next;
    }
    return NULL;
}

/* Sets the indices of the columns that are the coordinates, and returns how many there are. */
static size_t find_coordinates(const table *source, const write_options *options, size_t *indices) {
    const column *vector = coordinate_vector(source, options);
    size_t count = 0;
    for (; !vector && count < options->dimensions; count++) {
        const column *scalar = table_find(source, options->coordinates[count]);
        if (!scalar)
            break;
        indices[count] = (size_t)(scalar - source->columns);
    }
    if (count && count == options->dimensions)
        return count;
    indices[0] = vector ? (size_t)(vector - source->columns) : 0;
    return vector || (source->coordinate_columns == 1 && source->columns->components > 1);
}

static bool is_found_by_name(const table *from, const column *first_coordinate) {
    const column *position = hdf5_position_column(from);
    if (position)
        return position == first_coordinate && hdf5_is_position_name(position->name);
    return first_coordinate->components == 1 && hdf5_has_axis_names(from);
}

bg_status hdf5_mark_coordinates(const hdf5_target *target, hid_t group, const table *source,
                                const table *renamed) {
    size_t indices[BG_MAX_DIMENSIONS] = {0};
    size_t count = find_coordinates(source, target->options, indices);
    if (!count || is_found_by_name(renamed, &renamed->columns[indices[0]]))
        return BG_OK;
    for (int axis = 0; axis < (int)count; axis++) {
        SCOPED_HANDLE data_set = H5Dopen2(group, renamed->columns[indices[axis]].name, H5P_DEFAULT);
        if (data_set >= 0)
            TRY(hdf5_add_attribute(target, data_set, HDF5_AXIS_ATTRIBUTE, H5T_NATIVE_INT, 0,
                                   &axis));
    }
    return BG_OK;
}
