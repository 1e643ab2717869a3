#include "formats/vtk/layout.h"

#include "formats/common/records.h"
#include "formats/values/value.h"
#include "formats/values/words.h"
#include "formats/vtk/words.h"

#include <inttypes.h>
#include <math.h>

/* Where the values of an axis come from. With no column they are zero. */
typedef struct axis_source {
    const column *column;
    uint32_t component;
    bool replaces_column; /* the points hold its name and values, so it needs no array */
} axis_source;

/* Whether `name` is that of a component, as in "velocity_x" or "state_4". */
static bool names_component(const char *name, const column *vector, uint32_t component) {
    char suffix[16];
    if (vector->components <= VTK_AXES)
        snprintf(suffix, sizeof suffix, "_%s", vtk_axis_names[component]);
    else
        snprintf(suffix, sizeof suffix, "_%" PRIu32, component);
    size_t length = strlen(vector->name);
    return strncmp(name, vector->name, length) == 0 && strcmp(name + length, suffix) == 0;
}

static axis_source find_scalar(const table *plain, const char *name) {
    const column *found = table_find(plain, name);
    if (found && found->components == 1 && !found->is_list && !found->is_private)
        return (axis_source){.column = found};
    for (size_t index = 0; index < plain->column_count; index++) {
        found = &plain->columns[index];
        for (uint32_t part = 0; found->components > 1 && part < found->components; part++)
            if (names_component(name, found, part))
                return (axis_source){.column = found, .component = part};
    }
    return (axis_source){0};
}

/* The axis with this name in any letter case, or VTK_AXES. */
static int axis_of(const char *name) {
    int axis = 0;
    while (axis < VTK_AXES && !span_is((span){name, name + strlen(name)}, vtk_axis_names[axis]))
        axis++;
    return axis;
}

/* A coordinate named after an axis takes it, and the others fill the free axes in order. An axis
 * that is still free takes the numbers of its name, so that sampling in x and y keeps z. */
static bg_status choose_axes(const vtk_file *file, const table *plain, const write_options *options,
                             axis_source *axes) {
    axis_source others[BG_MAX_DIMENSIONS];
    uint32_t other_count = 0, placed = 0;
    for (uint32_t index = 0; index < options->dimensions; index++) {
        const char *name = options->coordinates[index];
        axis_source found = find_scalar(plain, name);
        if (!found.column)
            return BG_FAIL(file->error, BG_ERROR_ARGUMENT,
                           "cannot write %s: there is no coordinate \"%s\"", file->path, name);
        int axis = axis_of(name);
        *(axis < VTK_AXES && !axes[axis].column ? &axes[axis] : &others[other_count++]) = found;
    }
    for (int axis = 0; axis < VTK_AXES; axis++) {
        axis_source namesake = find_scalar(plain, vtk_axis_names[axis]);
        if (!axes[axis].column && placed < other_count)
            axes[axis] = others[placed++];
        else if (!axes[axis].column && namesake.column && namesake.column->type != VALUE_TEXT)
            axes[axis] = namesake;
        axes[axis].replaces_column = namesake.column && axes[axis].column == namesake.column;
    }
    return BG_OK;
}

/* The type that the axes share, or else float64. */
static value_type point_type(const axis_source *axes) {
    const column *first = NULL;
    for (int axis = 0; axis < VTK_AXES; axis++) {
        const column *next = axes[axis].column;
        if (next && (next->type == VALUE_TEXT || (first && first->type != next->type)))
            return VALUE_F64;
        first = first ? first : next;
    }
    return first ? first->type : VALUE_F32;
}

static void copy_axis(axis_source from, uint64_t rows, unsigned char *to) {
    size_t size = value_size(from.column->type);
    const unsigned char *values = from.column->data + from.component * size;
    for (uint64_t row = 0; row < rows; row++)
        memcpy(to + row * VTK_AXES * size, values + row * from.column->stride, size);
}

