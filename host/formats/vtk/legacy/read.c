/* The sections of a legacy file, after "VTK File Formats" in the VTK User's Guide. */
#include "formats/vtk/vtk.h"

#include "formats/values/words.h"
#include "formats/vtk/ghosts.h"
#include "formats/vtk/legacy/cells.h"

#include <inttypes.h>
#include <string.h>

/* What the arrays that come next describe. */
typedef enum subject { ABOUT_DATA_SET, ABOUT_POINTS, ABOUT_CELLS } subject;

/* The kinds of array that can give a column a role. */
typedef enum attribute { PLAIN, SCALARS, COLOURS, NORMALS } attribute;

typedef struct legacy_reader {
    legacy_scanner scanner;
    subject subject;
    uint64_t tuples; /* as the last POINT_DATA or CELL_DATA says */
    bool lacks_cell_types;
    bool has_scalars, has_normals; /* the first of each kind of point data is the active one */
    unsigned char *ghosts;
    vtk_cells cells;
    vtk_surface surface;
} legacy_reader;

typedef struct section section;
struct section {
    const char *keyword;
    bg_status (*read)(legacy_reader *self, const section *kind);
    uint64_t components; /* of an attribute; zero if its heading gives them */
    vtk_list list;       /* of cells */
};

static bool has_points(const legacy_reader *self) {
    return self->scanner.file.table->column_count > 0;
}

/* NULL if the array can be a column. */
static const char *reason_to_skip(const legacy_reader *self, legacy_array array) {
    if (self->subject != ABOUT_POINTS)
        return self->subject == ABOUT_CELLS ? "it is cell data" : "it describes the whole data set";
    if (array.tuples != self->tuples)
        return "it does not have one tuple a point";
    return array.type.value == VALUE_TEXT && array.components > 1 ? "it has several strings a point"
                                                                  : NULL;
}

static bg_status take_ghosts(legacy_reader *self, legacy_array array) {
    vtk_values marks;
    if (self->subject == ABOUT_CELLS)
        return legacy_take_numbers(&self->scanner, array,
                                   self->surface.faces ? &self->cells.ghosts : NULL);
    TRY(legacy_take_numbers(&self->scanner, array, &marks));
    return vtk_mark_ghost_points(&self->scanner.file, &marks, 0, &self->ghosts);
}

static column_role find_role(legacy_reader *self, attribute kind, const column *values) {
    bool is_active = false;
    if (kind == NORMALS) {
        is_active = !self->has_normals;
        self->has_normals = true;
        return is_active && vtk_fits_normals(values) ? ROLE_NORMAL : ROLE_NONE;
    }
    if (kind == SCALARS || kind == COLOURS) {
        is_active = !self->has_scalars;
        self->has_scalars = true;
    }
    if (kind == COLOURS && (values->components == 3 || values->components == 4))
        return ROLE_COLOUR;
    return is_active && vtk_fits_colours(values) ? ROLE_COLOUR : ROLE_NONE;
}

static bg_status take_array(legacy_reader *self, legacy_array array, attribute kind) {
    const vtk_file *file = &self->scanner.file;
    const char *reason = reason_to_skip(self, array);
    if (kind != COLOURS && (!reason || self->subject == ABOUT_CELLS) &&
        vtk_is_ghost_array(array.name, array.type.value, array.components))
        return take_ghosts(self, array);
    column values;
    TRY((kind == COLOURS ? legacy_take_colours : legacy_take_values)(&self->scanner, array,
                                                                     reason ? NULL : &values));
    if (reason) {
        notify(file->notices, "%s: array \"%s\" is not read, because %s", file->path, array.name,
               reason);
        return BG_OK;
    }
    values.meaning.role = find_role(self, kind, &values);
    return vtk_add_array(file, values);
}

static bg_status read_points(legacy_reader *self, const section *kind) {
    legacy_scanner *scanner = &self->scanner;
    legacy_array array = {.name = kind->keyword, .components = VTK_AXES};
    column points;
    if (has_points(self))
        return LEGACY_FAIL(scanner, "there is a second POINTS section");
    TRY(legacy_take_count(scanner, "the number of points", &array.tuples));
    TRY(legacy_take_type(scanner, &array.type));
    if (array.type.value == VALUE_TEXT)
        return LEGACY_FAIL(scanner, "the points are strings, not numbers");
    TRY(legacy_take_values(scanner, array, &points));
    scanner->file.table->rows = array.tuples;
    return vtk_add_points(&scanner->file, &points);
}

static bg_status skip_dimensions(legacy_reader *self, const section *kind) {
    uint64_t size;
    for (uint64_t axis = 0; axis < kind->components; axis++)
        TRY(legacy_take_count(&self->scanner, "a dimension", &size));
    return BG_OK;
}

static bg_status read_cells(legacy_reader *self, const section *kind) {
    vtk_cell_list *list = &self->cells.lists[kind->list];
    bool keep = self->surface.faces && kind->list >= VTK_POLYGONS;
    if (keep && list->count)
        return LEGACY_FAIL(&self->scanner, "there is a second %s section", kind->keyword);
    TRY(legacy_take_cells(&self->scanner, kind->keyword, keep, list));
    self->lacks_cell_types = list->count && kind->list == VTK_MIXED;
    return BG_OK;
}

