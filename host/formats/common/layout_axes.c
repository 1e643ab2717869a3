/* Providing x, y and z when the coordinates have other names, or are fewer than three. */
#include "formats/common/layout.h"

#include <string.h>
#include <strings.h>

enum { AXES = 3 };

static const char *const axis_names[AXES] = {"x", "y", "z"};

static const column *find_scalar(const table *from, const char *name) {
    const column *found = table_find(from, name);
    return found && !found->is_list ? found : NULL;
}

/* The axis with this name in any letter case, or AXES. */
static int axis_named(const char *name) {
    int axis = 0;
    while (axis < AXES && strcasecmp(name, axis_names[axis]) != 0)
        axis++;
    return axis;
}

void layout_choose_axes(const write_options *options, const table *from, const column **axes) {
    const column *others[BG_MAX_DIMENSIONS + AXES] = {0};
    size_t other_count = 0;
    for (uint32_t index = 0; index < options->dimensions; index++) {
        const column *coordinate = find_scalar(from, options->coordinates[index]);
        int axis = axis_named(options->coordinates[index]);
        if (axis < AXES && !axes[axis])
            axes[axis] = coordinate;
        else
            others[other_count++] = coordinate;
    }
    for (size_t axis = 0, next = 0; axis < AXES; axis++) {
        if (!axes[axis])
            axes[axis] = others[next++];
        if (!axes[axis])
            axes[axis] = find_scalar(from, axis_names[axis]);
    }
}

static bg_status add_zeros(const layout_target *target, int axis, table *out) {
    value_type type = axis && out->columns[0].type == VALUE_F64 ? VALUE_F64 : VALUE_F32;
    void *zeros = table_add_values(out, axis_names[axis], type, target->error);
    if (!zeros)
        return BG_ERROR_MEMORY;
    memset(zeros, 0, (size_t)out->rows * value_size(type));
    notify(&target->options->notices, "%s: a column \"%s\" of zeros is added, which viewers need",
           target->path, axis_names[axis]);
    return BG_OK;
}

static bg_status add_axis(const layout_target *target, const column *chosen, int axis, table *out) {
    if (!chosen)
        return add_zeros(target, axis, out);
    column renamed = *chosen;
    renamed.name = axis_names[axis];
    if (strcmp(chosen->name, renamed.name) != 0)
        notify(&target->options->notices, "%s: column \"%s\" is %s as \"%s\", which viewers need",
               target->path, chosen->name,
               axis_named(chosen->name) == axis ? "written" : "also written", renamed.name);
    return table_add_column(out, &renamed, target->error);
}

bg_status layout_provide_axes(const layout_target *target, const table *from, table *out) {
    const column *axes[AXES] = {0};
    bg_status status = BG_OK;
    if (!find_scalar(from, "x") || !find_scalar(from, "y") || !find_scalar(from, "z")) {
        layout_choose_axes(target->options, from, axes);
        for (int axis = 0; axis < AXES && status == BG_OK; axis++)
            status = add_axis(target, axes[axis], axis, out);
    }
    for (size_t index = 0; index < from->column_count && status == BG_OK; index++) {
        const column *next = &from->columns[index];
        int axis = axis_named(next->name);
        if (axis == AXES || axes[axis] != next)
            status = table_add_column(out, next, target->error);
    }
    return status;
}
