#include "formats/vtk/xml/outline.h"

#include "formats/values/number.h"
#include "formats/values/utf8.h"
#include "formats/values/value.h"
#include "formats/values/words.h"
#include "formats/vtk/ghosts.h"

#include <expat.h>
#include <inttypes.h>

enum { BYTES_PER_PARSE = 1 << 18 };

/* Each stays mapped, and Linux allows a process 65,530 mappings. */
enum { MOST_SOURCES = 50000 };

/* The depths of <VTKFile>, <UnstructuredGrid>, <Piece>, <PointData> and <DataArray>. */
enum { DEPTH_FILE = 1, DEPTH_DATA_SET, DEPTH_PIECE, DEPTH_GROUP, DEPTH_ARRAY };

typedef enum group {
    IN_OTHER,
    IN_POINTS,
    IN_POINT_DATA,
    IN_CELLS,
    IN_CELL_DATA,
    IN_FIELD_DATA
} group;

static const struct {
    const char *element, *count;
} list_names[VTK_LISTS] = {[VTK_VERTICES] = {"Verts", "NumberOfVerts"},
                           [VTK_LINES] = {"Lines", "NumberOfLines"},
                           [VTK_POLYGONS] = {"Polys", "NumberOfPolys"},
                           [VTK_STRIPS] = {"Strips", "NumberOfStrips"},
                           [VTK_MIXED] = {"Cells", "NumberOfCells"}};

typedef struct outliner {
    const vtk_file *file;
    xml_outline *out;
    XML_Parser parser;
    bg_status status;
    bool stopped;
    uint64_t depth;
    group group;
    vtk_list list; /* if the group is IN_CELLS */
    uint64_t piece_rows;
    bool wants_faces, is_grid, piece_has_points;
    xml_piece *piece; /* the last one */
    xml_array *open_array, **last_link;
} outliner;

static void BG_PRINTF(2, 3) set_error(const outliner *self, const char *format, ...) {
    bg_error cause;
    va_list arguments;
    va_start(arguments, format);
    bg_set_error_list(&cause, BG_ERROR_DATA, format, arguments);
    va_end(arguments);
    bg_set_error(self->file->error, BG_ERROR_DATA, "%s line %" PRIu64 ": %s", self->file->path,
                 (uint64_t)XML_GetCurrentLineNumber(self->parser), cause.message);
}
#define REFUSE(self, ...) (set_error(self, __VA_ARGS__), BG_ERROR_DATA)

static span text_of(const char *string) {
    return (span){string, string + strlen(string)};
}

static bool is(const char *string, const char *word) {
    return span_is(text_of(string), word);
}

/* An empty attribute counts as absent. */
static const char *attribute(const char **attributes, const char *name, const char *fallback) {
    for (; attributes[0]; attributes += 2)
        if (strcmp(attributes[0], name) == 0 && attributes[1][0])
            return attributes[1];
    return fallback;
}

static bg_status read_count(const outliner *self, const char **attributes, const char *name,
                            const char *fallback, uint64_t *out) {
    const char *value = attribute(attributes, name, fallback);
    span rest = text_of(value), word = span_take_word(&rest);
    if (number_parse_uint64(word.begin, span_length(word), out) != NUMBER_OK ||
        span_length(span_take_word(&rest)))
        return REFUSE(self, "%s is \"%s\", which is not a count", name, value);
    return BG_OK;
}

/* The markup or text that the parser is reporting, as it is in the file. */
static span current_text(const outliner *self) {
    const char *begin = self->out->whole.begin + XML_GetCurrentByteIndex(self->parser);
    return (span){begin, begin + XML_GetCurrentByteCount(self->parser)};
}

