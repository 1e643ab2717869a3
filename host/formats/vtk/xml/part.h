/* The rows that one piece of an XML file gives to a column. */
#ifndef BG_FORMATS_VTK_XML_PART_H
#define BG_FORMATS_VTK_XML_PART_H

#include "formats/vtk/xml/payload.h"

typedef struct xml_part {
    xml_payload payload;           /* bits are unpacked; each string ends with a zero */
    const uint64_t *string_starts; /* for text: one for each row, and the end of the last */
} xml_part;

/* Checks that the array has one tuple for each point of its piece. */
bg_status xml_part_open(const vtk_file *file, const xml_outline *outline, const xml_array *array,
                        xml_block_cache *cache, xml_part *out);

/* Decodes a whole array of numbers, into memory of the file's table where that is needed. */
bg_status xml_load_numbers(const vtk_file *file, const xml_outline *outline, const xml_array *array,
                           vtk_values *out);

#endif
