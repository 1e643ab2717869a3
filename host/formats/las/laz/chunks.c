#include "formats/las/laz/chunks.h"

#include "kernels/core/prelude.h"

#include <inttypes.h>

/* The record that describes the compression, and each of the items that end it. */
enum { AT_CHUNK_SIZE = 12, AT_ITEM_COUNT = 32, AT_ITEMS = 34 };
enum { ITEM_AT_SIZE = 2, ITEM_AT_VERSION = 4, ITEM_SIZE = 6 };
enum { POINTWISE = 1, LAYERED = 3 };
enum { WAVE_PACKET_13 = 9, POINT_14, RGB_14, RGB_NIR_14, WAVE_PACKET_14, BYTES_14 };

enum { POINTER_SIZE = 8, TABLE_HEAD_SIZE = 8, NUMBER_SIZE = 4 };

/* Even equal points take more room. */
enum { MOST_POINTS_PER_BYTE = 4096 };

/* Where chunks vary, as in COPC, a run of this many rows spends little on reaching its first. */
enum { VARYING_RUN = 250000 };

typedef struct survey {
    las_outline *file;
    size_t file_size, points_start;
    const las_vlr *description;
    size_t item_count;
    uint64_t chunk_size, chunk_count;
    table *owner;
    bg_error *error;
} survey;

static bg_status find_description(survey *self) {
    const las_outline *file = self->file;
    for (const las_vlr *vlr = file->vlrs; vlr < file->vlrs + file->vlr_count; vlr++) {
        if (!las_vlr_is(vlr, LAZ_VLR_USER, LAZ_VLR_ID) || vlr->is_extended ||
            vlr->payload_size < AT_ITEMS)
            continue;
        self->description = vlr;
        self->item_count = las_get(vlr->payload + AT_ITEM_COUNT, 2);
        self->chunk_size = las_get(vlr->payload + AT_CHUNK_SIZE, 4);
        if (vlr->payload_size >= AT_ITEMS + self->item_count * ITEM_SIZE)
            return BG_OK;
    }
    return BG_FAIL(self->error, BG_ERROR_DATA,
                   "%s is marked as compressed, but has no record that says how", file->path);
}

static bg_status check_point_count(const survey *self) {
    const las_outline *file = self->file;
    if (file->point_count / MOST_POINTS_PER_BYTE > self->file_size)
        return BG_FAIL(self->error, BG_ERROR_DATA,
                       "%s is cut short: its %zu bytes cannot hold the header's %" PRIu64 " points",
                       file->path, self->file_size, file->point_count);
    if (file->point_count > UINT32_MAX)
        return BG_FAIL(self->error, BG_ERROR_DATA,
                       "%s has over 2^32 points, among which LASzip cannot seek; split it",
                       file->path);
    return BG_OK;
}

static bg_status find_table(survey *self) {
    las_outline *file = self->file;
    uint64_t start = self->points_start, size = self->file_size;
    uint64_t place = size - start < POINTER_SIZE ? size : las_get(file->points, POINTER_SIZE);
    if (place == UINT64_MAX) /* from a writer that could not seek */
        place = las_get(file->header + size - POINTER_SIZE, POINTER_SIZE);
    if (place < start + POINTER_SIZE || place > size - TABLE_HEAD_SIZE)
        return BG_FAIL(self->error, BG_ERROR_DATA,
                       "%s is cut short: it ends at byte %" PRIu64
                       ", without the table that follows its compressed points",
                       file->path, size);
    self->chunk_count = las_get(file->header + place + NUMBER_SIZE, NUMBER_SIZE);
    bool is_varying = self->chunk_size == UINT32_MAX;
    bool is_possible = las_get(file->header + place, NUMBER_SIZE) == 0 && self->chunk_count > 0 &&
                       self->chunk_count <= place - start && self->chunk_size > 0;
    if (!is_possible ||
        (!is_varying && self->chunk_count != (file->point_count - 1) / self->chunk_size + 1))
        return BG_FAIL(self->error, BG_ERROR_DATA,
                       "%s is damaged: its table of chunks does not fit its %" PRIu64 " points",
                       file->path, file->point_count);
    file->laz.table_start = place;
    file->laz.is_varying = is_varying;
    file->laz.run = is_varying ? VARYING_RUN : self->chunk_size;
    return BG_OK;
}

/* 0 for an item that cannot be coded in layers. */
static size_t layers_of(const unsigned char *item) {
    switch (las_get(item, 2)) {
    case POINT_14:
        return 9;
    case RGB_NIR_14:
        return 2;
    case RGB_14:
    case WAVE_PACKET_14:
        return 1;
    case BYTES_14:
        return las_get(item + ITEM_AT_SIZE, 2);
    default:
        return 0;
    }
}

/* All items have layers or none has, and together they make a record. Version 0 means one that is
 * not compressed, which LASzip refuses only when it is too late to clean up. */
static bg_status count_layers(const survey *self, size_t *layers) {
    const las_outline *file = self->file;
    const unsigned char *item = self->description->payload + AT_ITEMS;
    size_t length = 0;
    bool is_sound = true;
    for (size_t index = 0; index < self->item_count; index++, item += ITEM_SIZE) {
        is_sound &= (layers_of(item) > 0) == file->laz.has_layers;
        is_sound &= las_get(item + ITEM_AT_VERSION, 2) > 0;
        *layers += layers_of(item);
        length += las_get(item + ITEM_AT_SIZE, 2);
    }
    if (is_sound && length == file->layout.record_length)
        return BG_OK;
    return BG_FAIL(self->error, BG_ERROR_DATA,
                   "%s is damaged: its description of the compression does not fit its points",
                   file->path);
}