static bg_status read_kind(outliner *self, const char *kind) {
    static const struct {
        const char *name, *format;
        bool is_grid, is_parallel;
    } kinds[] = {{"PolyData", "VTK XML, PolyData", false, false},
                 {"UnstructuredGrid", "VTK XML, UnstructuredGrid", true, false},
                 {"PPolyData", "VTK XML, parallel PolyData", false, true},
                 {"PUnstructuredGrid", "VTK XML, parallel UnstructuredGrid", true, true}};
    for (size_t index = 0; index < sizeof kinds / sizeof *kinds; index++) {
        if (!is(kind, kinds[index].name))
            continue;
        self->file->table->format = kinds[index].format;
        self->is_grid = kinds[index].is_grid;
        self->out->is_parallel = kinds[index].is_parallel;
        return BG_OK;
    }
    return REFUSE(self, "the type is \"%s\"; save it as UnstructuredGrid or PolyData", kind);
}

static bg_status start_file(outliner *self, const char *element, const char **attributes) {
    const char *order = attribute(attributes, "byte_order", "LittleEndian");
    const char *header = attribute(attributes, "header_type", "UInt32");
    const char *compressor = attribute(attributes, "compressor", NULL);
    if (!is(element, "VTKFile"))
        return REFUSE(self, "the outermost element is <%s>, not <VTKFile>", element);
    TRY(read_kind(self, attribute(attributes, "type", "")));
    if (!is(order, "LittleEndian") && !is(order, "BigEndian"))
        return REFUSE(self, "byte_order is \"%s\", not LittleEndian or BigEndian", order);
    if (!is(header, "UInt32") && !is(header, "UInt64"))
        return REFUSE(self, "header_type is \"%s\", not UInt32 or UInt64", header);
    self->out->swapped = is(order, "BigEndian") != HOST_IS_BIG_ENDIAN;
    self->out->header_type = is(header, "UInt64") ? VALUE_U64 : VALUE_U32;
    self->out->compressed = compressor != NULL;
    if (!compressor || is(compressor, "vtkZLibDataCompressor"))
        return BG_OK;
    self->out->unknown_compressor = table_print(self->file->table, "%s", compressor);
    return self->out->unknown_compressor ? BG_OK : BG_OUT_OF_MEMORY(self->file->error);
}

/* The last place in `text` at which `tag` starts, or NULL. */
static const char *find_last(span text, const char *tag) {
    size_t length = strlen(tag);
    for (size_t end = span_length(text); end >= length; end--)
        if (text.begin[end - length] == '<' && memcmp(text.begin + end - length, tag, length) == 0)
            return text.begin + end - length;
    return NULL;
}

/* Raw data is no XML, so parsing ends here and the closing tags are looked for from the end. */
static bg_status start_appended(outliner *self, const char **attributes) {
    const char *encoding = attribute(attributes, "encoding", "base64");
    if (!is(encoding, "raw") && !is(encoding, "base64"))
        return REFUSE(self, "the appended data has the encoding \"%s\", not raw or base64",
                      encoding);
    span data = {current_text(self).end, self->out->whole.end};
    data.end = find_last(data, "</VTKFile>");
    if (!data.end)
        return REFUSE(self, "the file is cut short in the appended data: </VTKFile> is missing");
    const char *closing = find_last(data, "</AppendedData>");
    data.end = closing ? closing : data.end;
    while (data.begin < data.end && is_white_space(*data.begin))
        data.begin++;
    if (data.begin < data.end && *data.begin == '_')
        self->out->appended = (span){data.begin + 1, data.end};
    self->out->appended_is_raw = is(encoding, "raw");
    self->stopped = true;
    return BG_OK;
}

/* Sets `*out` to a copy of the attribute, unless that is absent or `*out` is already set. */
static bg_status keep_first(const outliner *self, const char **attributes, const char *name,
                            const char **out) {
    const char *value = attribute(attributes, name, NULL);
    if (!value || *out)
        return BG_OK;
    *out = table_print(self->file->table, "%s", value);
    return *out ? BG_OK : BG_OUT_OF_MEMORY(self->file->error);
}

static bg_status note_active(const outliner *self, const char **attributes) {
    TRY(keep_first(self, attributes, "Normals", &self->out->normals));
    return keep_first(self, attributes, "Scalars", &self->out->scalars);
}

