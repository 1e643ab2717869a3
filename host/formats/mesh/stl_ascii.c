/* ASCII STL: solids of facets, each with a normal and a loop of vertices. */
#include "formats/mesh/stl_encodings.h"

#include "formats/common/encoding.h"
#include "formats/mesh/scanner.h"
#include "formats/mesh/vertices.h"
#include "formats/values/words.h"

typedef struct stl_reader {
    scanner words;
    vertex_list vertices;
    polygons *faces;
} stl_reader;

/* Moves past the next word, on whichever line, if it is `keyword`. */
static bool accept(scanner *words, const char *keyword) {
    scanner_find_line(words);
    span found = scanner_take_word(words);
    if (span_is(found, keyword))
        return true;
    words->next = found.begin;
    return false;
}

static bg_status expect(scanner *words, const char *keyword) {
    if (accept(words, keyword))
        return BG_OK;
    span found = scanner_take_word(words);
    if (found.end == words->text.end)
        return SCANNER_FAIL(words, "the file is truncated: it ends where \"%s\" should be",
                            keyword);
    return SCANNER_FAIL(words, "\"%.*s\" stands where \"%s\" should be", QUOTED(found), keyword);
}

/* A name is free text, in which a backslash joins no lines. */
static void skip_name(scanner *words) {
    words->next = next_line(words->next, words->text.end);
}

/* The normal follows from the corners, and is often missing or no number. */
static bg_status skip_to_loop(scanner *words) {
    accept(words, "normal");
    for (int skipped = 0; skipped < 3 && scanner_find_word(words); skipped++) {
        if (accept(words, "outer"))
            return expect(words, "loop");
        scanner_take_word(words);
    }
    TRY(expect(words, "outer"));
    return expect(words, "loop");
}

static bg_status read_corner(stl_reader *self) {
    double position[3];
    for (size_t axis = 0; axis < 3; axis++)
        TRY(scanner_take_number(&self->words, &position[axis]));
    uint64_t row = self->vertices.count++;
    TRY(vertices_set(&self->vertices, row, FIELD_POSITION, position, 3, self->words.error));
    return polygons_add_corner(self->faces, row, self->words.error);
}

static bg_status read_facet(stl_reader *self) {
    scanner *words = &self->words;
    TRY(skip_to_loop(words));
    for (int corner = 0; corner < 3; corner++) {
        TRY(expect(words, "vertex"));
        TRY(read_corner(self));
    }
    while (accept(words, "vertex"))
        TRY(read_corner(self));
    TRY(expect(words, "endloop"));
    TRY(expect(words, "endfacet"));
    return polygons_close(self->faces, words->error);
}

static bg_status read_solid(stl_reader *self) {
    scanner *words = &self->words;
    TRY(expect(words, "solid"));
    skip_name(words);
    while (accept(words, "facet"))
        TRY(read_facet(self));
    TRY(expect(words, accept(words, "end") ? "solid" : "endsolid"));
    skip_name(words);
    return BG_OK;
}

static bg_status read_solids(stl_reader *self, table *out) {
    do
        TRY(read_solid(self));
    while (scanner_find_line(&self->words));
    return vertices_to_table(&self->vertices, out, self->words.error);
}

bg_status stl_parse_ascii(const char *path, source file, const notices *sink, table *vertices,
                          polygons *faces, bg_error *error) {
    stl_reader self = {.words = {.text.name = path, .notices = sink, .error = error},
                       .faces = faces};
    TRY(decode_text(file, vertices, &self.words.text, error));
    self.words.next = self.words.text.begin;
    vertices->format = "STL, ASCII";
    bg_status status = read_solids(&self, vertices);
    vertices_free(&self.vertices);
    return status;
}
