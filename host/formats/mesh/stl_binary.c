/* Binary STL, little-endian: a title, a count, and for each facet a normal, three corners and 16
 * bits that some programs fill with a colour. */
#include "formats/mesh/stl_encodings.h"

#include "formats/mesh/vertices.h"
#include "formats/values/value.h"

#include <inttypes.h>

enum {
    TITLE_SIZE = 80,
    HEADER_SIZE = 84,
    VECTOR_SIZE = 12,
    ATTRIBUTE_OFFSET = 48,
    FACET_SIZE = 50
};

static uint64_t promised_facets(source file) {
    return value_load_integer(VALUE_U32, file.bytes + TITLE_SIZE, HOST_IS_BIG_ENDIAN);
}

static bool is_utf16(source file) {
    static const char *const starts[] = {"\xFF\xFEs\0", "\xFE\xFF\0s", "s\0o\0",
                                         "\0s\0o",      "\xFF\xFES\0", "\xFE\xFF\0S"};
    for (size_t index = 0; file.size >= 4 && index < sizeof starts / sizeof *starts; index++)
        if (memcmp(file.bytes, starts[index], 4) == 0)
            return true;
    return false;
}

/* A title may start with "solid" as text does, so the size decides. If that is wrong, a zero byte
 * still shows a binary file, which then gets the right message. */
bool stl_is_binary(source file) {
    enum { PROBED_BYTES = 512 };
    if (file.size >= HEADER_SIZE && file.size - HEADER_SIZE == promised_facets(file) * FACET_SIZE)
        return true;
    return memchr(file.bytes, 0, file.size < PROBED_BYTES ? file.size : PROBED_BYTES) &&
           !is_utf16(file);
}

static bg_status check_size(const char *path, source file, const notices *sink, bg_error *error) {
    if (file.size < HEADER_SIZE)
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s is truncated: it ends at byte %zu of the %d in a binary STL header",
                       path, file.size, HEADER_SIZE);
    uint64_t count = promised_facets(file), left = file.size - HEADER_SIZE;
    if (count * FACET_SIZE > left)
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s is truncated, or is not STL: its header promises %" PRIu64
                       " binary facets, but it ends after %" PRIu64,
                       path, count, left / FACET_SIZE);
    if (count * FACET_SIZE < left)
        notify(sink,
               "%s: the last %" PRIu64
               " bytes are not read, because the header's count does not cover them",
               path, left - count * FACET_SIZE);
    return BG_OK;
}

static bg_status add_axis(const unsigned char *facets, size_t axis, table *out, bg_error *error) {
    float *values = table_add_values(out, vertex_field_names[axis], VALUE_F32, error);
    if (!values)
        return BG_ERROR_MEMORY;
    for (uint64_t row = 0; row < out->rows; row++) {
        const unsigned char *corner = facets + row / 3 * FACET_SIZE + (1 + row % 3) * VECTOR_SIZE;
        value_copy(&values[row], corner + axis * sizeof *values, sizeof *values,
                   HOST_IS_BIG_ENDIAN);
    }
    return BG_OK;
}

static uint16_t attribute_of(const unsigned char *facets, uint64_t row) {
    const unsigned char *bytes = facets + row / 3 * FACET_SIZE + ATTRIBUTE_OFFSET;
    return (uint16_t)(bytes[0] | bytes[1] << 8);
}

/* Programs disagree on the order of a colour's channels, so the bits stay as they are. */
static bg_status add_attribute_if_used(const unsigned char *facets, table *out, bg_error *error) {
    bool is_used = false;
    for (uint64_t row = 0; row < out->rows && !is_used; row += 3)
        is_used = attribute_of(facets, row) != 0;
    if (!is_used)
        return BG_OK;
    uint16_t *values = table_add_values(out, "attribute", VALUE_U16, error);
    if (!values)
        return BG_ERROR_MEMORY;
    for (uint64_t row = 0; row < out->rows; row++)
        values[row] = attribute_of(facets, row);
    return BG_OK;
}

bg_status stl_parse_binary(const char *path, source file, const notices *sink, table *vertices,
                           polygons *faces, bg_error *error) {
    TRY(check_size(path, file, sink, error));
    vertices->format = "STL, binary";
    vertices->rows = 3 * promised_facets(file);
    vertices->coordinate_columns = 3;
    for (size_t axis = 0; axis < 3; axis++)
        TRY(add_axis(file.bytes + HEADER_SIZE, axis, vertices, error));
    for (uint64_t row = 0; row < vertices->rows; row++) {
        TRY(polygons_add_corner(faces, row, error));
        if (row % 3 == 2)
            TRY(polygons_close(faces, error));
    }
    return add_attribute_if_used(file.bytes + HEADER_SIZE, vertices, error);
}
