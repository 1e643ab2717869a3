/* Giving each property a column and a name of its own. */
#include "formats/common/layout.h"

#include "formats/common/records.h"

#include <inttypes.h>

static bg_status add_components(const column *vector, table *out, bg_error *error) {
    bg_status status = BG_OK;
    for (uint32_t index = 0; index < vector->components && status == BG_OK; index++) {
        column part = {.name = vector->components <= 3
                                   ? table_print(out, "%s_%c", vector->name, "xyz"[index])
                                   : table_print(out, "%s_%" PRIu32, vector->name, index),
                       .type = vector->type,
                       .data = vector->data + index * vector->component_stride,
                       .stride = vector->stride};
        if (!part.name)
            return BG_OUT_OF_MEMORY(error);
        status = table_add_column(out, &part, error);
    }
    return status;
}

bg_status layout_flatten(const layout_target *target, const table *from, table *out) {
    bg_status status = BG_OK;
    for (size_t index = 0; index < from->column_count && status == BG_OK; index++) {
        const column *next = &from->columns[index];
        if (next->type == VALUE_TEXT)
            notify(&target->options->notices,
                   "%s: column \"%s\" is left out, because PLY cannot hold text; CSV and NPY can",
                   target->path, next->name);
        else if (next->components > 1)
            status = add_components(next, out, target->error);
        else
            status = table_add_column(out, next, target->error);
    }
    return status;
}

static bg_status add_as_one_word(const layout_target *target, column property, table *out) {
    char *word = table_print(out, "%s", property.name);
    if (!word)
        return BG_OUT_OF_MEMORY(target->error);
    bool changed = false;
    for (char *letter = word; *letter; letter++)
        if ((unsigned char)*letter <= ' ') {
            *letter = '_';
            changed = true;
        }
    if (changed)
        notify(&target->options->notices,
               "%s: column \"%s\" is written as \"%s\", because a name must be one word",
               target->path, property.name, word);
    property.name = word;
    return records_add_field(out, property, target->path, &target->options->notices, target->error);
}

bg_status layout_name(const layout_target *target, const table *from, table *out) {
    bg_status status = BG_OK;
    for (size_t index = 0; index < from->column_count && status == BG_OK; index++)
        status = add_as_one_word(target, from->columns[index], out);
    return status;
}
