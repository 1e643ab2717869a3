/* The decoded bytes of one array of an XML file, any range of which can be had on demand. */
#ifndef BG_FORMATS_VTK_XML_PAYLOAD_H
#define BG_FORMATS_VTK_XML_PAYLOAD_H

#include "formats/vtk/xml/base64.h"
#include "formats/vtk/xml/outline.h"

typedef struct xml_block {
    base64_reader start; /* raw data uses only `rest` */
    uint64_t stored_size;
} xml_block;

typedef struct xml_payload {
    const char *path;
    const xml_array *array;
    uint64_t size;
    bool swapped;
    const unsigned char *bytes; /* if they need no decoding; otherwise there are blocks */
    const xml_block *blocks;
    uint64_t block_size; /* decoded; the last block may be shorter */
    bool is_base64, compressed;
} xml_payload;

/* The block that was decoded last. All zero is empty. */
typedef struct xml_block_cache {
    const xml_block *block;
    unsigned char *bytes;
} xml_block_cache;

void xml_block_cache_clear(xml_block_cache *cache);

/* Records an error that names the file, the line and the array. */
void xml_payload_set_error(const xml_payload *self, bg_error *error, const char *format, ...)
    BG_PRINTF(3, 4);
#define PAYLOAD_FAIL(self, error, ...) \
    (xml_payload_set_error(self, error, __VA_ARGS__), BG_ERROR_DATA)

/* Finds the blocks of a binary array, and checks that the file holds them all. */
bg_status xml_payload_open(const vtk_file *file, const xml_outline *outline, xml_payload *self);

/* Copies a range, which must lie within `size`. */
bg_status xml_payload_read(const xml_payload *self, xml_block_cache *cache, uint64_t first,
                           uint64_t size, unsigned char *out, bg_error *error);

#endif
