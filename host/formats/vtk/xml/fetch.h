/* Decoding chosen rows of a column whose values are encoded, compressed or in several pieces. */
#ifndef BG_FORMATS_VTK_XML_FETCH_H
#define BG_FORMATS_VTK_XML_FETCH_H

#include "formats/vtk/xml/part.h"

typedef struct xml_column {
    const xml_part *parts; /* in the order of their rows; none is empty */
    size_t part_count;
    /* Shared by a file's columns, so they must not be fetched at the same time. It outlasts a fetch
     * because some writers make a whole array one block. */
    xml_block_cache *cache;
} xml_column;

/* A column_fetch whose state is an xml_column. Decodes each block that it needs once. */
bg_status xml_fetch(const column *from, row_set rows, table *owner, column *out, bg_error *error);

#endif
