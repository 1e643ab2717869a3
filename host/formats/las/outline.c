#include "formats/las/outline.h"

#include <inttypes.h>
#include <math.h>

enum { COMPRESSION_BITS = 0xC0 };

typedef struct parser {
    const char *path;
    source file;
    const notices *sink;
    las_outline *out;
    bg_error *error;
    uint64_t points_start, vlr_count, evlr_start, evlr_count, waveform_start;
} parser;

bool las_vlr_has_user(const las_vlr *vlr, const char *user) {
    return strncmp((const char *)vlr->header + LAS_VLR_AT_USER, user,
                   LAS_VLR_AT_ID - LAS_VLR_AT_USER) == 0;
}

bool las_vlr_is(const las_vlr *vlr, const char *user, uint32_t id) {
    return las_vlr_has_user(vlr, user) && las_get(vlr->header + LAS_VLR_AT_ID, 2) == id;
}

static bg_status ends_early(const parser *self, const char *place) {
    return BG_FAIL(self->error, BG_ERROR_DATA, "%s is cut short: it ends at byte %zu, %s",
                   self->path, self->file.size, place);
}

static bg_status check_header(const parser *self) {
    const unsigned char *header = self->file.bytes;
    if (memcmp(header, "LASF", self->file.size < 4 ? self->file.size : 4) != 0)
        return BG_FAIL(self->error, BG_ERROR_DATA,
                       "%s is not a LAS file: it does not start with \"LASF\"", self->path);
    if (self->file.size < LAS_HEADER_SIZE_1_0)
        return ends_early(self, "inside the header");
    self->out->is_compressed = header[LAS_AT_POINT_FORMAT] & COMPRESSION_BITS;
    if (header[LAS_AT_MAJOR] != 1 || header[LAS_AT_MINOR] > 5)
        return BG_FAIL(self->error, BG_ERROR_DATA, "%s is LAS %d.%d; only 1.0 to 1.5 can be read",
                       self->path, header[LAS_AT_MAJOR], header[LAS_AT_MINOR]);
    size_t size = (size_t)las_get(header + LAS_AT_HEADER_SIZE, 2);
    if (size < (header[LAS_AT_MINOR] >= 4 ? LAS_HEADER_SIZE_1_4 : LAS_HEADER_SIZE_1_0))
        return BG_FAIL(self->error, BG_ERROR_DATA,
                       "%s: a header size of %zu bytes is too small for LAS 1.%d", self->path, size,
                       header[LAS_AT_MINOR]);
    if (size > self->file.size)
        return ends_early(self, "inside the header");
    self->out->header = header;
    self->out->header_size = size;
    return BG_OK;
}

static bg_status read_layout(const parser *self) {
    const unsigned char *header = self->file.bytes;
    las_layout *layout = &self->out->layout;
    layout->point_format = header[LAS_AT_POINT_FORMAT] & (unsigned)~COMPRESSION_BITS;
    layout->record_length = (uint32_t)las_get(header + LAS_AT_RECORD_LENGTH, 2);
    if (layout->point_format > LAS_LAST_FORMAT)
        return BG_FAIL(self->error, BG_ERROR_DATA,
                       "%s: the header names point format %" PRIu32 ", but LAS has only 0 to 10",
                       self->path, layout->point_format);
    if (layout->record_length < las_standard_length(layout->point_format))
        return BG_FAIL(self->error, BG_ERROR_DATA,
                       "%s: the header's record length of %" PRIu32
                       " bytes is too short for point format %" PRIu32,
                       self->path, layout->record_length, layout->point_format);
    for (size_t axis = 0; axis < LAS_AXES; axis++) {
        las_grid grid = {las_get_double(header + LAS_AT_SCALES + 8 * axis),
                         las_get_double(header + LAS_AT_OFFSETS + 8 * axis)};
        if (grid.scale == 0 || !isfinite(grid.scale) || !isfinite(grid.offset))
            return BG_FAIL(self->error, BG_ERROR_DATA,
                           "%s: the header's scale %g and offset %g for %c give no coordinates",
                           self->path, grid.scale, grid.offset, "xyz"[axis]);
        layout->grids[axis] = grid;
    }
    return BG_OK;
}

