/* Point records through LASzip's C API. */
#include "formats/las/laz/codec.h"
#include "formats/las/laz/streams.h"

#include <inttypes.h>
#include <laszip_api.h>
#include <stdlib.h>

_Static_assert(!HOST_IS_BIG_ENDIAN, "records are copied to and from LASzip's points as they are");

enum { LEGACY_CORE = 20, EXTENDED_CORE = 22, SHARED_CORE = 14, WAVE_PACKET = 29 };

/* A stretch of a record that LASzip's point holds as it is. */
typedef struct piece {
    void *in_point;
    size_t start, size;
} piece;

typedef struct codec {
    laszip_POINTER laszip;
    laz_stream *stream;
    laszip_point_struct *point;
    bool is_extended;
    piece pieces[6];
    size_t piece_count;
} codec;

bg_status laz_check_codec(const char *path, bg_error *error) {
    (void)path, (void)error;
    return BG_OK;
}

static const char *cause_of(const codec *self) {
    laszip_CHAR *text = NULL;
    if (self->laszip)
        laszip_get_error(self->laszip, &text);
    return text && *text ? text : "out of memory";
}

static void close_codec(codec *self) {
    if (self->laszip)
        laszip_destroy(self->laszip);
    laz_stream_close(self->stream);
}

static size_t add_piece(codec *self, void *in_point, size_t start, size_t size) {
    if (size)
        self->pieces[self->piece_count++] = (piece){in_point, start, size};
    return start + size;
}

static bool find_pieces(codec *self, const las_layout *layout) {
    static const size_t COLOUR_SIZES[LAS_LAST_FORMAT + 1] = {0, 0, 6, 6, 0, 6, 0, 6, 8, 0, 8};
    uint32_t format = layout->point_format;
    laszip_get_point_pointer(self->laszip, &self->point);
    laszip_point_struct *point = self->point;
    self->is_extended = format >= LAS_FIRST_EXTENDED_FORMAT;
    add_piece(self, point, 0, self->is_extended ? SHARED_CORE : LEGACY_CORE);
    size_t next = self->is_extended ? EXTENDED_CORE : LEGACY_CORE;
    next = add_piece(self, &point->gps_time, next, format == 0 || format == 2 ? 0 : sizeof(double));
    next = add_piece(self, point->rgb, next, COLOUR_SIZES[format]);
    next = add_piece(self, point->wave_packet, next, las_has_waveforms(format) ? WAVE_PACKET : 0);
    add_piece(self, point->extra_bytes, next, layout->record_length - next);
    return (size_t)point->num_extra_bytes == layout->record_length - next;
}

static void record_from_point(const codec *self, unsigned char *record) {
    const laszip_point_struct *point = self->point;
    for (const piece *next = self->pieces; next < self->pieces + self->piece_count; next++)
        memcpy(record + next->start, next->in_point, next->size);
    if (!self->is_extended)
        return;
    record[14] =
        (unsigned char)(point->extended_return_number | point->extended_number_of_returns << 4);
    record[15] = (unsigned char)(point->extended_classification_flags |
                                 point->extended_scanner_channel << 4 |
                                 point->scan_direction_flag << 6 | point->edge_of_flight_line << 7);
    record[16] = point->extended_classification;
    record[17] = point->user_data;
    memcpy(record + 18, &point->extended_scan_angle, 2);
    memcpy(record + 20, &point->point_source_ID, 2);
}

static void point_from_record(const codec *self, const unsigned char *record) {
    laszip_point_struct *point = self->point;
    for (const piece *next = self->pieces; next < self->pieces + self->piece_count; next++)
        memcpy(next->in_point, record + next->start, next->size);
    if (!self->is_extended)
        return;
    unsigned returns = record[14], flags = record[15];
    point->extended_point_type = 1;
    point->extended_return_number = returns & 15;
    point->extended_number_of_returns = returns >> 4 & 15;
    point->extended_classification_flags = flags & 15;
    point->synthetic_flag = flags & 1;
    point->keypoint_flag = flags >> 1 & 1;
    point->withheld_flag = flags >> 2 & 1;
    point->extended_scanner_channel = flags >> 4 & 3;
    point->scan_direction_flag = flags >> 6 & 1;
    point->edge_of_flight_line = flags >> 7 & 1;
    point->extended_classification = record[16];
    point->user_data = record[17];
    memcpy(&point->extended_scan_angle, record + 18, 2);
    memcpy(&point->point_source_ID, record + 20, 2);
}

/* `row` is the one that LASzip has come to, or failed at. */
static bool read_rows(const codec *self, const laz_part *part, laz_request wanted, uint64_t *row) {
    for (uint64_t position = 0; position < wanted.rows.count; position++, ++*row) {
        unsigned char *record = wanted.records + position * wanted.stride;
        uint64_t at = *row;
        *row = row_at(wanted.rows, position);
        bool is_held = *row + 1 == at, is_next = *row == at;
        if (!is_held && !is_next &&
            laszip_seek_point(self->laszip, (laszip_I64)(*row - part->first_row)))
            return false;
        if (!is_held && laszip_read_point(self->laszip))
            return false;
        if (wanted.stride == LAZ_COORDINATES_SIZE)
            memcpy(record, self->point, LAZ_COORDINATES_SIZE);
        else
            record_from_point(self, record);
    }
    return true;
}