/* A column that doubles may not hold exactly stays an array as well. */
static bg_status widen_axis(const vtk_file *file, const table *plain, axis_source *from,
                            double *to) {
    const column *values = from->column;
    TRY(table_read_doubles(plain, values, from->component, to, VTK_AXES, file->error));
    for (uint64_t row = 0; row < plain->rows; row++)
        if (values->type == VALUE_TEXT ||
            (value_is_integer(values->type) && fabs(to[row * VTK_AXES]) >= 0x1p53))
            from->replaces_column = false;
    if (from->replaces_column)
        notify(file->notices,
               "%s: column \"%s\" is written as float64, because the axes must share one type",
               file->path, values->name);
    return BG_OK;
}

static bg_status gather_points(const vtk_file *file, const table *plain, axis_source *axes,
                               column *out) {
    value_type type = point_type(axes);
    size_t size = value_size(type);
    unsigned char *values = vtk_allocate(file, plain->rows, VTK_AXES * size);
    if (!values)
        return BG_ERROR_MEMORY;
    memset(values, 0, (size_t)plain->rows * VTK_AXES * size);
    for (size_t axis = 0; axis < VTK_AXES; axis++) {
        if (axes[axis].column && axes[axis].column->type == type)
            copy_axis(axes[axis], plain->rows, values + axis * size);
        else if (axes[axis].column)
            TRY(widen_axis(file, plain, &axes[axis], (double *)(void *)values + axis));
    }
    *out = (column){.name = "Points",
                    .type = type,
                    .components = VTK_AXES,
                    .data = values,
                    .stride = VTK_AXES * size};
    return BG_OK;
}

/* The first array that fits a role becomes the active one of its kind. */
static column_role active_role(const table *arrays, const column *array) {
    column_role role = array->meaning.role;
    bool fits = (role == ROLE_NORMAL && vtk_fits_normals(array)) ||
                (role == ROLE_COLOUR && vtk_fits_colours(array));
    return fits && !table_find_role(arrays, role) ? role : ROLE_NONE;
}

static bg_status add_array(const vtk_dialect *dialect, const vtk_file *file, column array) {
    const char *refusal = array.is_list ? "VTK arrays cannot hold lists; PLY can" : NULL;
    if (array.type == VALUE_TEXT)
        refusal = dialect->refuse_text(&array, file->table->rows);
    if (refusal) {
        notify(file->notices, "%s: column \"%s\" is left out, because %s", file->path, array.name,
               refusal);
        return BG_OK;
    }
    if (array.type == VALUE_TEXT)
        notify(file->notices, "%s: column \"%s\" is text, which VTK opens but meshio does not",
               file->path, array.name);
    char *name = table_print(file->table, "%s", array.name);
    if (!name)
        return BG_OUT_OF_MEMORY(file->error);
    if (dialect->repair_name(name))
        notify(file->notices,
               "%s: column \"%s\" is written as \"%s\", because the format cannot hold its name",
               file->path, array.name, name);
    array.name = name;
    array.meaning.role = active_role(file->table, &array);
    return records_add_field(file->table, array, file->path, file->notices, file->error);
}

static bg_status lay_out(const vtk_dialect *dialect, const vtk_file *file, const table *plain,
                         const write_options *options, column *points) {
    axis_source axes[VTK_AXES] = {{0}};
    if (plain->rows > dialect->most_points)
        return BG_FAIL(file->error, BG_ERROR_DATA,
                       "cannot write %s: the format holds at most %" PRIu64 " points; use .vtu",
                       file->path, dialect->most_points);
    TRY(choose_axes(file, plain, options, axes));
    TRY(gather_points(file, plain, axes, points));
    for (size_t index = 0; index < plain->column_count; index++) {
        const column *next = &plain->columns[index];
        int axis = axis_of(next->name);
        bool in_points = axis < VTK_AXES && axes[axis].column == next && axes[axis].replaces_column;
        if (!in_points && !next->is_private)
            TRY(add_array(dialect, file, *next));
    }
    return BG_OK;
}

bg_status vtk_write_table(const vtk_dialect *dialect, FILE *stream, const char *path,
                          const table *plain, const write_options *options, bg_error *error) {
    table arrays = {.rows = plain->rows};
    vtk_file file = {path, &options->notices, &arrays, error};
    column points;
    bg_status status = lay_out(dialect, &file, plain, options, &points);
    if (status == BG_OK)
        dialect->write(stream, &points, &arrays);
    table_free(&arrays);
    return status;
}
