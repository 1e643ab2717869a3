/* The header of a PCD file. This is the `origin` of a table that was read from one. */
#ifndef BG_FORMATS_PCD_HEADER_H
#define BG_FORMATS_PCD_HEADER_H

#include "formats/common/format.h"
#include "formats/values/words.h"

#define PCD_ORIGIN "pcd"

typedef enum pcd_encoding { PCD_ASCII, PCD_BINARY, PCD_COMPRESSED, PCD_ENCODINGS } pcd_encoding;

extern const char *const pcd_encoding_names[PCD_ENCODINGS];

/* The field that is shown as colour channels; all zero if there is none. */
typedef struct pcd_packing {
    uint32_t channels; /* 3 for "rgb", 4 for "rgba" */
    uint32_t type;     /* the value_type that the header declares */
} pcd_packing;

typedef struct pcd_header {
    pcd_packing packing; /* first, because it decides whether private columns mix */
    pcd_encoding encoding;
    const char *viewpoint; /* seven numbers as they were written, or NULL */
    uint64_t points, height;
    column *fields; /* the header gives name, type and components; the data give the rest */
    size_t field_count;
    uint64_t record_size;
} pcd_header;

typedef struct pcd_reader {
    const char *path;
    const notices *notices;
    table *table; /* owns all memory */
    bg_error *error;
    span rest;
    uint64_t line; /* the number of the last line that was taken */
} pcd_reader;

/* Takes the next line that is neither blank nor a comment; empty at the end of the file. */
span pcd_take_line(pcd_reader *reader);

bool pcd_is_padding(const column *field);

/* Leaves the reader at the first byte of the data. */
bg_status pcd_parse_header(pcd_reader *reader, pcd_header *out);

/* These set the storage of the header's fields. */
bg_status pcd_read_ascii(pcd_reader *reader, pcd_header *header);
bg_status pcd_read_binary(pcd_reader *reader, pcd_header *header);
bg_status pcd_read_compressed(pcd_reader *reader, pcd_header *header);

#endif
