/* What the markup of an XML file says: which arrays there are, and where their values lie. */
#ifndef BG_FORMATS_VTK_XML_OUTLINE_H
#define BG_FORMATS_VTK_XML_OUTLINE_H

#include "formats/vtk/types.h"

typedef enum xml_format { XML_FORMAT_ASCII, XML_FORMAT_INLINE, XML_FORMAT_APPENDED } xml_format;

/* The points, or one array of point data, of one piece. */
typedef struct xml_array {
    struct xml_array *next; /* in the order of the file */
    const char *name;
    vtk_type type;
    uint32_t components;
    xml_format format;
    span text;       /* the content of the element */
    uint64_t offset; /* in the appended data */
    uint64_t line;
    size_t piece; /* pieces with no points do not count */
    uint64_t rows;
    bool is_points;
    bool is_claimed; /* for the caller to use */
} xml_array;

typedef struct xml_outline {
    span whole;
    span appended; /* starts behind the underscore; NULL if there is none */
    bool appended_is_raw;
    bool swapped, compressed;
    value_type header_type;
    const char *unknown_compressor;
    xml_array *arrays;
    size_t piece_count; /* each has exactly one array of points */
    uint64_t rows;
} xml_outline;

/* Opens and parses the file. Cells, cell data and field data only cause notices. */
bg_status xml_read_outline(const vtk_file *file, xml_outline *out);

#endif
