#include "formats/las/header.h"

#include <inttypes.h>
#include <math.h>

enum { RETURN_NUMBER_SLOT = LAS_AXES + 1, EXTENDED_TIME_START = 22, COMPRESSED = 0x80 };

void las_summarize(const las_plan *plan, const unsigned char *record, las_summary *summary) {
    for (size_t axis = 0; axis < LAS_AXES; axis++) {
        double value = las_decode(&plan->slots[axis].field, 0, record);
        if (!summary->count || value < summary->least[axis])
            summary->least[axis] = value;
        if (!summary->count || value > summary->greatest[axis])
            summary->greatest[axis] = value;
    }
    summary->by_return[(size_t)las_decode(&plan->slots[RETURN_NUMBER_SLOT].field, 0, record)]++;
    if (plan->layout.point_format >= LAS_FIRST_EXTENDED_FORMAT) {
        double time = las_get_double(record + EXTENDED_TIME_START);
        summary->earliest = summary->count ? fmin(summary->earliest, time) : time;
        summary->latest = summary->count ? fmax(summary->latest, time) : time;
    }
    summary->count++;
}

/* LAS 1.2, which more programs read, unless the file needs 1.4. Returns the header's size. */
static size_t start_new(const las_plan *plan, unsigned char *header) {
    bool is_extended = plan->layout.point_format >= LAS_FIRST_EXTENDED_FORMAT;
    bool is_recent =
        is_extended || plan->slot_count > plan->standard_count || plan->memory.rows > UINT32_MAX;
    size_t size = is_recent ? LAS_HEADER_SIZE_1_4 : LAS_HEADER_SIZE_1_0;
    las_put_text(header, size, "LASF");
    header[LAS_AT_ENCODING] = is_extended ? LAS_CRS_IS_WKT : 0;
    header[LAS_AT_MAJOR] = 1;
    header[LAS_AT_MINOR] = is_recent ? 4 : 2;
    las_put_text(header + LAS_AT_SYSTEM, LAS_NAME_SIZE, "EXTRACTION");
    las_put(header + LAS_AT_HEADER_SIZE, 2, size);
    return size;
}

/* For a point format that came after the origin's version. Returns the header's size. */
static size_t raise_version(const las_plan *plan, unsigned char *header, size_t size) {
    uint32_t format = plan->layout.point_format;
    if (!plan->origin || format == plan->origin->layout.point_format || header[LAS_AT_MINOR] >= 4)
        return size;
    if (format <= 3) {
        header[LAS_AT_MINOR] = header[LAS_AT_MINOR] < 2 ? 2 : header[LAS_AT_MINOR];
        return size;
    }
    memset(header + LAS_HEADER_SIZE_1_0, 0, LAS_HEADER_SIZE_1_4 - LAS_HEADER_SIZE_1_0);
    header[LAS_AT_MINOR] = 4;
    las_put(header + LAS_AT_HEADER_SIZE, 2, LAS_HEADER_SIZE_1_4);
    return LAS_HEADER_SIZE_1_4;
}

static void put_geometry(const las_layout *layout, const las_summary *summary,
                         unsigned char *header) {
    header[LAS_AT_POINT_FORMAT] = (unsigned char)layout->point_format;
    las_put(header + LAS_AT_RECORD_LENGTH, 2, layout->record_length);
    for (size_t axis = 0; axis < LAS_AXES; axis++) {
        las_put_double(header + LAS_AT_SCALES + 8 * axis, layout->grids[axis].scale);
        las_put_double(header + LAS_AT_OFFSETS + 8 * axis, layout->grids[axis].offset);
        las_put_double(header + LAS_AT_BOUNDS + 16 * axis, summary->greatest[axis]);
        las_put_double(header + LAS_AT_BOUNDS + 16 * axis + 8, summary->least[axis]);
    }
}

