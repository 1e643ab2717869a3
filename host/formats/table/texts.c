#include "formats/table/texts.h"

bg_status column_store_cells(uint64_t count, cell_writer write, const void *state, table *owner,
                             column *out, bg_error *error) {
    uint64_t size = 0;
    for (uint64_t position = 0; position < count; position++)
        size += write(state, position, NULL);
    uint64_t *offsets = table_allocate(owner, count + 1, sizeof *offsets);
    char *bytes = table_allocate(owner, size, 1);
    if (!offsets || !bytes)
        return BG_OUT_OF_MEMORY(error);
    offsets[0] = 0;
    for (uint64_t position = 0; position < count; position++)
        offsets[position + 1] =
            offsets[position] + write(state, position, bytes + offsets[position]);
    out->data = (const unsigned char *)bytes;
    out->offsets = offsets;
    return BG_OK;
}

bg_status column_store_spelling(uint64_t count, cell_writer write, const void *state, table *owner,
                                column *out, bg_error *error) {
    column *spelling = table_allocate(owner, 1, sizeof *spelling);
    if (!spelling)
        return BG_OUT_OF_MEMORY(error);
    *spelling = (column){
        .name = out->name, .type = VALUE_TEXT, .components = 1, .stride = 1, .component_stride = 1};
    out->spelling = spelling;
    return column_store_cells(count, write, state, owner, spelling, error);
}
