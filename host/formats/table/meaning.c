#include "formats/table/meaning.h"

#include "formats/table/take.h"

#include <math.h>
#include <strings.h>

enum { MOST_CHANNELS = 4, SCANNED_ROWS = 1 << 16, GAUGED_STRETCHES = 4, GAUGED_ROWS = 1024 };

static const struct {
    column_role role;
    const char *names[MOST_CHANNELS];
} USUAL_NAMES[] = {
    {ROLE_COLOUR, {"red", "green", "blue", "alpha"}},
    {ROLE_COLOUR, {"diffuse_red", "diffuse_green", "diffuse_blue"}},
    {ROLE_COLOUR, {"r", "g", "b"}},
    {ROLE_COLOUR, {"rgb"}},
    {ROLE_COLOUR, {"rgba"}},
    {ROLE_COLOUR, {"color"}},
    {ROLE_COLOUR, {"colors"}},
    {ROLE_COLOUR, {"colour"}},
    {ROLE_COLOUR, {"colours"}},
    {ROLE_NORMAL, {"nx", "ny", "nz"}},
    {ROLE_NORMAL, {"normal_x", "normal_y", "normal_z"}},
    {ROLE_NORMAL, {"normals_x", "normals_y", "normals_z"}},
    {ROLE_NORMAL, {"normalx", "normaly", "normalz"}},
    {ROLE_NORMAL, {"normal"}},
    {ROLE_NORMAL, {"normals"}},
};

static column *find_numbers(table *self, const char *name) {
    const column *found = name ? table_find_alike(self, name, &(size_t){0}) : NULL;
    bool fits = found && !found->is_private && !found->is_list && found->type != VALUE_TEXT &&
                found->meaning.role == ROLE_NONE;
    return fits ? self->columns + (found - self->columns) : NULL;
}

static void recognise(table *self, column_role role, const char *const *names) {
    column *found[MOST_CHANNELS] = {0};
    uint32_t count = 0, values = 0;
    for (; count < MOST_CHANNELS && (found[count] = find_numbers(self, names[count])); count++)
        values += found[count]->components;
    bool is_whole = values == 3 || (values == 4 && role == ROLE_COLOUR);
    for (uint32_t part = 0; is_whole && count == (names[1] ? values : 1) && part < count; part++)
        found[part]->meaning = (column_meaning){.role = role, .part = part};
}

void table_recognise_roles(table *self) {
    for (size_t index = 0; index < sizeof USUAL_NAMES / sizeof *USUAL_NAMES; index++)
        if (!table_find_role(self, USUAL_NAMES[index].role))
            recognise(self, USUAL_NAMES[index].role, USUAL_NAMES[index].names);
}

typedef struct channel {
    const column *source;
    uint32_t component;
    double factor; /* of a colour that is rescaled and rounded; otherwise 0 */
} channel;

typedef struct channels {
    channel list[MOST_CHANNELS];
    uint32_t count;
} channels;

/* None unless the first three are there. */
static channels find_channels(const table *from, column_role role) {
    channels found = {0};
    for (const column *next = from->columns; next < from->columns + from->column_count; next++) {
        if (next->meaning.role != role || next->meaning.part != found.count ||
            found.count + next->components > MOST_CHANNELS)
            continue;
        for (uint32_t component = 0; component < next->components; component++)
            found.list[found.count++] = (channel){next, component, 0};
    }
    return found.count >= 3 ? found : (channels){0};
}

static bg_status convert_channel(channel from, row_set rows, value_type type, unsigned char *to,
                                 size_t stride, bg_error *error) {
    table work = {.rows = rows.count};
    bg_status status = table_take_column(from.source, rows, &work, error);
    for (uint64_t row = 0; status == BG_OK && row < rows.count; row++, to += stride) {
        const column *taken = work.columns;
        double value = value_load(
            taken->type,
            taken->data + row * taken->stride + from.component * taken->component_stride, false);
        if (from.factor > 0)
            value = isnan(value) ? 0
                                 : fmin(fmax(floor(value * from.factor + 0.5), 0),
                                        type == VALUE_U8 ? UINT8_MAX : UINT16_MAX);
        value_store(type, value, to);
    }
    table_free(&work);
    return status;
}

static bg_status fetch_channels(const column *source, row_set rows, table *owner, column *out,
                                bg_error *error) {
    const channel *list = source->fetch_state;
    unsigned char *values = table_allocate(owner, rows.count, out->stride);
    if (!values)
        return BG_OUT_OF_MEMORY(error);
    out->data = values;
    for (uint32_t part = 0; part < out->components; part++)
        TRY(convert_channel(list[part], rows, out->type, values + part * out->component_stride,
                            out->stride, error));
    return BG_OK;
}

