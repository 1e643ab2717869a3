/* A table as one group with a data set for each column. The file is built in memory. */
#include "formats/hdf5/write.h"

#include "formats/common/records.h"
#include "formats/hdf5/hdf5.h"
#include "formats/hdf5/names.h"

#include <string.h>

enum { IMAGE_GROWTH_BYTES = 4 << 20 };

/* In HDF5 a slash separates groups, and "." is the group itself. */
static bg_status add_with_legal_name(const hdf5_target *target, column next, table *out) {
    char *name = table_print(out, "%s", strcmp(next.name, ".") == 0 ? "_" : next.name);
    if (!name)
        return BG_OUT_OF_MEMORY(target->error);
    for (char *slash = strchr(name, '/'); slash; slash = strchr(slash, '/'))
        *slash = '_';
    if (strcmp(name, next.name) != 0)
        notify(target->sink, "%s: column \"%s\" is written as \"%s\", which HDF5 allows",
               target->path, next.name, name);
    next.name = name;
    return records_add_field(out, next, target->path, target->sink, target->error);
}

/* Creates the origin's group and those above it, each with its attributes. */
static bg_status create_groups(const hdf5_target *target, hid_t file) {
    char *path = table_print(target->work, "%s/", target->origin->group);
    if (!path)
        return BG_OUT_OF_MEMORY(target->error);
    SCOPED_HANDLE creation = hdf5_creation_properties(H5P_GROUP_CREATE);
    SCOPED_HANDLE root = H5Gopen2(file, "/", H5P_DEFAULT);
    hdf5_copy_attributes(target, "/", "", root);
    for (char *end = strchr(path + 2, '/'); end; end = strchr(end + 1, '/')) {
        *end = 0;
        SCOPED_HANDLE group = H5Gcreate2(file, path, H5P_DEFAULT, creation, H5P_DEFAULT);
        if (group < 0)
            return HDF5_FAIL(target->error, target->path, "create group", path);
        hdf5_copy_attributes(target, path, "", group);
        *end = '/';
    }
    return BG_OK;
}

static const column *find_former(const hdf5_origin *origin, const char *name) {
    for (size_t index = 0; origin && index < origin->column_count; index++)
        if (strcmp(origin->columns[index].name, name) == 0)
            return &origin->columns[index];
    return NULL;
}

/* A compound data set has no counterpart in the output, so the group takes its attributes. */
static bg_status keep_compound_attributes(const hdf5_target *target, hid_t group) {
    const hdf5_origin *origin = target->origin;
    for (size_t index = 0; index < origin->column_count; index++) {
        const hdf5_field *field = hdf5_field_of(&origin->columns[index]);
        size_t first = 0;
        while (hdf5_field_of(&origin->columns[first])->path != field->path)
            first++;
        if (!field->is_member || first != index)
            continue;
        const char *prefix = table_print(target->work, "%s_", field->data_set_name);
        if (!prefix)
            return BG_OUT_OF_MEMORY(target->error);
        hdf5_copy_attributes(target, field->path, prefix, group);
    }
    return BG_OK;
}

static bg_status write_columns(const hdf5_target *target, hid_t group, const table *source,
                               const table *renamed) {
    for (size_t index = 0; index < renamed->column_count; index++) {
        const column *next = &renamed->columns[index];
        const column *former = find_former(target->origin, source->columns[index].name);
        bg_status status = hdf5_write_column(target, group, next, source->rows, former);
        if (status != BG_OK)
            return status;
        if (former && !hdf5_field_of(former)->is_member) {
            SCOPED_HANDLE data_set = H5Dopen2(group, next->name, H5P_DEFAULT);
            hdf5_copy_attributes(target, hdf5_field_of(former)->path, "", data_set);
        }
    }
    return target->origin ? keep_compound_attributes(target, group) : BG_OK;
}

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

static bg_status mark_coordinates(const hdf5_target *target, hid_t group, const table *renamed,
                                  const size_t *indices, size_t count) {
    if (!count || is_found_by_name(renamed, &renamed->columns[indices[0]]))
        return BG_OK;
    SCOPED_HANDLE space = H5Screate(H5S_SCALAR);
    for (int axis = 0; axis < (int)count; axis++) {
        const char *name = renamed->columns[indices[axis]].name;
        SCOPED_HANDLE data_set = H5Dopen2(group, name, H5P_DEFAULT);
        SCOPED_HANDLE mark = H5Acreate2(data_set, HDF5_AXIS_ATTRIBUTE, H5T_STD_I32LE, space,
                                        H5P_DEFAULT, H5P_DEFAULT);
        if (mark < 0 || H5Awrite(mark, H5T_NATIVE_INT, &axis) < 0)
            return HDF5_FAIL(target->error, target->path, "mark column", name);
    }
    return BG_OK;
}

static bg_status fill_file(const hdf5_target *target, hid_t file, const table *source,
                           const write_options *options) {
    table *renamed = target->work;
    bg_status status = target->origin ? create_groups(target, file) : BG_OK;
    for (size_t index = 0; index < source->column_count && status == BG_OK; index++)
        status = add_with_legal_name(target, source->columns[index], renamed);
    if (status != BG_OK)
        return status;
    SCOPED_HANDLE group = H5Gopen2(file, target->origin ? target->origin->group : "/", H5P_DEFAULT);
    status = write_columns(target, group, source, renamed);
    if (status != BG_OK)
        return status;
    size_t indices[BG_MAX_DIMENSIONS] = {0}, count = find_coordinates(source, options, indices);
    return mark_coordinates(target, group, renamed, indices, count);
}

static bg_status write_image(const hdf5_target *target, hid_t file, FILE *stream) {
    ssize_t size = H5Fflush(file, H5F_SCOPE_LOCAL) < 0 ? -1 : H5Fget_file_image(file, NULL, 0);
    if (size < 0)
        return HDF5_FAIL(target->error, target->path, "finish", "the file");
    void *image = table_allocate(target->work, (uint64_t)size, 1);
    if (!image)
        return BG_OUT_OF_MEMORY(target->error);
    if (H5Fget_file_image(file, image, (size_t)size) < 0)
        return HDF5_FAIL(target->error, target->path, "finish", "the file");
    fwrite(image, 1, (size_t)size, stream);
    return BG_OK;
}

static bg_status write_file(const hdf5_target *target, FILE *stream, const table *source,
                            const write_options *options) {
    /* libhdf5 would load an existing file of the image's name. With a slash there is none. */
    const char *name = table_print(target->work, "%s/image", target->path);
    if (!name)
        return BG_OUT_OF_MEMORY(target->error);
    SCOPED_HANDLE creation = hdf5_creation_properties(H5P_FILE_CREATE);
    SCOPED_HANDLE access = H5Pcreate(H5P_FILE_ACCESS);
    SCOPED_HANDLE file = H5Pset_fapl_core(access, IMAGE_GROWTH_BYTES, false) < 0
                             ? H5I_INVALID_HID
                             : H5Fcreate(name, H5F_ACC_TRUNC, creation, access);
    if (file < 0)
        return HDF5_FAIL(target->error, target->path, "create", "the file");
    bg_status status = fill_file(target, file, source, options);
    return status == BG_OK ? write_image(target, file, stream) : status;
}

bg_status hdf5_write(FILE *stream, const char *path, const table *source,
                     const write_options *options, bg_error *error) {
    hdf5_silence();
    table work = {0};
    hdf5_target target = {path, &options->notices, records_origin(source, HDF5_ORIGIN), &work,
                          error};
    bg_status status = write_file(&target, stream, source, options);
    table_free(&work);
    return status;
}
