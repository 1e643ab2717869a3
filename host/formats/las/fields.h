/* The fields of a point record: where they are, and how their values are stored. */
#ifndef BG_FORMATS_LAS_FIELDS_H
#define BG_FORMATS_LAS_FIELDS_H

#include "formats/las/bytes.h"
#include "formats/table/table.h"

enum { LAS_LAST_FORMAT = 10, LAS_FIRST_EXTENDED_FORMAT = 6, LAS_MOST_STANDARD_FIELDS = 32 };

/* A value is `stored * scale + offset`. */
typedef struct las_grid {
    double scale, offset;
} las_grid;

typedef struct las_field {
    const char *name;
    value_type type; /* as stored */
    uint32_t components;
    uint32_t start;      /* byte in the record */
    uint8_t shift, bits; /* of a part of one byte; otherwise zero */
    bool is_scaled;
    las_grid grids[LAS_AXES];        /* for each component, if it is scaled */
    const unsigned char *descriptor; /* of extra bytes that a file describes; otherwise NULL */
} las_field;

static inline uint32_t las_field_size(const las_field *field) {
    return field->components * (uint32_t)value_size(field->type);
}

/* The type of the column that shows a field. */
static inline value_type las_column_type(const las_field *field) {
    return field->is_scaled ? VALUE_F64 : field->type;
}

/* Lists the fields of a point format, with x, y and z first, and returns how many there are. */
size_t las_standard_fields(uint32_t format, const las_grid grids[LAS_AXES],
                           las_field out[LAS_MOST_STANDARD_FIELDS]);

/* The length of a record without extra bytes. */
uint32_t las_standard_length(uint32_t format);

bool las_has_waveforms(uint32_t format);

/* Fills all of `out` but the name and the start. False if the data type is a reserved one. */
bool las_parse_descriptor(const unsigned char *descriptor, las_field *out);

/* Describes an unscaled number, or up to 255 bytes of no stated type. */
void las_make_descriptor(const las_field *field, unsigned char out[LAS_DESCRIPTOR_SIZE]);

/* One component of a field, unpacked or scaled. */
double las_decode(const las_field *field, uint32_t component, const unsigned char *record);

/* Stores a row of a numeric column of the field's shape in a record where the field is still zero.
 * Returns whether it reads back as the same value; what is out of range stays zero. */
bool las_encode(const las_field *field, const column *values, uint64_t row, unsigned char *record);

/* Whether the field can hold each of the first `rows` values exactly. */
bool las_field_holds(const las_field *field, const column *values, uint64_t rows);

#endif
