/* The header of a PLY file. */
#ifndef BG_FORMATS_PLY_HEADER_H
#define BG_FORMATS_PLY_HEADER_H

#include "formats/common/source.h"

/* The `origin_format` of a table whose `origin` is a ply_header. */
#define PLY_ORIGIN "ply"

typedef enum ply_encoding { PLY_ASCII, PLY_LITTLE_ENDIAN, PLY_BIG_ENDIAN } ply_encoding;

typedef struct ply_property {
    const char *name;
    value_type type;
    bool is_list;
    value_type length_type; /* lists only; an integer type */
} ply_property;

typedef struct ply_element {
    const char *name;
    uint64_t count;
    const ply_property *properties;
    size_t property_count;
} ply_element;

typedef struct ply_header {
    ply_encoding encoding;
    ply_element *elements;
    size_t element_count;
    const char **comments; /* whole "comment" and "obj_info" lines, without their ends */
    size_t comment_count;
    unsigned char line_end; /* '\n', or '\r' in a file that ends lines with that alone */
    size_t size, line_count;
} ply_header;

/* What `out` points to lives as long as `owner`. */
bg_status ply_parse_header(const char *path, source file, table *owner, ply_header *out,
                           bg_error *error);

/* The name that every reader knows: "uchar" and not "uint8". */
const char *ply_type_name(value_type type);

#endif