static bg_status read_cell_types(legacy_reader *self, const section *kind) {
    self->lacks_cell_types = false;
    return legacy_take_cell_types(&self->scanner, &self->cells.lists[kind->list].types);
}

static bg_status start_data(legacy_reader *self, const section *kind) {
    uint64_t points = self->scanner.file.table->rows;
    self->subject = strcmp(kind->keyword, "POINT_DATA") == 0 ? ABOUT_POINTS : ABOUT_CELLS;
    TRY(legacy_take_count(&self->scanner, "a count", &self->tuples));
    if (self->subject == ABOUT_POINTS && !has_points(self))
        return LEGACY_FAIL(&self->scanner, "there are no POINTS before POINT_DATA");
    if (self->subject == ABOUT_POINTS && self->tuples != points)
        return LEGACY_FAIL(&self->scanner,
                           "POINT_DATA is for %" PRIu64 " points, but there are %" PRIu64,
                           self->tuples, points);
    return BG_OK;
}

static bg_status start_attribute(legacy_reader *self, const section *kind, legacy_array *out) {
    *out = (legacy_array){.tuples = self->tuples, .components = kind->components};
    if (self->subject == ABOUT_DATA_SET)
        return LEGACY_FAIL(&self->scanner, "%s comes before POINT_DATA or CELL_DATA",
                           kind->keyword);
    TRY(legacy_take_name(&self->scanner, &out->name));
    return kind->components
               ? BG_OK
               : legacy_take_count(&self->scanner, "the number of components", &out->components);
}

static bg_status read_attribute(legacy_reader *self, const section *kind) {
    legacy_array array;
    TRY(start_attribute(self, kind, &array));
    TRY(legacy_take_type(&self->scanner, &array.type));
    return take_array(self, array, strcmp(kind->keyword, "NORMALS") == 0 ? NORMALS : PLAIN);
}

static bool line_has_count(legacy_scanner ahead) {
    span line = legacy_take_line(&ahead), word = span_take_word(&line);
    return word.begin < word.end && !span_is(word, "LOOKUP_TABLE");
}

/* The format requires the LOOKUP_TABLE line, but some programs leave it out. */
static bg_status read_scalars(legacy_reader *self, const section *kind) {
    legacy_scanner *scanner = &self->scanner;
    legacy_array array;
    span table_name;
    TRY(start_attribute(self, kind, &array));
    TRY(legacy_take_type(scanner, &array.type));
    if (line_has_count(*scanner))
        TRY(legacy_take_count(scanner, "the number of components", &array.components));
    legacy_scanner ahead = *scanner;
    span word = span_take_word(&ahead.rest);
    size_t length = span_length(word);
    if (length && word.end == scanner->rest.end && strncmp(word.begin, "LOOKUP_TABLE", length) == 0)
        return LEGACY_FAIL(&ahead, "the file is cut short, before the values of \"%s\"",
                           array.name);
    if (legacy_accept(scanner, "LOOKUP_TABLE"))
        TRY(legacy_take_word(scanner, "the name of a lookup table", &table_name));
    return take_array(self, array, SCALARS);
}

static bg_status read_colours(legacy_reader *self, const section *kind) {
    legacy_array array;
    TRY(start_attribute(self, kind, &array));
    return take_array(self, array, COLOURS);
}

static bg_status skip_lookup_table(legacy_reader *self, const section *kind) {
    legacy_array array = {.components = kind->components};
    TRY(legacy_take_name(&self->scanner, &array.name));
    TRY(legacy_take_count(&self->scanner, "the number of colours", &array.tuples));
    notify(self->scanner.file.notices, "%s: the colours of lookup table \"%s\" are not read",
           self->scanner.file.path, array.name);
    return legacy_take_colours(&self->scanner, array, NULL);
}

static bg_status read_field(legacy_reader *self, const section *kind) {
    legacy_scanner *scanner = &self->scanner;
    span field_name;
    uint64_t count;
    (void)kind;
    TRY(legacy_take_word(scanner, "the name of the field", &field_name));
    TRY(legacy_take_count(scanner, "the number of arrays", &count));
    for (uint64_t index = 0; index < count; index++) {
        legacy_array array;
        if (legacy_accept(scanner, "NULL_ARRAY"))
            continue;
        TRY(legacy_take_name(scanner, &array.name));
        TRY(legacy_take_count(scanner, "the number of components", &array.components));
        TRY(legacy_take_count(scanner, "the number of tuples", &array.tuples));
        TRY(legacy_take_type(scanner, &array.type));
        TRY(take_array(self, array, PLAIN));
    }
    return BG_OK;
}

