#include "formats/las/laz/chunks.h"

#include <inttypes.h>

enum { AT_CHUNK_SIZE = 12, LEAST_VLR_SIZE = 34, POINTER_SIZE = 8, TABLE_HEAD_SIZE = 8 };
enum { POINTWISE = 1, LAYERED = 3 };

/* Even equal points take more room. */
enum { MOST_POINTS_PER_BYTE = 4096 };

/* Where chunks vary, as in COPC, their bounds are LASzip's secret. A run of this many rows spends
 * little on reaching its first one. */
enum { VARYING_RUN = 250000 };

static const las_vlr *find_description(const las_outline *file) {
    for (const las_vlr *vlr = file->vlrs; vlr < file->vlrs + file->vlr_count; vlr++)
        if (las_vlr_is(vlr, LAZ_VLR_USER, LAZ_VLR_ID) && vlr->payload_size >= LEAST_VLR_SIZE)
            return vlr;
    return NULL;
}

static bg_status find_table(las_outline *file, uint64_t chunk_size, bg_error *error) {
    uint64_t start = (uint64_t)(file->points - file->header), size = file->laz.file_size;
    uint64_t place = size - start < POINTER_SIZE ? size : las_get(file->points, POINTER_SIZE);
    if (place == UINT64_MAX) /* from a writer that could not seek */
        place = las_get(file->header + size - POINTER_SIZE, POINTER_SIZE);
    if (place < start + POINTER_SIZE || place > size - TABLE_HEAD_SIZE)
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s is cut short: it ends at byte %" PRIu64
                       ", without the table that follows its compressed points",
                       file->path, size);
    uint64_t chunks = las_get(file->header + place + 4, 4);
    bool is_possible = las_get(file->header + place, 4) == 0 && chunks > 0 &&
                       chunks <= place - start && chunk_size > 0;
    if (!is_possible ||
        (chunk_size != UINT32_MAX && chunks != (file->point_count - 1) / chunk_size + 1))
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s is damaged: its table of chunks does not fit its %" PRIu64 " points",
                       file->path, file->point_count);
    file->laz.table_start = place;
    file->laz.run = chunk_size == UINT32_MAX ? VARYING_RUN : chunk_size;
    return BG_OK;
}

/* lazrs calls its waveform items version 2, which LASzip refuses, but codes them as version 1. */
static bg_status mend_description(las_outline *file, const las_vlr *description, table *owner,
                                  bg_error *error) {
    enum { ITEM_SIZE = 6, AT_VERSION = 4, WAVE_PACKET_13 = 9 };
    for (size_t place = LEAST_VLR_SIZE; place + ITEM_SIZE <= description->payload_size;
         place += ITEM_SIZE) {
        const unsigned char *item = description->payload + place;
        if (las_get(item, 2) != WAVE_PACKET_13 || las_get(item + AT_VERSION, 2) != 2)
            continue;
        size_t size = (size_t)(item + ITEM_SIZE - file->header);
        unsigned char *head = table_allocate(owner, size, 1);
        if (!head)
            return BG_OUT_OF_MEMORY(error);
        file->laz.head = (source){memcpy(head, file->header, size), size};
        las_put(head + size - 2, 2, 1);
        break;
    }
    return BG_OK;
}

bg_status laz_find_chunks(las_outline *file, size_t file_size, table *owner, bg_error *error) {
    const las_vlr *description = find_description(file);
    if (!description)
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s is marked as compressed, but has no record that says how", file->path);
    if (file->point_count / MOST_POINTS_PER_BYTE > file_size)
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s is cut short: its %zu bytes cannot hold the header's %" PRIu64 " points",
                       file->path, file_size, file->point_count);
    if (file->point_count > UINT32_MAX)
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s has over 2^32 points, among which LASzip cannot seek; split it",
                       file->path);
    uint64_t kind = las_get(description->payload, 2);
    file->laz =
        (laz_outline){.file_size = file_size, .run = UINT32_MAX, .has_layers = kind == LAYERED};
    TRY(mend_description(file, description, owner, error));
    if (kind == POINTWISE || !file->point_count)
        return BG_OK;
    return find_table(file, las_get(description->payload + AT_CHUNK_SIZE, 4), error);
}