static bg_status find_brightest(const channels *colour, row_set rows, double *brightest,
                                bg_error *error) {
    double values[GAUGED_ROWS];
    for (const channel *next = colour->list; next < colour->list + 3; next++) {
        TRY(convert_channel(*next, rows, VALUE_F64, (unsigned char *)values, sizeof *values,
                            error));
        for (uint64_t row = 0; row < rows.count; row++)
            *brightest = fmax(*brightest, values[row]);
    }
    return BG_OK;
}

/* The rows are listed, so that a compressed file decodes no more than those. */
bg_status table_gauge_colours(table *self, bg_error *error) {
    channels colour = find_channels(self, ROLE_COLOUR);
    if (!colour.count || colour.list->source->type == VALUE_U8)
        return BG_OK;
    double brightest = 0;
    for (uint64_t stretch = 0; stretch < GAUGED_STRETCHES && brightest <= UINT8_MAX; stretch++) {
        uint64_t list[GAUGED_ROWS], count = 0;
        for (uint64_t row = self->rows * stretch / GAUGED_STRETCHES;
             row < self->rows && count < GAUGED_ROWS; row++)
            list[count++] = row;
        TRY(find_brightest(&colour, (row_set){list, 0, count}, &brightest, error));
    }
    for (const channel *next = colour.list; next < colour.list + colour.count; next++)
        self->columns[next->source - self->columns].meaning.brightest = brightest;
    return BG_OK;
}

typedef struct colour_range {
    double least, greatest;
    bool are_whole, are_bytes_by_257, are_bytes_by_256;
} colour_range;

static bg_status scan_channel(const table *from, channel which, double *block, colour_range *range,
                              bg_error *error) {
    for (uint64_t first = 0; first < from->rows; first += SCANNED_ROWS) {
        row_set rows = {NULL, first,
                        from->rows - first < SCANNED_ROWS ? from->rows - first : SCANNED_ROWS};
        TRY(table_read_range(from, which.source, which.component, rows, block, 1, error));
        for (const double *value = block; value < block + rows.count; value++) {
            range->least = fmin(range->least, *value);
            range->greatest = fmax(range->greatest, *value);
            range->are_whole &= !(*value > floor(*value));
            range->are_bytes_by_257 &= !(fmod(*value, 257) > 0);
            range->are_bytes_by_256 &= !(fmod(*value, 256) > 0);
        }
        table_pass(from, rows);
    }
    return BG_OK;
}

/* The value of full brightness; 0 if these are no colours. Many files hold bytes in wider fields.
 */
static double full_brightness(const colour_range *range, value_type type) {
    if (range->least < 0 || range->greatest > UINT16_MAX)
        return 0;
    if (!value_is_integer(type) && range->greatest <= 1)
        return 1;
    if (!range->are_whole)
        return 0;
    if (range->greatest <= UINT8_MAX)
        return UINT8_MAX;
    return range->are_bytes_by_256 ? UINT8_MAX * 256 : UINT16_MAX;
}

typedef struct recasting {
    channels found; /* none if the role's columns stay */
    const role_style *style;
    column_role role;
    value_type type;
    bool loses_bits;
    double brightest; /* once it is recast */
} recasting;

static bg_status plan_scaling(const table *from, const convention *wanted, table *owner,
                              recasting *self, bg_error *error) {
    value_type type = wanted->colour_bits == 8 ? VALUE_U8 : VALUE_U16;
    if (!wanted->colour_bits || !self->found.count || (self->type == VALUE_U8 && type == VALUE_U8))
        return BG_OK;
    double *block = table_allocate(owner, SCANNED_ROWS, sizeof *block);
    if (!block)
        return BG_OUT_OF_MEMORY(error);
    colour_range range = {0, self->brightest, true, true, true};
    for (uint32_t part = 0; part < 3; part++)
        TRY(scan_channel(from, self->found.list[part], block, &range, error));
    double full = full_brightness(&range, self->type),
           top = type == VALUE_U8 ? UINT8_MAX : UINT16_MAX;
    if (full == 0)
        self->found.count = 0;
    if (full == 0 || (full == 1 && wanted->takes_fractions))
        return BG_OK;
    if (self->found.count == MOST_CHANNELS && self->found.list[3].source->type != self->type)
        self->found.count = 3;
    self->type = type;
    self->brightest = top;
    if (full == 1)
        self->loses_bits = !range.are_whole;
    else
        self->loses_bits = full == UINT16_MAX && type == VALUE_U8 && !range.are_bytes_by_257;
    for (uint32_t part = 0; part < self->found.count; part++)
        self->found.list[part].factor = full > UINT8_MAX && type == VALUE_U16 ? 1 : top / full;
    return BG_OK;
}

static bool is_recast(const recasting *self, const column *candidate) {
    for (uint32_t part = 0; part < self->found.count; part++)
        if (self->found.list[part].source == candidate)
            return true;
    return false;
}