/* A chunk holds its first record, its number of rows, each layer's size, and the layers. Gives one
 * without rows if that does not fit in `rest`. */
static laz_part measure_chunk(const survey *self, source rest, size_t layers, uint64_t first_row) {
    const las_outline *file = self->file;
    uint64_t size = file->layout.record_length + NUMBER_SIZE * (1 + layers);
    if (size > rest.size)
        return (laz_part){0};
    const unsigned char *numbers = rest.bytes + file->layout.record_length;
    for (size_t layer = 1; layer <= layers; layer++)
        size += las_get(numbers + NUMBER_SIZE * layer, NUMBER_SIZE);
    if (size > MIN(rest.size, UINT32_MAX))
        return (laz_part){0};
    uint64_t rows = file->laz.is_varying ? las_get(numbers, NUMBER_SIZE) : self->chunk_size;
    return (laz_part){first_row, MIN(rows, file->point_count - first_row), {rest.bytes, size}};
}

/* LASzip trusts a chunk's sizes, and overruns its buffer if their sum wraps. So it is shown only
 * chunks that were measured here, and not the table, which could lead it elsewhere. */
static bg_status list_chunks(const survey *self, size_t layers) {
    enum { CHUNKS_IN_MEMORY = 64 };
    laz_outline *laz = &self->file->laz;
    source rest = {self->file->points + POINTER_SIZE,
                   laz->table_start - self->points_start - POINTER_SIZE};
    uint64_t row = 0;
    while (row < self->file->point_count && laz->part_count < self->chunk_count) {
        laz_part chunk = measure_chunk(self, rest, layers, row);
        if (!chunk.rows)
            break;
        laz->parts[laz->part_count++] = chunk;
        row += chunk.rows;
        rest = (source){rest.bytes + chunk.bytes.size, rest.size - chunk.bytes.size};
        if (laz->part_count % CHUNKS_IN_MEMORY == 0)
            table_release_pages(self->owner);
    }
    if (row == self->file->point_count && !rest.size)
        return BG_OK;
    return BG_FAIL(self->error, BG_ERROR_DATA,
                   "%s is damaged: the chunks at or before point %" PRIu64 " have wrong sizes",
                   self->file->path, row);
}

static bg_status list_parts(const survey *self) {
    las_outline *file = self->file;
    size_t layers = 0;
    TRY(count_layers(self, &layers));
    file->laz.parts = table_allocate(self->owner, layers ? self->chunk_count : 1, sizeof(laz_part));
    if (!file->laz.parts)
        return BG_OUT_OF_MEMORY(self->error);
    if (layers)
        return list_chunks(self, layers);
    file->laz.parts[file->laz.part_count++] =
        (laz_part){0, file->point_count, {file->points, self->file_size - self->points_start}};
    return BG_OK;
}

/* lazrs calls its waveform items version 2, which LASzip refuses, but codes them as version 1. */
static void mend_items(unsigned char *item, size_t count) {
    for (; count--; item += ITEM_SIZE)
        if (las_get(item, 2) == WAVE_PACKET_13 && las_get(item + ITEM_AT_VERSION, 2) == 2)
            las_put(item + ITEM_AT_VERSION, 2, 1);
}

/* The header, with the description as its only record. For chunks with layers, it tells of one
 * chunk of any length, and of no table, by a pointer to itself. */
static bg_status make_head(const survey *self) {
    las_outline *file = self->file;
    size_t size = self->points_start + (file->laz.has_layers ? POINTER_SIZE : 0);
    unsigned char *head = table_allocate(self->owner, size, 1);
    if (!head)
        return BG_OUT_OF_MEMORY(self->error);
    file->laz.head = (source){memcpy(head, file->header, self->points_start), size};
    las_put(head + LAS_AT_VLR_COUNT, 4, 1);
    memcpy(head + file->header_size, self->description->header,
           LAS_VLR_HEADER_SIZE + self->description->payload_size);
    unsigned char *description = head + file->header_size + LAS_VLR_HEADER_SIZE;
    mend_items(description + AT_ITEMS, self->item_count);
    if (file->laz.has_layers) {
        las_put(description + AT_CHUNK_SIZE, 4, UINT32_MAX - 1);
        las_put(head + self->points_start, POINTER_SIZE, self->points_start);
    }
    return BG_OK;
}

bg_status laz_find_chunks(las_outline *file, size_t file_size, table *owner, bg_error *error) {
    survey self = {.file = file,
                   .file_size = file_size,
                   .points_start = (size_t)(file->points - file->header),
                   .owner = owner,
                   .error = error};
    TRY(find_description(&self));
    TRY(check_point_count(&self));
    uint64_t kind = las_get(self.description->payload, 2);
    file->laz = (laz_outline){.run = UINT32_MAX, .has_layers = kind == LAYERED};
    if (!file->point_count)
        return BG_OK;
    if (kind != POINTWISE)
        TRY(find_table(&self));
    TRY(list_parts(&self));
    return make_head(&self);
}