static bg_status append_piece(outliner *self) {
    xml_piece *piece = vtk_allocate(self->file, 1, sizeof *piece);
    if (!piece)
        return BG_ERROR_MEMORY;
    *piece = (xml_piece){.line = XML_GetCurrentLineNumber(self->parser), .rows = self->piece_rows};
    *(self->piece ? &self->piece->next : &self->out->pieces) = piece;
    self->piece = piece;
    return BG_OK;
}

/* As in VTK, a piece that names no file is empty. */
static bg_status start_in_parallel(outliner *self, const char *element, const char **attributes) {
    if (is(element, "PPointData"))
        return note_active(self, attributes);
    if (!is(element, "Piece") || !attribute(attributes, "Source", NULL))
        return BG_OK;
    if (++self->out->source_count > MOST_SOURCES)
        return REFUSE(self, "there are too many pieces; the limit is %d", MOST_SOURCES);
    TRY(append_piece(self));
    return keep_first(self, attributes, "Source", &self->piece->source);
}

static bg_status start_piece(outliner *self, const char **attributes) {
    TRY(read_count(self, attributes, "NumberOfPoints", "", &self->piece_rows));
    if (self->piece_rows > INT64_MAX - self->out->rows)
        return REFUSE(self, "NumberOfPoints is more than any file can hold");
    TRY(append_piece(self));
    for (vtk_list kind = VTK_VERTICES; kind <= VTK_MIXED; kind++)
        if (self->is_grid == (kind == VTK_MIXED) && (self->wants_faces || kind != VTK_VERTICES))
            TRY(read_count(self, attributes, list_names[kind].count, "0",
                           &self->piece->lists[kind].count));
    self->piece_has_points = false;
    self->out->rows += self->piece_rows;
    self->out->piece_count += self->piece_rows > 0;
    return BG_OK;
}

static bg_status describe_array(const outliner *self, const char **attributes, xml_array *out) {
    const char *type = attribute(attributes, "type", "");
    const char *format = attribute(attributes, "format", "ascii");
    uint64_t components;
    if (!vtk_find_xml_type(text_of(type), &out->type))
        return REFUSE(self, "array \"%s\" has the unknown type \"%s\"", out->name, type);
    TRY(read_count(self, attributes, "NumberOfComponents", "1", &components));
    if (!components || components > INT32_MAX)
        return REFUSE(self, "array \"%s\" cannot have %" PRIu64 " components", out->name,
                      components);
    if (out->is_points && (components != VTK_AXES || out->type.value == VALUE_TEXT))
        return REFUSE(self, "the points must be numbers with NumberOfComponents=\"3\"");
    out->components = (uint32_t)components;
    if (is(format, "appended")) {
        out->format = XML_FORMAT_APPENDED;
        return read_count(self, attributes, "offset", "", &out->offset);
    }
    if (!is(format, "ascii") && !is(format, "binary"))
        return REFUSE(self, "array \"%s\" has the unknown format \"%s\"", out->name, format);
    out->format = is(format, "ascii") ? XML_FORMAT_ASCII : XML_FORMAT_INLINE;
    return BG_OK;
}

/* Makes `open_array` a new array, whose text is yet to come. */
static bg_status open_array(outliner *self, const char *name) {
    xml_array *array = vtk_allocate(self->file, 1, sizeof *array);
    name = table_print(self->file->table, "%s", name);
    if (!array || !name)
        return BG_OUT_OF_MEMORY(self->file->error);
    const char *content = current_text(self).end;
    *array = (xml_array){.name = name,
                         .text = {content, content},
                         .line = XML_GetCurrentLineNumber(self->parser),
                         .piece = self->out->piece_count - 1,
                         .first_row = self->out->rows - self->piece_rows,
                         .rows = self->piece_rows,
                         .is_points = self->group == IN_POINTS,
                         .is_about_cells = self->group == IN_CELLS || self->group == IN_CELL_DATA};
    self->open_array = array;
    return BG_OK;
}

