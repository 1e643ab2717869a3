/* What the markup of an XML file says: which arrays there are, and where their values lie. */
#ifndef BG_FORMATS_VTK_XML_OUTLINE_H
#define BG_FORMATS_VTK_XML_OUTLINE_H

#include "formats/vtk/cells.h"
#include "formats/vtk/types.h"

typedef enum xml_format { XML_FORMAT_ASCII, XML_FORMAT_INLINE, XML_FORMAT_APPENDED } xml_format;

/* The points, or one other array, of one piece. */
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
    uint64_t first_row, rows;
    bool is_points, is_about_cells;
    bool is_claimed; /* for the caller to use */
} xml_array;

/* An array that the file lacks is NULL. Only the cells can tell the `rows` of these arrays. */
typedef struct xml_cell_list {
    uint64_t count;
    const xml_array *connectivity, *offsets, *types;
} xml_cell_list;

typedef struct xml_piece {
    struct xml_piece *next;
    uint64_t line, rows;
    const char *source; /* in a parallel file, the name of the piece's own file */
    xml_cell_list lists[VTK_LISTS];
    const xml_array *ghost_cells;
} xml_piece;

typedef struct xml_outline {
    span whole;
    span appended; /* starts behind the underscore; NULL if there is none */
    bool appended_is_raw;
    bool swapped, compressed;
    value_type header_type;
    const char *unknown_compressor;
    xml_array *arrays;  /* the points and the point data */
    size_t piece_count; /* of those with points, each of which has exactly one array of them */
    uint64_t rows;
    const char *normals, *scalars; /* the names of the active point data, or NULL */
    xml_piece *pieces;
    bool is_parallel;
    size_t source_count;
} xml_outline;

/* Opens and parses the file. Cell data and field data only cause notices. Unless it `wants_faces`,
 * it notes of the cells only their counts and types. */
bg_status xml_read_outline(const vtk_file *file, bool wants_faces, xml_outline *out);

#endif
