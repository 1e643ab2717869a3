/* Binary elements. Columns point into the file, or, if lists make the rows differ in size, fetch
 * their values through an index of the rows. */
#include "formats/ply/element.h"

#include "formats/values/value.h"

#include <inttypes.h>

typedef struct indexed_property {
    const ply_property *properties;
    size_t position;
    const unsigned char **rows;
    bool swapped;
} indexed_property;

/* The size of the part that every row has: a scalar, or the length of a list. */
static size_t leading_size(const ply_property *property) {
    return value_size(property->is_list ? property->length_type : property->type);
}

/* The number of values after the leading part; a negative length comes out huge. */
static uint64_t list_length(const ply_property *property, const unsigned char *cell, bool swapped) {
    return property->is_list ? value_load_integer(property->length_type, cell, swapped) : 0;
}

static size_t list_size(const ply_property *property, const unsigned char *cell, bool swapped) {
    return (size_t)list_length(property, cell, swapped) * value_size(property->type);
}

/* The values of a property in a row that has been checked. */
static source find_values(const indexed_property *index, uint64_t row) {
    const ply_property *property = index->properties;
    const unsigned char *cell = index->rows[row];
    for (; property < index->properties + index->position; property++)
        cell += leading_size(property) + list_size(property, cell, index->swapped);
    if (!property->is_list)
        return (source){cell, leading_size(property)};
    return (source){cell + leading_size(property), list_size(property, cell, index->swapped)};
}

static bg_status fetch_property(const column *from, row_set rows, table *owner, column *out,
                                bg_error *error) {
    const indexed_property *index = from->fetch_state;
    size_t size = value_size(from->type);
    uint64_t total = rows.count * size;
    if (from->is_list) {
        uint64_t *offsets = table_allocate(owner, rows.count + 1, sizeof *offsets);
        if (!offsets)
            return BG_OUT_OF_MEMORY(error);
        offsets[0] = total = 0;
        for (uint64_t position = 0; position < rows.count; position++)
            offsets[position + 1] = total += find_values(index, row_at(rows, position)).size;
        out->offsets = offsets;
    }
    unsigned char *next = table_allocate(owner, total, 1);
    if (!next)
        return BG_OUT_OF_MEMORY(error);
    out->data = next;
    for (uint64_t position = 0; position < rows.count; position++) {
        source values = find_values(index, row_at(rows, position));
        for (size_t done = 0; done < values.size; done += size, next += size)
            value_copy(next, values.bytes + done, size, index->swapped);
    }
    return BG_OK;
}

static bg_status skip_row(ply_body *body, const ply_element *element, uint64_t row,
                          bg_error *error) {
    for (size_t position = 0; position < element->property_count; position++) {
        const ply_property *property = &element->properties[position];
        size_t left = (size_t)(body->end - body->next), leading = leading_size(property);
        uint64_t length = leading <= left ? list_length(property, body->next, body->swapped) : 0;
        if (length > INT64_MAX && value_is_signed_integer(property->length_type))
            return BG_FAIL(error, BG_ERROR_DATA,
                           "%s %s %" PRIu64 ": list \"%s\" has a negative length", body->path,
                           element->name, row, property->name);
        if (length > left || leading + length * value_size(property->type) > left)
            return BG_FAIL(error, BG_ERROR_DATA,
                           "%s is truncated: it ends in property \"%s\" of %s %" PRIu64
                           " of %" PRIu64,
                           body->path, property->name, element->name, row, element->count);
        body->next += leading + length * value_size(property->type);
    }
    return BG_OK;
}

static bg_status add_indexed_column(indexed_property index, table *out, bg_error *error) {
    indexed_property *state = table_allocate(out, 1, sizeof *state);
    if (!state)
        return BG_OUT_OF_MEMORY(error);
    *state = index;
    const ply_property *property = &index.properties[index.position];
    column added = {.name = property->name,
                    .type = property->type,
                    .is_list = property->is_list,
                    .fetch = fetch_property,
                    .fetch_state = state};
    return table_add_column(out, &added, error);
}

static bg_status read_varying(ply_body *body, const ply_element *element, table *out,
                              bg_error *error) {
    indexed_property index = {.properties = element->properties, .swapped = body->swapped};
    index.rows = out ? table_allocate(out, element->count, sizeof *index.rows) : NULL;
    if (out && !index.rows)
        return BG_OUT_OF_MEMORY(error);
    bg_status status = BG_OK;
    for (uint64_t row = 0; row < element->count && status == BG_OK; row++) {
        if (out)
            index.rows[row] = body->next;
        status = skip_row(body, element, row, error);
    }
    for (; out && index.position < element->property_count && status == BG_OK; index.position++)
        status = add_indexed_column(index, out, error);
    return status;
}

static bg_status read_fixed(ply_body *body, const ply_element *element, size_t row_size, table *out,
                            bg_error *error) {
    column added = {.data = body->next, .stride = row_size, .swapped = body->swapped};
    body->next += element->count * row_size;
    bg_status status = BG_OK;
    for (size_t index = 0; out && index < element->property_count && status == BG_OK; index++) {
        added.name = element->properties[index].name;
        added.type = element->properties[index].type;
        status = table_add_column(out, &added, error);
        added.data += element->count ? value_size(added.type) : 0;
    }
    return status;
}

bg_status ply_read_binary(ply_body *body, const ply_element *element, table *out, bg_error *error) {
    size_t row_size = 0, left = (size_t)(body->end - body->next);
    bool has_lists = false;
    for (size_t index = 0; index < element->property_count; index++) {
        row_size += leading_size(&element->properties[index]);
        has_lists |= element->properties[index].is_list;
    }
    if (row_size && element->count > left / row_size)
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s is truncated: its header promises %" PRIu64
                       " %s rows of %s%zu bytes, but only %zu bytes are left for them",
                       body->path, element->count, element->name, has_lists ? "at least " : "",
                       row_size, left);
    if (out)
        out->rows = element->count;
    return has_lists ? read_varying(body, element, out, error)
                     : read_fixed(body, element, row_size, out, error);
}
