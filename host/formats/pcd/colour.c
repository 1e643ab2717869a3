#include "formats/pcd/colour.h"

#include "formats/common/records.h"
#include "formats/values/value.h"

#include <strings.h>

enum { RGB = 3, RGBA = 4 };

static const char *const channel_names[RGBA] = {"red", "green", "blue", "alpha"};
static const unsigned channel_bytes[RGBA] = {2, 1, 0, 3}; /* from the least significant */

typedef struct colour {
    const column *channels[RGBA];
    uint32_t count;
} colour;

uint32_t pcd_packed_channels(const column *field) {
    if (field->components != 1 || field->offsets || value_size(field->type) != sizeof(uint32_t))
        return 0;
    return strcmp(field->name, "rgb") == 0 ? RGB : strcmp(field->name, "rgba") == 0 ? RGBA : 0;
}

bool pcd_can_unpack(const pcd_header *header, const column *field) {
    uint32_t count = header->packing.channels ? 0 : pcd_packed_channels(field);
    for (uint32_t channel = 0; channel < count; channel++)
        for (size_t index = 0; index < header->field_count; index++)
            if (strcasecmp(header->fields[index].name, channel_names[channel]) == 0)
                return false;
    return count != 0;
}

bg_status pcd_unpack_colour(const pcd_reader *reader, pcd_header *header, const column *field) {
    header->packing = (pcd_packing){pcd_packed_channels(field), field->type};
    column packed = *field;
    packed.name = "PCD packed colour";
    packed.is_private = true;
    bg_status status = table_add_column(reader->table, &packed, reader->error);
    bool is_big_endian = field->swapped != HOST_IS_BIG_ENDIAN;
    for (uint32_t index = 0; index < header->packing.channels && index < RGBA && status == BG_OK;
         index++) {
        size_t byte = is_big_endian ? 3 - channel_bytes[index] : channel_bytes[index];
        column channel = {.name = channel_names[index],
                          .type = VALUE_U8,
                          .data = field->data + (header->points ? byte : 0),
                          .stride = field->stride};
        status = table_add_column(reader->table, &channel, reader->error);
    }
    return status;
}

/* Up to `most` channels of bytes; none if one of the first three is missing. */
static colour find_channels(const table *plain, uint32_t most) {
    colour found = {0};
    for (; found.count < most && found.count < RGBA; found.count++) {
        const column *next = table_find(plain, channel_names[found.count]);
        if (!next || next->type != VALUE_U8 || next->components != 1 || next->offsets)
            break;
        found.channels[found.count] = next;
    }
    return found.count >= RGB ? found : (colour){0};
}

static uint32_t pack(const colour *self, uint64_t row) {
    uint32_t bits = 0;
    for (uint32_t index = 0; index < self->count && index < RGBA; index++) {
        const column *channel = self->channels[index];
        bits |= (uint32_t)channel->data[row * channel->stride] << 8 * channel_bytes[index];
    }
    return bits;
}

static bool is_packed(const colour *self, const column *next) {
    for (uint32_t index = 0; index < self->count; index++)
        if (self->channels[index] == next)
            return true;
    return false;
}

static bg_status pack_rows(colour *self, table *out, column *packed, bg_error *error) {
    uint32_t *bits = table_allocate(out, out->rows, sizeof *bits);
    if (!bits)
        return BG_OUT_OF_MEMORY(error);
    for (uint64_t row = 0; row < out->rows; row++)
        bits[row] = pack(self, row);
    *packed =
        (column){.type = self->count == RGB ? VALUE_F32 : VALUE_U32, .data = (const void *)bits};
    return BG_OK;
}

bg_status pcd_pack_colour(const table *plain, table *out, bg_error *error) {
    const pcd_header *origin = records_origin(plain, PCD_ORIGIN);
    const column *kept = origin ? records_private_column(plain) : NULL;
    colour found = {0};
    column packed = {0};
    bg_status status = BG_OK;
    if (kept) {
        found = find_channels(plain, origin->packing.channels);
        packed = *kept;
        packed.is_private = false;
    } else if (!table_find(plain, "rgb") && !table_find(plain, "rgba")) {
        found = find_channels(plain, RGBA);
        status = found.count ? pack_rows(&found, out, &packed, error) : BG_OK;
    }
    packed.name = found.count == RGBA ? "rgba" : "rgb";
    for (size_t index = 0; index < plain->column_count && status == BG_OK; index++) {
        const column *next = &plain->columns[index];
        if (found.count && next->name == found.channels[0]->name)
            status = table_add_column(out, &packed, error);
        if (status == BG_OK && !next->is_private && !is_packed(&found, next))
            status = table_add_column(out, next, error);
    }
    return status;
}
