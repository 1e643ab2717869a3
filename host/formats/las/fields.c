/* The point formats and extra bytes of the LAS 1.4 specification, under the names of laspy. */
#include "formats/las/fields.h"

typedef struct field_row {
    const char *name; /* NULL ends a group */
    value_type type;
    uint8_t start, shift, bits; /* `start` counts from the start of the group */
} field_row;

static const field_row legacy_core[] = {
    {"intensity", VALUE_U16, 12, 0, 0},
    {"return_number", VALUE_U8, 14, 0, 3},
    {"number_of_returns", VALUE_U8, 14, 3, 3},
    {"scan_direction_flag", VALUE_U8, 14, 6, 1},
    {"edge_of_flight_line", VALUE_U8, 14, 7, 1},
    {"classification", VALUE_U8, 15, 0, 5},
    {"synthetic", VALUE_U8, 15, 5, 1},
    {"key_point", VALUE_U8, 15, 6, 1},
    {"withheld", VALUE_U8, 15, 7, 1},
    {"scan_angle_rank", VALUE_I8, 16, 0, 0},
    {"user_data", VALUE_U8, 17, 0, 0},
    {"point_source_id", VALUE_U16, 18, 0, 0},
    {0},
};

static const field_row extended_core[] = {
    {"intensity", VALUE_U16, 12, 0, 0},
    {"return_number", VALUE_U8, 14, 0, 4},
    {"number_of_returns", VALUE_U8, 14, 4, 4},
    {"synthetic", VALUE_U8, 15, 0, 1},
    {"key_point", VALUE_U8, 15, 1, 1},
    {"withheld", VALUE_U8, 15, 2, 1},
    {"overlap", VALUE_U8, 15, 3, 1},
    {"scanner_channel", VALUE_U8, 15, 4, 2},
    {"scan_direction_flag", VALUE_U8, 15, 6, 1},
    {"edge_of_flight_line", VALUE_U8, 15, 7, 1},
    {"classification", VALUE_U8, 16, 0, 0},
    {"user_data", VALUE_U8, 17, 0, 0},
    {"scan_angle", VALUE_I16, 18, 0, 0},
    {"point_source_id", VALUE_U16, 20, 0, 0},
    {0},
};

static const field_row gps_time[] = {{"gps_time", VALUE_F64, 0, 0, 0}, {0}};

static const field_row colour[] = {
    {"red", VALUE_U16, 0, 0, 0}, {"green", VALUE_U16, 2, 0, 0}, {"blue", VALUE_U16, 4, 0, 0}, {0}};

static const field_row infrared[] = {{"nir", VALUE_U16, 0, 0, 0}, {0}};

static const field_row waveform[] = {
    {"wavepacket_index", VALUE_U8, 0, 0, 0},
    {"wavepacket_offset", VALUE_U64, 1, 0, 0},
    {"wavepacket_size", VALUE_U32, 9, 0, 0},
    {"return_point_wave_location", VALUE_F32, 13, 0, 0},
    {"x_t", VALUE_F32, 17, 0, 0},
    {"y_t", VALUE_F32, 21, 0, 0},
    {"z_t", VALUE_F32, 25, 0, 0},
    {0},
};

/* Each group starts where the one before it ends. */
static const struct {
    uint32_t length;
    const field_row *groups[6];
} formats[LAS_LAST_FORMAT + 1] = {
    {20, {legacy_core}},
    {28, {legacy_core, gps_time}},
    {26, {legacy_core, colour}},
    {34, {legacy_core, gps_time, colour}},
    {57, {legacy_core, gps_time, waveform}},
    {63, {legacy_core, gps_time, colour, waveform}},
    {30, {extended_core, gps_time}},
    {36, {extended_core, gps_time, colour}},
    {38, {extended_core, gps_time, colour, infrared}},
    {59, {extended_core, gps_time, waveform}},
    {67, {extended_core, gps_time, colour, infrared, waveform}},
};

/* Data types 1 to 10. Types 11 to 20 are pairs of them, and 21 to 30 triples. */
enum { EXTRA_TYPES = 10 };
static const value_type extra_types[EXTRA_TYPES] = {VALUE_U8,  VALUE_I8,  VALUE_U16, VALUE_I16,
                                                    VALUE_U32, VALUE_I32, VALUE_U64, VALUE_I64,
                                                    VALUE_F32, VALUE_F64};

size_t las_standard_fields(uint32_t format, const las_grid grids[LAS_AXES],
                           las_field out[LAS_MOST_STANDARD_FIELDS]) {
    static const char *const axis_names[LAS_AXES] = {"x", "y", "z"};
    size_t count = 0;
    for (uint32_t axis = 0; axis < LAS_AXES; axis++)
        out[count++] = (las_field){.name = axis_names[axis],
                                   .type = VALUE_I32,
                                   .components = 1,
                                   .start = 4 * axis,
                                   .is_scaled = true,
                                   .grids = {grids[axis]}};
    uint32_t group_start = 0;
    for (const field_row *const *group = formats[format].groups; *group; group++) {
        for (const field_row *row = *group; row->name; row++)
            out[count++] = (las_field){.name = row->name,
                                       .type = row->type,
                                       .components = 1,
                                       .start = group_start + row->start,
                                       .shift = row->shift,
                                       .bits = row->bits};
        group_start = out[count - 1].start + las_field_size(&out[count - 1]);
    }
    return count;
}

uint32_t las_standard_length(uint32_t format) {
    return formats[format].length;
}

bool las_has_waveforms(uint32_t format) {
    return format == 4 || format == 5 || format == 9 || format == 10;
}

bool las_parse_descriptor(const unsigned char *descriptor, las_field *out) {
    uint32_t code = descriptor[LAS_EXTRA_AT_TYPE], options = descriptor[LAS_EXTRA_AT_OPTIONS];
    /* Type 0 is bytes of no stated type, and its options are their number. */
    *out = (las_field){.type = VALUE_U8, .components = options, .descriptor = descriptor};
    if (code == 0 || code > LAS_AXES * EXTRA_TYPES)
        return code == 0;
    out->type = extra_types[(code - 1) % EXTRA_TYPES];
    out->components = (code - 1) / EXTRA_TYPES + 1;
    out->is_scaled = options & (LAS_EXTRA_HAS_SCALE | LAS_EXTRA_HAS_OFFSET);
    for (size_t part = 0; part < out->components; part++) {
        out->grids[part] = (las_grid){1, 0};
        if (options & LAS_EXTRA_HAS_SCALE)
            out->grids[part].scale = las_get_double(descriptor + LAS_EXTRA_AT_SCALES + 8 * part);
        if (options & LAS_EXTRA_HAS_OFFSET)
            out->grids[part].offset = las_get_double(descriptor + LAS_EXTRA_AT_OFFSETS + 8 * part);
    }
    return true;
}

void las_make_descriptor(const las_field *field, unsigned char out[LAS_DESCRIPTOR_SIZE]) {
    memset(out, 0, LAS_DESCRIPTOR_SIZE);
    las_put_text(out + LAS_EXTRA_AT_NAME, LAS_NAME_SIZE, field->name);
    if (field->components > 1) {
        out[LAS_EXTRA_AT_OPTIONS] = (unsigned char)field->components;
        return;
    }
    for (int index = 0; index < EXTRA_TYPES; index++)
        if (extra_types[index] == field->type)
            out[LAS_EXTRA_AT_TYPE] = (unsigned char)(index + 1);
}