static bg_status start_point_array(outliner *self, const char **attributes) {
    bool is_points = self->group == IN_POINTS;
    if (is_points && self->piece_has_points)
        return REFUSE(self, "the piece has a second array of points");
    self->piece_has_points |= is_points;
    TRY(open_array(self, is_points ? "Points" : attribute(attributes, "Name", "")));
    *self->last_link = self->open_array;
    self->last_link = &self->open_array->next;
    return describe_array(self, attributes, self->open_array);
}

/* Where the piece keeps an array of this name in the current group; NULL if it needs none. */
static const xml_array **find_cell_slot(const outliner *self, const char *name) {
    xml_cell_list *list = &self->piece->lists[self->list];
    if (self->group == IN_CELLS && is(name, "types"))
        return &list->types;
    if (!self->wants_faces)
        return NULL;
    if (self->group == IN_CELL_DATA)
        return &self->piece->ghost_cells;
    if (is(name, "offsets"))
        return &list->offsets;
    return is(name, "connectivity") ? &list->connectivity : NULL;
}

/* A faulty description is an error only if faces are wanted. */
static bg_status start_cell_array(outliner *self, const char *name, const char **attributes) {
    const xml_array **slot = self->piece_rows ? find_cell_slot(self, name) : NULL;
    if (!slot)
        return BG_OK;
    TRY(open_array(self, name));
    outliner describer = *self;
    vtk_file silent = {.path = self->file->path};
    if (!self->wants_faces)
        describer.file = &silent;
    bg_status status = describe_array(&describer, attributes, self->open_array);
    if (status == BG_OK)
        *slot = self->open_array;
    return self->wants_faces ? status : BG_OK;
}

static bg_status start_in_group(outliner *self, const char **attributes) {
    const char *name = attribute(attributes, "Name", "");
    if (self->group == IN_POINTS || self->group == IN_POINT_DATA)
        return self->piece_rows ? start_point_array(self, attributes) : BG_OK;
    if (self->group == IN_CELLS ||
        (self->group == IN_CELL_DATA && vtk_is_ghost_array(name, VALUE_U8, 1)))
        return start_cell_array(self, name, attributes);
    if (self->group == IN_FIELD_DATA ||
        (self->group == IN_CELL_DATA && self->out->piece_count == 1))
        notify(self->file->notices, "%s: array \"%s\" is not read, because %s", self->file->path,
               name,
               self->group == IN_CELL_DATA ? "it is cell data" : "it describes the whole data set");
    return BG_OK;
}

static group group_named(const char *element, vtk_list *list) {
    for (vtk_list kind = VTK_VERTICES; kind <= VTK_MIXED; kind++) {
        if (is(element, list_names[kind].element)) {
            *list = kind;
            return IN_CELLS;
        }
    }
    if (is(element, "Points"))
        return IN_POINTS;
    if (is(element, "PointData"))
        return IN_POINT_DATA;
    if (is(element, "CellData"))
        return IN_CELL_DATA;
    return is(element, "FieldData") ? IN_FIELD_DATA : IN_OTHER;
}

static bg_status start_element(outliner *self, const char *element, const char **attributes) {
    if (self->depth == DEPTH_FILE)
        return start_file(self, element, attributes);
    if (self->depth == DEPTH_DATA_SET && is(element, "AppendedData"))
        return start_appended(self, attributes);
    if (self->out->is_parallel)
        return self->depth == DEPTH_PIECE ? start_in_parallel(self, element, attributes) : BG_OK;
    if (self->depth <= DEPTH_ARRAY && (is(element, "DataArray") || is(element, "Array")))
        return start_in_group(self, attributes);
    if (self->depth > DEPTH_GROUP)
        return BG_OK;
    self->group = group_named(element, &self->list);
    if (self->group == IN_POINT_DATA && self->piece_rows)
        return note_active(self, attributes);
    return self->depth == DEPTH_PIECE && is(element, "Piece") ? start_piece(self, attributes)
                                                              : BG_OK;
}