/* Writers leave stale waveform offsets behind, so one counts only where it can be meant. */
static uint64_t find_waveforms(const parser *self) {
    const unsigned char *header = self->file.bytes;
    if (header[LAS_AT_MINOR] < 3 || self->out->header_size < LAS_HEADER_SIZE_1_3)
        return 0;
    uint64_t start = las_get(header + LAS_AT_WAVEFORM_START, 8);
    bool is_promised = header[LAS_AT_ENCODING] & LAS_WAVEFORMS_INSIDE;
    bool is_possible = las_has_waveforms(self->out->layout.point_format) &&
                       start <= self->file.size - LAS_EVLR_HEADER_SIZE;
    return start >= self->points_start && (is_promised || is_possible) ? start : 0;
}

static bg_status locate_parts(parser *self) {
    const unsigned char *header = self->file.bytes;
    self->points_start = las_get(header + LAS_AT_POINTS_START, 4);
    self->vlr_count = las_get(header + LAS_AT_VLR_COUNT, 4);
    if (self->points_start > self->file.size)
        return ends_early(self, "before the first point");
    if (self->points_start < self->out->header_size + self->vlr_count * LAS_VLR_HEADER_SIZE)
        return BG_FAIL(self->error, BG_ERROR_DATA,
                       "%s: the header and its %" PRIu64 " variable length records do not fit "
                       "before the points at byte %" PRIu64,
                       self->path, self->vlr_count, self->points_start);
    self->out->points = header + self->points_start;
    self->waveform_start = find_waveforms(self);
    if (header[LAS_AT_MINOR] >= 4) {
        self->evlr_start = las_get(header + LAS_AT_EVLR_START, 8);
        self->evlr_count = las_get(header + LAS_AT_EVLR_COUNT, 4);
    }
    if (self->evlr_count && self->evlr_start < self->points_start)
        return BG_FAIL(self->error, BG_ERROR_DATA,
                       "%s: the header puts extended records at byte %" PRIu64
                       ", before the points",
                       self->path, self->evlr_start);
    return BG_OK;
}

static uint64_t stated_count(const parser *self) {
    const unsigned char *header = self->file.bytes;
    uint64_t legacy = las_get(header + LAS_AT_LEGACY_COUNT, 4);
    uint64_t count = header[LAS_AT_MINOR] >= 4 ? las_get(header + LAS_AT_COUNT, 8) : 0;
    if (!legacy || count > UINT32_MAX)
        return count;
    if (count && count != legacy)
        notify(self->sink,
               "%s: the header counts both %" PRIu64 " and %" PRIu64
               " points; the first, the legacy count, is used",
               self->path, legacy, count);
    return legacy;
}

static bg_status count_points(const parser *self) {
    uint64_t end = self->file.size, length = self->out->layout.record_length;
    if (self->evlr_count && self->evlr_start < end)
        end = self->evlr_start;
    if (self->waveform_start && self->waveform_start < end)
        end = self->waveform_start;
    uint64_t room = end - self->points_start, count = stated_count(self);
    self->out->point_count = count;
    if (self->out->is_compressed)
        return BG_OK;
    if (count > room / length)
        return BG_FAIL(self->error, BG_ERROR_DATA,
                       "%s is cut short: the header promises %" PRIu64
                       " points, but they end at byte %" PRIu64 ", after %" PRIu64,
                       self->path, count, end, room / length);
    if (!count && room >= length) {
        count = room / length;
        notify(self->sink, "%s: the header counts no points; the %" PRIu64 " in the file are read",
               self->path, count);
    }
    if (room > count * length)
        notify(self->sink,
               "%s: %" PRIu64 " bytes after the points are not read, because the header's counts "
               "do not cover them",
               self->path, room - count * length);
    self->out->point_count = count;
    return BG_OK;
}

/* Lists the record at `*place` and steps over it; NULL if it does not end by `limit`. */
static las_vlr *take_vlr(const parser *self, uint64_t *place, uint64_t limit, bool is_extended) {
    size_t header_size = is_extended ? LAS_EVLR_HEADER_SIZE : LAS_VLR_HEADER_SIZE;
    if (*place > limit || limit - *place < header_size)
        return NULL;
    const unsigned char *header = self->file.bytes + *place;
    uint64_t size = las_get(header + LAS_VLR_AT_LENGTH, is_extended ? 8 : 2);
    if (size > limit - *place - header_size)
        return NULL;
    las_vlr *vlr = &self->out->vlrs[self->out->vlr_count++];
    *vlr = (las_vlr){.header = header,
                     .payload = header + header_size,
                     .payload_size = (size_t)size,
                     .is_extended = is_extended,
                     .is_waveforms = *place == self->waveform_start};
    *place += header_size + size;
    return vlr;
}