/* In LAS 1.4 the legacy counts are zero where an older reader could not read the points. */
static void put_counts(const las_summary *summary, unsigned char *header) {
    bool is_recent = header[LAS_AT_MINOR] >= 4;
    bool has_legacy = !is_recent || (header[LAS_AT_POINT_FORMAT] < LAS_FIRST_EXTENDED_FORMAT &&
                                     summary->count <= UINT32_MAX);
    las_put(header + LAS_AT_LEGACY_COUNT, 4, has_legacy ? summary->count : 0);
    for (size_t index = 0; index < LAS_LEGACY_RETURNS; index++)
        las_put(header + LAS_AT_LEGACY_RETURNS + 4 * index, 4,
                has_legacy ? summary->by_return[index + 1] : 0);
    if (!is_recent)
        return;
    las_put(header + LAS_AT_COUNT, 8, summary->count);
    for (size_t index = 0; index < LAS_RETURNS; index++)
        las_put(header + LAS_AT_RETURNS + 8 * index, 8, summary->by_return[index + 1]);
}

/* Returns where the points start. */
static uint64_t put_ordinary(const las_vlr *vlrs, size_t count, uint64_t place,
                             unsigned char *header) {
    uint64_t ordinary = 0;
    for (const las_vlr *vlr = vlrs; vlr < vlrs + count; vlr++) {
        if (vlr->is_extended)
            continue;
        place += LAS_VLR_HEADER_SIZE + vlr->payload_size;
        ordinary++;
    }
    las_put(header + LAS_AT_VLR_COUNT, 4, ordinary);
    las_put(header + LAS_AT_POINTS_START, 4, place);
    return place;
}

static void put_extended(const las_vlr *vlrs, size_t count, uint64_t points_end,
                         unsigned char *header) {
    uint64_t place = points_end, counted = 0, waveform_start = 0;
    for (const las_vlr *vlr = vlrs; vlr < vlrs + count; vlr++) {
        if (!vlr->is_extended)
            continue;
        if (vlr->is_waveforms)
            waveform_start = place;
        place += LAS_EVLR_HEADER_SIZE + vlr->payload_size;
        counted += !vlr->is_uncounted;
    }
    if (header[LAS_AT_MINOR] >= 3 && las_get(header + LAS_AT_HEADER_SIZE, 2) >= LAS_HEADER_SIZE_1_3)
        las_put(header + LAS_AT_WAVEFORM_START, 8, waveform_start);
    if (header[LAS_AT_MINOR] >= 4) {
        las_put(header + LAS_AT_EVLR_START, 8, counted ? points_end : 0);
        las_put(header + LAS_AT_EVLR_COUNT, 4, counted);
    }
}

bg_status las_make_header(las_plan *plan, const las_summary *summary, const las_vlr *vlrs,
                          size_t vlr_count, source *out) {
    const las_outline *origin = plan->origin;
    size_t size = origin ? origin->header_size : 0;
    unsigned char *header = table_allocate(&plan->memory, size + LAS_HEADER_SIZE_1_4, 1);
    if (!header)
        return BG_OUT_OF_MEMORY(plan->error);
    if (origin)
        memcpy(header, origin->header, size);
    else
        size = start_new(plan, header);
    size = raise_version(plan, header, size);
    las_put_text(header + LAS_AT_SOFTWARE, LAS_NAME_SIZE, "bluegrain");
    put_geometry(&plan->layout, summary, header);
    put_counts(summary, header);
    uint64_t start =
        put_ordinary(vlrs, vlr_count, size + (origin ? origin->padding_size : 0), header);
    uint64_t plain_size = summary->count * plan->layout.record_length;
    put_extended(vlrs, vlr_count,
                 start + (summary->compressed_size ? summary->compressed_size : plain_size),
                 header);
    header[LAS_AT_POINT_FORMAT] |= summary->compressed_size ? COMPRESSED : 0;
    if (las_has_time_range(header)) {
        las_put_double(header + LAS_AT_TIME_RANGE, summary->latest);
        las_put_double(header + LAS_AT_TIME_RANGE + 8, summary->earliest);
    }
    if (start > UINT32_MAX || (header[LAS_AT_MINOR] < 4 && summary->count > UINT32_MAX))
        return BG_FAIL(plan->error, BG_ERROR_DATA,
                       "cannot write %s: LAS 1.%d cannot hold %" PRIu64 " points after %" PRIu64
                       " bytes of metadata",
                       plan->path, header[LAS_AT_MINOR], summary->count, start);
    *out = (source){header, size};
    return BG_OK;
}