static void conclude(outliner *self, bg_status status) {
    self->status = status;
    self->stopped |= status != BG_OK;
    if (self->stopped)
        XML_StopParser(self->parser, XML_FALSE);
}

static void on_start(void *user, const char *element, const char **attributes) {
    outliner *self = user;
    self->depth++;
    if (!self->stopped)
        conclude(self, start_element(self, element, attributes));
}

static void on_end(void *user, const char *element) {
    outliner *self = user;
    (void)element;
    if (self->depth <= DEPTH_ARRAY)
        self->open_array = NULL;
    if (self->depth-- != DEPTH_PIECE || self->stopped)
        return;
    if (self->piece_rows && !self->piece_has_points)
        conclude(self, REFUSE(self, "the piece that ends here has no <Points>"));
    self->piece_rows = 0;
}

/* Only notes where the values are. Elements such as <InformationKey> may precede or follow them. */
static void on_text(void *user, const char *text, int length) {
    outliner *self = user;
    span rest = {text, text + length};
    while (rest.begin < rest.end && is_white_space(*rest.begin))
        rest.begin++;
    if (!self->open_array || self->depth > DEPTH_ARRAY || rest.begin == rest.end)
        return;
    span *values = &self->open_array->text, current = current_text(self);
    *values = (span){values->begin == values->end ? current.begin : values->begin, current.end};
}

/* Entities can only be declared here, so none is ever expanded. */
static void on_doctype(void *user, const char *name, const char *system_id, const char *public_id,
                       int has_declarations) {
    (void)name;
    (void)public_id;
    if (has_declarations || system_id)
        conclude(user, REFUSE(user, "VTK files have no DTD, and entities are not expanded; "
                                    "remove <!DOCTYPE>"));
}

static bg_status refuse_markup(const outliner *self, bool at_end) {
    const char *cause = XML_ErrorString(XML_GetErrorCode(self->parser));
    if (at_end)
        return REFUSE(self, "the file is cut short (%s)", cause);
    const unsigned char *bytes = (const unsigned char *)self->out->whole.begin;
    size_t place = (size_t)XML_GetCurrentByteIndex(self->parser),
           size = span_length(self->out->whole);
    uint32_t character;
    if (place < size && !utf8_decode(bytes + place, size - place, &character))
        return REFUSE(self, "the text is not UTF-8; save it as UTF-8");
    return REFUSE(self, "the XML is malformed: %s", cause);
}

static bg_status parse(outliner *self) {
    XML_SetUserData(self->parser, self);
    XML_SetElementHandler(self->parser, on_start, on_end);
    XML_SetCharacterDataHandler(self->parser, on_text);
    XML_SetStartDoctypeDeclHandler(self->parser, on_doctype);
    span rest = self->out->whole;
    uint64_t unreleased = 0;
    for (size_t size = 1; size; rest.begin += size) {
        size = span_length(rest) < BYTES_PER_PARSE ? span_length(rest) : BYTES_PER_PARSE;
        bool parsed = XML_Parse(self->parser, rest.begin, (int)size, !size) == XML_STATUS_OK;
        vtk_note_read(self->file, size, &unreleased);
        if (self->stopped)
            return self->status;
        if (!parsed)
            return refuse_markup(self, !size);
    }
    return BG_OK;
}

bg_status xml_read_outline(const vtk_file *file, bool wants_faces, xml_outline *out) {
    *out = (xml_outline){0};
    TRY(vtk_open(file, &out->whole));
    outliner self = {.file = file,
                     .out = out,
                     .parser = XML_ParserCreate(NULL),
                     .wants_faces = wants_faces,
                     .last_link = &out->arrays};
    if (!self.parser)
        return BG_OUT_OF_MEMORY(file->error);
    bg_status status = parse(&self);
    XML_ParserFree(self.parser);
    return status;
}