static bg_status list_ordinary(const parser *self) {
    uint64_t place = self->out->header_size;
    for (uint64_t index = 0; index < self->vlr_count; index++)
        if (!take_vlr(self, &place, self->points_start, false))
            return BG_FAIL(self->error, BG_ERROR_DATA,
                           "%s: the variable length record at byte %" PRIu64
                           " runs into the points at byte %" PRIu64,
                           self->path, place, self->points_start);
    self->out->padding = self->file.bytes + place;
    self->out->padding_size = (size_t)(self->points_start - place);
    return BG_OK;
}

static bg_status list_extended(const parser *self) {
    uint64_t place = self->evlr_start;
    bool lacks_waveforms = self->waveform_start != 0;
    for (uint64_t index = 0; index < self->evlr_count; index++) {
        const las_vlr *vlr = take_vlr(self, &place, self->file.size, true);
        if (!vlr)
            return ends_early(self, "before the end of its extended variable length records");
        lacks_waveforms &= !vlr->is_waveforms;
    }
    if (!lacks_waveforms)
        return BG_OK;
    place = self->waveform_start;
    las_vlr *waveforms = take_vlr(self, &place, self->file.size, true);
    if (!waveforms)
        return ends_early(self, "before the end of its waveform data");
    waveforms->is_uncounted = true;
    /* Points address waveforms whatever length the record states, so all that follows is kept. */
    if (!self->evlr_count || self->evlr_start < self->waveform_start)
        waveforms->payload_size += (size_t)(self->file.size - place);
    return BG_OK;
}

static bg_status list_vlrs(const parser *self, table *owner) {
    if (self->evlr_count > (self->file.size - self->points_start) / LAS_EVLR_HEADER_SIZE)
        return ends_early(self, "before the end of its extended variable length records");
    self->out->vlrs =
        table_allocate(owner, self->vlr_count + self->evlr_count + 1, sizeof(las_vlr));
    if (!self->out->vlrs)
        return BG_OUT_OF_MEMORY(self->error);
    bg_status status = list_ordinary(self);
    return status == BG_OK ? list_extended(self) : status;
}

/* FNV-1a. */
static uint64_t hash_more(uint64_t hash, const void *bytes, size_t size) {
    for (size_t index = 0; index < size; index++)
        hash = (hash ^ ((const unsigned char *)bytes)[index]) * 0x100000001B3;
    return hash;
}

static void find_meaning(las_outline *outline) {
    unsigned char time_kind = outline->header[LAS_AT_ENCODING] & LAS_STANDARD_GPS_TIME;
    uint64_t hash = hash_more(0xCBF29CE484222325, &time_kind, 1);
    if (las_has_time_range(outline->header))
        hash = hash_more(hash, outline->header + LAS_AT_TIME_OFFSET, 2);
    for (size_t index = 0; index < outline->vlr_count; index++) {
        const las_vlr *vlr = &outline->vlrs[index];
        if (!outline->extra_bytes && las_vlr_is(vlr, "LASF_Spec", LAS_EXTRA_BYTES_ID))
            outline->extra_bytes = vlr;
        if (vlr == outline->extra_bytes || las_vlr_has_user(vlr, "LASF_Projection"))
            hash = hash_more(hash, vlr->payload, vlr->payload_size);
    }
    /* A record's waveform offset means something only in its own file. */
    if (las_has_waveforms(outline->layout.point_format))
        hash = hash_more(hash, outline->path, strlen(outline->path));
    outline->layout.meaning = hash;
}

bg_status las_parse_outline(const char *path, source file, const notices *sink, table *owner,
                            las_outline *out, bg_error *error) {
    *out = (las_outline){.path = path};
    parser self = {.path = path, .file = file, .sink = sink, .out = out, .error = error};
    bg_status status = check_header(&self);
    if (status == BG_OK)
        status = read_layout(&self);
    if (status == BG_OK)
        status = locate_parts(&self);
    if (status == BG_OK)
        status = count_points(&self);
    if (status == BG_OK)
        status = list_vlrs(&self, owner);
    if (status == BG_OK)
        find_meaning(out);
    return status;
}
