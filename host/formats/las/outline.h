/* The parts of a LAS file. This is the `origin` of a table that was read from one. */
#ifndef BG_FORMATS_LAS_OUTLINE_H
#define BG_FORMATS_LAS_OUTLINE_H

#include "formats/common/format.h"
#include "formats/common/source.h"
#include "formats/las/fields.h"

#define LAS_ORIGIN "las"

/* The records of two files can be mixed if these bytes, which include no padding, are equal. */
typedef struct las_layout {
    uint32_t point_format, record_length;
    las_grid grids[LAS_AXES];
    uint64_t meaning; /* a hash of the extra bytes' description, the CRS and the kind of time */
} las_layout;

/* A variable length record, ordinary or extended. */
typedef struct las_vlr {
    const unsigned char *header, *payload;
    size_t payload_size;
    bool is_extended;
    bool is_waveforms; /* the public header points to it */
    bool is_uncounted; /* waveforms that are not among the header's extended records */
} las_vlr;

/* Rows that LASzip is shown as a file of their own, after `head`. */
typedef struct laz_part {
    uint64_t first_row, rows;
    source bytes;
} laz_part;

typedef struct laz_outline {
    source head;     /* the start of the file, as LASzip is to see it */
    laz_part *parts; /* each chunk if they have layers, or else all as one */
    size_t part_count;
    uint64_t table_start; /* of the chunks; 0 if there is none */
    uint64_t run;         /* rows that are decoded as one task: a chunk's, if those are equal */
    bool has_layers, is_varying;
} laz_outline;

typedef struct las_outline {
    las_layout layout;
    const char *path;
    const unsigned char *header, *padding, *points; /* padding lies between VLRs and points */
    size_t header_size, padding_size;
    uint64_t point_count;
    bool is_compressed;
    laz_outline laz;
    las_vlr *vlrs;
    size_t vlr_count;
    const las_vlr *extra_bytes; /* the one that describes them, or NULL */

    las_field *fields; /* one for each column of the table, under its name */
    size_t field_count;
    uint32_t described_length; /* of a record, up to the bytes that nothing describes */
} las_outline;

/* Fills all but `laz` and the last three members, and checks that each part lies inside the file.
 */
bg_status las_parse_outline(const char *path, source file, const notices *sink, table *owner,
                            las_outline *out, bg_error *error);

bool las_vlr_has_user(const las_vlr *vlr, const char *user);
bool las_vlr_is(const las_vlr *vlr, const char *user, uint32_t id);

#endif