static recasting plan_recasting(const table *from, column_role role, const role_style *style) {
    recasting self = {find_channels(from, role), style, role, VALUE_U8, false, 0};
    const column *first = self.found.list[0].source;
    if (!first || !style->names[0] || (style->only_splits && first->components == 1))
        return (recasting){0};
    self.type = first->type;
    self.brightest = first->meaning.brightest;
    for (uint32_t part = 1; part < 3; part++)
        self.type = self.found.list[part].source->type == self.type ? self.type : VALUE_F64;
    if (self.found.count == MOST_CHANNELS && self.found.list[3].source->type != self.type)
        self.found.count = 3;
    for (uint32_t part = 0; part < self.found.count && style->names[part]; part++) {
        const column *namesake = table_find(from, style->names[part]);
        if (namesake && !is_recast(&self, namesake))
            return (recasting){0};
    }
    return self;
}

static bg_status add_recast(const recasting *self, table *out, bg_error *error) {
    channel *list = table_allocate(out, MOST_CHANNELS, sizeof *list);
    if (!list)
        return BG_OUT_OF_MEMORY(error);
    memcpy(list, self->found.list, sizeof self->found.list);
    bool is_vector = !self->style->names[1];
    for (uint32_t part = 0; part < (is_vector ? 1 : self->found.count); part++) {
        column made = {.type = self->type,
                       .components = is_vector ? self->found.count : 1,
                       .fetch = fetch_channels,
                       .fetch_state = list + part};
        const column *source = list[part].source;
        if (source->components == made.components && source->type == made.type &&
            (list->factor == 0 || list->factor == 1))
            made = *source;
        made.name = is_vector && source->components > 1 ? source->name : self->style->names[part];
        made.meaning =
            (column_meaning){.role = self->role, .part = part, .brightest = self->brightest};
        TRY(table_add_column(out, &made, error));
    }
    return BG_OK;
}

static bg_status add_exact(column original, table *out, bg_error *error) {
    original.name = table_print(out, "%s_exact", original.name);
    original.meaning = (column_meaning){0};
    if (!original.name || !(original.name = table_unused_name(out, original.name, original.name)))
        return BG_OUT_OF_MEMORY(error);
    return table_add_column(out, &original, error);
}

bg_status table_conform(const table *from, const convention *wanted, const char *path,
                        const notices *sink, table *out, bg_error *error) {
    *out = table_view(from);
    recasting colour = plan_recasting(from, ROLE_COLOUR, &wanted->colour);
    recasting normal = plan_recasting(from, ROLE_NORMAL, &wanted->normal);
    TRY(plan_scaling(from, wanted, out, &colour, error));
    if (wanted->narrows_normals && normal.found.count && normal.type != VALUE_F32) {
        notify(sink, "%s: normals are written as float32, which viewers need", path);
        normal.type = VALUE_F32;
    }
    const column *end = from->columns + from->column_count;
    for (const column *next = from->columns; next < end; next++) {
        const recasting *own = is_recast(&colour, next) ? &colour : &normal;
        if (!is_recast(own, next))
            TRY(table_add_column(out, next, error));
        else if (next == own->found.list[0].source)
            TRY(add_recast(own, out, error));
    }
    if (!colour.loses_bits)
        return BG_OK;
    notify(sink,
           "%s: colours are rounded to %u bits; the columns that end in _exact have their values",
           path, wanted->colour_bits);
    for (const column *next = from->columns; next < end; next++)
        if (is_recast(&colour, next))
            TRY(add_exact(*next, out, error));
    return BG_OK;
}

/* 1, 255 or 65,535, as far as `brightest` tells; 0 if it does not. */
static double depth_of(const column *colour) {
    double brightest = colour->meaning.brightest;
    if (brightest > UINT8_MAX)
        return UINT16_MAX;
    if (brightest <= 0)
        return 0;
    return brightest > 1 || value_is_integer(colour->type) ? UINT8_MAX : 1;
}

/* Whether two parts name the role differently, or give colours other types or depths. */
static bool parts_differ(const table *parts, size_t count, column_role role) {
    const column *first = NULL;
    double depth = 0;
    for (const table *part = parts; part < parts + count; part++) {
        const column *own = table_find_role(part, role);
        if (!own)
            continue;
        first = first ? first : own;
        depth = depth > 0 ? depth : depth_of(own);
        bool is_unlike = own->type != first->type || (depth_of(own) > 0 && depth_of(own) != depth);
        if (strcasecmp(own->name, first->name) != 0 || (role == ROLE_COLOUR && is_unlike))
            return true;
    }
    return false;
}

bool tables_need_convention(const table *parts, size_t count, convention *out) {
    *out = (convention){.colour_bits = 16};
    if (parts_differ(parts, count, ROLE_COLOUR))
        out->colour = (role_style){{"red", "green", "blue", "alpha"}, false};
    if (parts_differ(parts, count, ROLE_NORMAL))
        out->normal = (role_style){{"nx", "ny", "nz"}, false};
    return out->colour.names[0] || out->normal.names[0];
}