/* A damaged chunk without layers ends in the wrong place. LASzip sees that when it starts the next
 * one. Where chunks vary, lazrs closes with an empty one. */
static bool ends_well(const codec *self, const las_outline *file, uint64_t next_row) {
    enum { EMPTY_CHUNK_SIZE = 4 };
    if (file->laz.has_layers)
        return true;
    if (next_row < file->point_count)
        return laszip_read_point(self->laszip) == 0;
    uint64_t left = file->laz.table_start - laz_stream_place(self->stream);
    return !file->laz.table_start || !left || (file->laz.is_varying && left == EMPTY_CHUNK_SIZE);
}

static bg_status decode_part(codec *self, const las_outline *file, const laz_part *part,
                             laz_request wanted, bg_error *error) {
    source head = file->laz.head;
    laz_input input = {head.bytes, part->bytes.bytes, head.size, part->bytes.size};
    bool has_all = wanted.stride != LAZ_COORDINATES_SIZE;
    if (laszip_create(&self->laszip) ||
        laszip_decompress_selective(self->laszip, has_all ? laszip_DECOMPRESS_SELECTIVE_ALL
                                                          : laszip_DECOMPRESS_SELECTIVE_Z) ||
        !laz_stream_read(self->laszip, input, &self->stream))
        return BG_FAIL(error, BG_ERROR_DATA, "cannot decompress %s: %s", file->path,
                       cause_of(self));
    uint64_t row = part->first_row;
    bool is_sound = find_pieces(self, &file->layout) && read_rows(self, part, wanted, &row) &&
                    (wanted.rows.list || ends_well(self, file, row));
    laszip_close_reader(self->laszip);
    if (!is_sound)
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s is damaged: the compressed points at or before number %" PRIu64
                       " cannot be decoded",
                       file->path, row);
    return BG_OK;
}

bg_status laz_decode(const las_outline *file, laz_request wanted, bg_error *error) {
    const laz_part *part = laz_part_with(file, row_at(wanted.rows, 0));
    const laz_part *last = laz_part_with(file, row_at(wanted.rows, wanted.rows.count - 1));
    bg_status status = BG_OK;
    for (; part <= last && status == BG_OK; part++) {
        laz_request own = laz_request_within(wanted, part->first_row, part->rows);
        codec self = {0};
        if (own.rows.count)
            status = decode_part(&self, file, part, own, error);
        close_codec(&self);
    }
    return status;
}

static void *resize_output(void *owner, void *block, size_t kept, size_t size) {
    return table_resize(owner, block, kept, size);
}

static bool start_encoding(codec *self, const las_layout *layout, table *owner, source *vlr) {
    laszip_header_struct *header = NULL;
    laszip_U8 *bytes = NULL;
    laszip_U32 size = 0;
    if (laszip_create(&self->laszip) || laszip_get_header_pointer(self->laszip, &header))
        return false;
    header->version_minor = 4;
    header->point_data_format = (laszip_U8)layout->point_format;
    header->point_data_record_length = (laszip_U16)layout->record_length;
    if (laszip_request_native_extension(self->laszip, 1) ||
        !laz_describe(self->laszip, &bytes, &size))
        return false;
    unsigned char *copy = table_allocate(owner, size, 1);
    if (copy)
        *vlr = (source){memcpy(copy, bytes, size), size};
    return copy && laz_stream_write(self->laszip, (laz_output){resize_output, .owner = owner},
                                    &self->stream);
}

static bool encode(codec *self, const las_layout *layout, laz_record_maker make, const void *state,
                   table *owner, laz_encoded *out) {
    if (!start_encoding(self, layout, owner, &out->vlr))
        return false;
    bool is_sound = find_pieces(self, layout);
    for (uint64_t row = 0; row < owner->rows && is_sound; row++) {
        point_from_record(self, make(state, row));
        is_sound = laszip_write_point(self->laszip) == 0;
    }
    if (laszip_close_writer(self->laszip) || !is_sound)
        return false;
    laz_output written = laz_stream_written(self->stream);
    out->points = (source){(const unsigned char *)written.bytes, written.size};
    return written.bytes != NULL;
}

bg_status laz_encode(const las_layout *layout, laz_record_maker make, const void *state,
                     table *owner, laz_encoded *out, bg_error *error) {
    codec self = {0};
    bg_status status = BG_OK;
    if (!encode(&self, layout, make, state, owner, out))
        status = BG_FAIL(error, BG_ERROR_DATA, "cannot compress the points: %s", cause_of(&self));
    if (self.stream && laz_stream_written(self.stream).lacks_memory)
        status = BG_OUT_OF_MEMORY(error);
    close_codec(&self);
    return status;
}