static const section sections[] = {
    {"POINTS", read_points, .components = 0},
    {"DIMENSIONS", skip_dimensions, .components = VTK_AXES},
    {"VERTICES", read_cells, .list = VTK_VERTICES},
    {"LINES", read_cells, .list = VTK_LINES},
    {"POLYGONS", read_cells, .list = VTK_POLYGONS},
    {"TRIANGLE_STRIPS", read_cells, .list = VTK_STRIPS},
    {"CELLS", read_cells, .list = VTK_MIXED},
    {"CELL_TYPES", read_cell_types, .list = VTK_MIXED},
    {"POINT_DATA", start_data, .components = 0},
    {"CELL_DATA", start_data, .components = 0},
    {"SCALARS", read_scalars, .components = 1},
    {"COLOR_SCALARS", read_colours, .components = 0},
    {"LOOKUP_TABLE", skip_lookup_table, .components = 4},
    {"VECTORS", read_attribute, .components = 3},
    {"NORMALS", read_attribute, .components = 3},
    {"TEXTURE_COORDINATES", read_attribute, .components = 0},
    {"TENSORS", read_attribute, .components = 9},
    {"TENSORS6", read_attribute, .components = 6},
    {"GLOBAL_IDS", read_attribute, .components = 1},
    {"PEDIGREE_IDS", read_attribute, .components = 1},
    {"EDGE_FLAGS", read_attribute, .components = 1},
    {"FIELD", read_field, .components = 0},
    {0},
};

static bg_status read_sections(legacy_reader *self) {
    for (;;) {
        span word = span_take_word(&self->scanner.rest);
        if (word.begin == word.end)
            return BG_OK;
        const section *kind = sections;
        while (kind->keyword && !span_is(word, kind->keyword))
            kind++;
        if (!kind->keyword)
            return LEGACY_FAIL(&self->scanner,
                               "expected a keyword, but found \"%s\"; check the count of the "
                               "section before it",
                               vtk_quoted(word).text);
        TRY(kind->read(self, kind));
    }
}

static char find_line_end(span text) {
    for (const char *next = text.begin; next + 1 < text.end && *next != '\n'; next++)
        if (next[0] == '\r' && next[1] != '\n' && next[1] != '\r')
            return '\r';
    return '\n';
}

static bg_status read_heading(legacy_scanner *scanner) {
    span kind;
    if (!legacy_accept(scanner, "#") || !legacy_accept(scanner, "vtk"))
        return LEGACY_FAIL(scanner, "a legacy VTK file starts with \"# vtk DataFile Version\"; if "
                                    "this one is XML, name it .vtu or .vtp");
    scanner->line_end = find_line_end(scanner->rest);
    legacy_take_line(scanner);
    legacy_take_line(scanner); /* the title */
    bool binary = legacy_accept(scanner, "BINARY");
    if (!binary && !legacy_accept(scanner, "ASCII"))
        return LEGACY_FAIL(scanner, "expected ASCII or BINARY after the title");
    if (!legacy_accept(scanner, "DATASET"))
        return LEGACY_FAIL(scanner, "expected DATASET on the next line");
    TRY(legacy_take_word(scanner, "the kind of data set", &kind));
    if (!span_is(kind, "POLYDATA") && !span_is(kind, "UNSTRUCTURED_GRID") &&
        !span_is(kind, "STRUCTURED_GRID"))
        return LEGACY_FAIL(scanner,
                           "DATASET %s does not list its points; save it as POLYDATA, "
                           "UNSTRUCTURED_GRID or STRUCTURED_GRID",
                           vtk_quoted(kind).text);
    scanner->binary = binary;
    return BG_OK;
}

static bg_status use_cells(legacy_reader *self) {
    const vtk_file *file = &self->scanner.file;
    const vtk_cell_list *grid = &self->cells.lists[VTK_MIXED];
    if (self->surface.faces && grid->types.count != grid->count)
        return BG_FAIL(file->error, BG_ERROR_DATA,
                       "%s: CELL_TYPES is for %" PRIu64 " cells, but there are %" PRIu64,
                       file->path, grid->types.count, grid->count);
    self->cells.point_count = file->table->rows;
    TRY(vtk_add_cells(file, &self->cells, &self->surface));
    return vtk_report_cells(file, &self->surface);
}

bg_status vtk_legacy_parse(const char *path, const read_options *options, table *vertices,
                           polygons *faces, bg_error *error) {
    legacy_reader reader = {.scanner.file = {path, &options->notices, vertices, error},
                            .surface.faces = faces};
    legacy_scanner *scanner = &reader.scanner;
    TRY(vtk_open(&scanner->file, &scanner->whole));
    scanner->rest = scanner->whole;
    TRY(read_heading(scanner));
    vertices->format = scanner->binary ? "VTK legacy, binary" : "VTK legacy, ASCII";
    TRY(read_sections(&reader));
    if (!has_points(&reader) || reader.lacks_cell_types)
        return LEGACY_FAIL(scanner, "the file is cut short, before %s",
                           has_points(&reader) ? "CELL_TYPES" : "POINTS");
    return use_cells(&reader);
}

bg_status vtk_legacy_read(const char *path, const read_options *options, table *out,
                          bg_error *error) {
    return vtk_legacy_parse(path, options, out, NULL, error);
}
