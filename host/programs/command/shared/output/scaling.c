#include "programs/command/shared/output/scaling.h"

static bg_status find_scalable(const table *from, const char *name, field *out, bg_error *error) {
    TRY(field_find(from, name, out, error));
    if (out->column->type == VALUE_TEXT || out->column->is_list)
        return BG_FAIL(error, BG_ERROR_DATA, "--scale needs numbers, and \"%s\" holds %s", name,
                       out->column->is_list ? "lists" : "text");
    if (out->column->components > 1 && !out->whole)
        return USAGE_ERROR(error, "--scale takes the whole vector \"%s\"", out->column->name);
    return BG_OK;
}

bg_status scaling_check(const request *asked, const dataset *input, bg_error *error) {
    const word_list *names = &asked->scale;
    field found[MAX_LIST_ITEMS];
    for (uint32_t index = 0; index < names->count; index++) {
        TRY(find_scalable(input->table, names->items[index], found + index, error));
        for (uint32_t earlier = 0; earlier < index; earlier++)
            if (found[earlier].column == found[index].column)
                return USAGE_ERROR(error, "--scale names \"%s\" twice", names->items[index]);
        for (uint32_t axis = 0; axis < input->coordinates.dimensions; axis++)
            if (input->coordinates.axes[axis].column == found[index].column)
                return USAGE_ERROR(error, "--scale names the coordinate \"%s\"",
                                   names->items[index]);
    }
    return BG_OK;
}

static bg_status scale(column *values, const double *weights, table *owner, bg_error *error) {
    value_type type = value_is_integer(values->type) ? VALUE_F64 : values->type;
    size_t size = value_size(type);
    unsigned char *scaled = table_allocate(owner, owner->rows, values->components * size),
                  *to = scaled;
    if (!scaled)
        return BG_OUT_OF_MEMORY(error);
    for (uint64_t row = 0; row < owner->rows; row++) {
        const unsigned char *from = values->data + row * values->stride;
        for (uint32_t part = 0; part < values->components; part++, to += size)
            value_store(type,
                        weights[row] *
                            value_load(values->type, from + part * values->component_stride, false),
                        to);
    }
    *values = (column){.name = values->name,
                       .type = type,
                       .components = values->components,
                       .data = scaled,
                       .stride = values->components * size,
                       .component_stride = size};
    return BG_OK;
}

/* The column itself, or one that has the same name in the group of another species. */
static bool is_namesake(const column *candidate, const column *named) {
    size_t stem = candidate->meaning.stem_length;
    return candidate == named || (stem == strlen(named->name) && !candidate->offsets &&
                                  strncmp(candidate->name, named->name, stem) == 0);
}

bg_status scaling_apply(const request *asked, const double *weights, table *taken,
                        bg_error *error) {
    const word_list *names = &asked->scale;
    field found[MAX_LIST_ITEMS];
    for (uint32_t index = 0; index < names->count; index++) {
        if (!taken->rows && field_find(taken, names->items[index], found + index, NULL) != BG_OK)
            found[index].column = NULL; /* an input without rows may lack it */
        else
            TRY(find_scalable(taken, names->items[index], found + index, error));
    }
    for (column *next = taken->columns; next < taken->columns + taken->column_count; next++) {
        bool is_named = false;
        for (uint32_t index = 0; index < names->count; index++)
            is_named |= found[index].column && is_namesake(next, found[index].column);
        if (is_named)
            TRY(scale(next, weights, taken, error));
    }
    return BG_OK;
}

bool scaling_is_even(const request *asked) {
    return !asked->importance.count && !asked->entropy.count && !asked->by.count && !asked->keep &&
           !asked->has[OPTION_REST] && !asked->has[FACT_GROUP_COUNTS];
}
