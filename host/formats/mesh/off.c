/* Geomview's OFF: a keyword, the counts, a line for each vertex, and a line for each face. */
#include "formats/mesh/mesh_formats.h"

#include "formats/common/encoding.h"
#include "formats/mesh/scanner.h"
#include "formats/mesh/vertices.h"
#include "formats/values/words.h"

#include <inttypes.h>
#include <strings.h>

enum { MOST_VERTEX_VALUES = 12, MOST_COLOUR_VALUES = 4 };

typedef struct off_reader {
    scanner words;
    vertex_list vertices;
    polygons *faces;
    size_t normal_size, texture_size; /* values a vertex */
    bool has_colours;
    uint64_t vertex_count, face_count;
} off_reader;

/* The keyword may be missing, or have the first count joined to it, as in "OFF8 6 0". */
static bg_status read_keyword(off_reader *self) {
    scanner *words = &self->words;
    span keyword = scanner_take_word(words);
    const char *place = words->next = keyword.begin;
    for (; place < keyword.end && strchr("STCN4n", *place); place++) {
        self->has_colours |= *place == 'C';
        self->normal_size = *place == 'N' ? 3 : self->normal_size;
        self->texture_size = *place == 'T' ? 2 : self->texture_size;
    }
    if (keyword.end - place < 3 || strncasecmp(place, "OFF", 3) != 0)
        return keyword.begin < keyword.end && *keyword.begin >= '0' && *keyword.begin <= '9'
                   ? BG_OK
                   : SCANNER_FAIL(words, "the file starts with \"%.*s\", not with OFF",
                                  QUOTED(keyword));
    if (place > keyword.begin && strchr("4n", place[-1]))
        return SCANNER_FAIL(words, "%.*s is not supported, only OFF with three coordinates",
                            QUOTED(keyword));
    words->next = place + 3;
    return BG_OK;
}

static bg_status read_header(off_reader *self) {
    scanner *words = &self->words;
    scanner_find_line(words);
    TRY(read_keyword(self));
    scanner_find_line(words);
    TRY(scanner_take_count(words, "a count of vertices", &self->vertex_count));
    TRY(scanner_take_count(words, "a count of faces", &self->face_count));
    double edges;
    size_t count;
    return scanner_take_numbers(words, &edges, 1, &count);
}

static bg_status find_row(scanner *words, uint64_t row, uint64_t count, const char *kind) {
    if (scanner_find_line(words))
        return BG_OK;
    return SCANNER_FAIL(words, "the file is truncated: it ends after %" PRIu64 " of %" PRIu64 " %s",
                        row, count, kind);
}

/* Position, normal, colour, texture coordinates. */
static bg_status read_vertex(off_reader *self) {
    scanner *words = &self->words;
    double values[MOST_VERTEX_VALUES];
    size_t count, leading = 3 + self->normal_size, fixed = leading + self->texture_size;
    TRY(scanner_take_numbers(words, values, MOST_VERTEX_VALUES, &count));
    if (self->has_colours ? count != fixed + 3 && count != fixed + 4 : count != fixed)
        return SCANNER_FAIL(words, "a vertex has %zu values, but the header calls for %zu%s", count,
                            fixed, self->has_colours ? " and a colour of 3 or 4" : "");
    vertex_list *list = &self->vertices;
    uint64_t row = list->count++;
    TRY(vertices_set(list, row, FIELD_POSITION, values, 3, words->error));
    TRY(vertices_set(list, row, FIELD_NORMAL, values + 3, self->normal_size, words->error));
    TRY(vertices_set(list, row, FIELD_COLOUR, values + leading, count - fixed, words->error));
    return vertices_set(list, row, FIELD_TEXTURE, values + count - self->texture_size,
                        self->texture_size, words->error);
}

static bg_status read_face(off_reader *self) {
    scanner *words = &self->words;
    uint64_t corners;
    TRY(scanner_take_count(words, "a count of corners", &corners));
    for (uint64_t vertex; corners; corners--) {
        TRY(scanner_take_count(words, "a vertex index", &vertex));
        if (vertex >= self->vertex_count)
            return SCANNER_FAIL(
                words, "there is no vertex %" PRIu64 "; the file has %" PRIu64 ", numbered from 0",
                vertex, self->vertex_count);
        TRY(polygons_add_corner(self->faces, vertex, words->error));
    }
    double colour[MOST_COLOUR_VALUES];
    size_t count;
    TRY(scanner_take_numbers(words, colour, MOST_COLOUR_VALUES, &count));
    return polygons_close(self->faces, words->error);
}

static bg_status read_sections(off_reader *self, table *out) {
    scanner *words = &self->words;
    TRY(read_header(self));
    for (uint64_t row = 0; row < self->vertex_count; row++) {
        TRY(find_row(words, row, self->vertex_count, "vertices"));
        TRY(read_vertex(self));
    }
    for (uint64_t row = 0; row < self->face_count; row++) {
        TRY(find_row(words, row, self->face_count, "faces"));
        TRY(read_face(self));
    }
    scanner_check_line_end(words);
    if (scanner_find_line(words))
        notify(words->notices,
               "%s: the lines from %" PRIu64
               " on are not read, because the header's counts do not cover them",
               words->text.name, document_line_number(&words->text, words->next));
    return vertices_to_table(&self->vertices, out, words->error);
}

static bool is_binary(source file) {
    enum { KEYWORD_BYTES = 20 };
    static const char mark[] = "OFF BINARY";
    size_t size = file.size < KEYWORD_BYTES ? file.size : KEYWORD_BYTES;
    return memmem(file.bytes, size, mark, sizeof mark - 1) != NULL;
}

bg_status off_parse(const char *path, const read_options *options, table *vertices, polygons *faces,
                    bg_error *error) {
    off_reader self = {.words = {.notices = &options->notices, .error = error}, .faces = faces};
    source file;
    TRY(source_open(path, vertices, &file, error));
    if (is_binary(file))
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s is binary OFF, which is not supported; save it as text", path);
    self.words.text.name = path;
    TRY(decode_text(file, vertices, &self.words.text, error));
    self.words.next = self.words.text.begin;
    vertices->format = "OFF";
    bg_status status = read_sections(&self, vertices);
    vertices_free(&self.vertices);
    return status;
}
