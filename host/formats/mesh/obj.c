/* Wavefront OBJ: one statement a line. Objects and groups share one numbering of the vertices. */
#include "formats/mesh/mesh_formats.h"

#include "formats/common/text_file.h"
#include "formats/mesh/materials.h"
#include "formats/mesh/scanner.h"
#include "formats/mesh/vertices.h"
#include "formats/values/decimal.h"
#include "formats/values/number.h"
#include "formats/values/words.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

typedef struct obj_reader {
    scanner words;
    vertex_list vertices;
    polygons *faces;
    uint64_t normal_count;
    bool normals_are_shuffled; /* some corner's normal has another number than its vertex */
    bool has_unknown;
    vertex_list places;                   /* in the texture */
    buffer corner_places, corner_normals; /* their numbers from 1, as uint32_t; 0 for none */
    material_list materials;
    uint32_t material;
    uint64_t highest_index; /* checked last, because a face may come before its vertices */
    const char *highest_place;
} obj_reader;

static bg_status read_vertex(obj_reader *self) {
    double values[7];
    size_t count;
    TRY(scanner_take_numbers(&self->words, values, 7, &count));
    if (count < 3 || count == 5)
        return SCANNER_FAIL(&self->words,
                            "a vertex has %zu values; it needs x, y and z, which a weight or a "
                            "colour may follow",
                            count);
    scanner_check_line_end(&self->words);
    uint64_t row = self->vertices.count++;
    TRY(vertices_set(&self->vertices, row, FIELD_POSITION, values, 3, self->words.error));
    return vertices_set(&self->vertices, row, count == 4 ? FIELD_WEIGHT : FIELD_COLOUR, values + 3,
                        count - 3, self->words.error);
}

/* Exporters write all manner of things for the normal of a face without area, so one that cannot be
 * read is NaN and no error. */
static bg_status read_normal(obj_reader *self) {
    double values[3];
    bool is_readable = true;
    for (size_t axis = 0; axis < 3 && is_readable; axis++) {
        span text = scanner_take_word(&self->words);
        size_t length = (size_t)(text.end - text.begin);
        is_readable = number_parse_double(text.begin, length, &values[axis]) == NUMBER_OK;
    }
    if (!is_readable)
        values[0] = values[1] = values[2] = NAN;
    scanner_skip_line(&self->words);
    return vertices_set(&self->vertices, self->normal_count++, FIELD_NORMAL, values, 3,
                        self->words.error);
}

/* As with normals, one that cannot be read is NaN. The second value may be left out. */
static bg_status read_place(obj_reader *self) {
    double values[2] = {NAN, 0};
    for (size_t axis = 0; axis < 2 && scanner_find_word(&self->words); axis++) {
        span text = scanner_take_word(&self->words);
        if (number_parse_double(text.begin, span_length(text), values + axis) != NUMBER_OK)
            values[axis] = NAN;
    }
    scanner_skip_line(&self->words);
    return vertices_set(&self->places, self->places.count++, FIELD_TEXTURE, values, 2,
                        self->words.error);
}

static bg_status note_number(obj_reader *self, buffer *list, uint64_t number) {
    uint32_t narrow = number <= UINT32_MAX ? (uint32_t)number : 0;
    return self->faces->keep ? buffer_append(list, &narrow, sizeof narrow, self->words.error)
                             : BG_OK;
}

/* Reads an index, which counts back from `defined` if it is negative. `out` counts from 1, and is 0
 * if there is no such element. */
static const char *scan_index(const char *text, const char *end, uint64_t defined, uint64_t *out) {
    bool negative;
    uint64_t size = 0;
    const char *digits = scan_sign(text, end, &negative), *after = scan_digits(digits, end, &size);
    if (after - digits > EXACT_DIGITS || !size || (negative && size > defined))
        *out = 0;
    else
        *out = negative ? defined - size + 1 : size;
    return after == digits ? text : after;
}

/* v, v/vt, v//vn or v/vt/vn */
static bg_status read_corner(obj_reader *self) {
    span text = scanner_take_word(&self->words);
    uint64_t vertex, texture = 0, normal = 0;
    const char *place = scan_index(text.begin, text.end, self->vertices.count, &vertex);
    if (place < text.end && *place == '/')
        place = scan_index(place + 1, text.end, self->places.count, &texture);
    if (place < text.end && *place == '/')
        place = scan_index(place + 1, text.end, self->normal_count, &normal);
    if (place != text.end)
        return SCANNER_FAIL(&self->words, "\"%.*s\" is none of v, v/vt, v//vn and v/vt/vn",
                            QUOTED(text));
    if (!vertex)
        return SCANNER_FAIL(&self->words,
                            "\"%.*s\" names no vertex; indices count from 1, or back from -1 over "
                            "the %" PRIu64 " vertices so far",
                            QUOTED(text), self->vertices.count);
    self->normals_are_shuffled |= normal && normal != vertex;
    if (vertex > self->highest_index) {
        self->highest_index = vertex;
        self->highest_place = text.begin;
    }
    TRY(note_number(self, &self->corner_places, texture));
    TRY(note_number(self, &self->corner_normals, normal));
    return polygons_add_corner(self->faces, vertex - 1, self->words.error);
}

static bg_status read_face(obj_reader *self) {
    while (scanner_find_word(&self->words))
        TRY(read_corner(self));
    if (self->faces->open_corners < 3 && self->words.next == self->words.text.end)
        return SCANNER_FAIL(&self->words, "the file is truncated: it ends inside a face");
    scanner_check_line_end(&self->words);
    TRY(note_number(self, &self->faces->face_materials, self->material));
    return polygons_close(self->faces, self->words.error);
}

/* Whether the statement has no bearing on vertices or surfaces. */
static bool is_irrelevant(span keyword) {
    static const char *const keywords[] = {"g",  "o", "s", "usemtl", "mtllib", "usemap", "maplib",
                                           "mg", "l", "p", "vp",     "lod",    "bevel"};
    for (size_t index = 0; index < sizeof keywords / sizeof *keywords; index++)
        if (span_is(keyword, keywords[index]))
            return true;
    return false;
}

static bool is_name(span text) {
    for (const char *place = text.begin; place < text.end; place++) {
        bool is_letter = (*place >= 'a' && *place <= 'z') || (*place >= 'A' && *place <= 'Z');
        if (!is_letter && (place - text.begin < 2 || (*place != '_' && !is_digit(*place))))
            return false;
    }
    return true;
}

/* What is not even a name may be a damaged vertex, and to skip it would shift all later indices. */
static bg_status skip_statement(obj_reader *self, span keyword) {
    scanner *words = &self->words;
    if (!is_name(keyword))
        return SCANNER_FAIL(words, "\"%.*s\" is no OBJ statement", QUOTED(keyword));
    if (!self->has_unknown && !is_irrelevant(keyword)) {
        self->has_unknown = true;
        notify(words->notices,
               "%s line %" PRIu64 ": \"%.*s\" and any other unsupported statements are skipped",
               words->text.name, document_line_number(&words->text, keyword.begin),
               QUOTED(keyword));
    }
    scanner_skip_line(words);
    return BG_OK;
}

static bg_status read_statement(obj_reader *self) {
    span keyword = scanner_take_word(&self->words);
    if (span_is(keyword, "v"))
        return read_vertex(self);
    if (span_is(keyword, "f") || span_is(keyword, "fo"))
        return read_face(self);
    if (span_is(keyword, "vn"))
        return read_normal(self);
    if (span_is(keyword, "vt"))
        return read_place(self);
    if (self->faces->keep && span_is(keyword, "usemtl"))
        return materials_number(&self->materials, scanner_take_rest(&self->words), &self->material,
                                self->words.error);
    if (self->faces->keep && span_is(keyword, "mtllib"))
        return materials_read(&self->materials, scanner_take_rest(&self->words),
                              self->words.notices, self->words.error);
    return skip_statement(self, keyword);
}

/* Gives each corner the values that its number names among the `count` of some fields. */
static bg_status look_up(const buffer *numbers, const buffer *fields, size_t width, uint64_t count,
                         buffer *out, bg_error *error) {
    for (size_t corner = 0; count && corner < numbers->size / sizeof(uint32_t); corner++) {
        uint32_t number = ((const uint32_t *)numbers->bytes)[corner];
        for (size_t part = 0; part < width; part++) {
            float value = number && number <= count
                              ? (float)((const double *)fields[part].bytes)[number - 1]
                              : NAN;
            TRY(buffer_append(out, &value, sizeof value, error));
        }
    }
    return BG_OK;
}

/* Normals and texture coordinates belong to corners. Normals that pair off with vertices stay with
 * those. */
static bg_status settle_corners(obj_reader *self) {
    const scanner *words = &self->words;
    polygons *faces = self->faces;
    faces->materials = self->materials.all;
    faces->material_count = self->materials.count;
    TRY(look_up(&self->corner_places, self->places.fields + FIELD_TEXTURE, 2, self->places.count,
                &faces->places, words->error));
    if (self->normal_count &&
        (self->normals_are_shuffled || self->normal_count != self->vertices.count)) {
        TRY(look_up(&self->corner_normals, self->vertices.fields + FIELD_NORMAL, 3,
                    self->normal_count, &faces->normals, words->error));
        vertices_drop(&self->vertices, FIELD_NORMAL, 3);
        if (!faces->keep)
            notify(words->notices,
                   "%s: the normals are not read, because they are not one a vertex",
                   words->text.name);
    }
    if (self->places.count && self->materials.missing.begin)
        notify(words->notices, "%s: there is no file %.*s, so its textures are not used",
               words->text.name, QUOTED(self->materials.missing));
    if (self->places.count && !faces->keep)
        notify(words->notices, "%s: the texture coordinates are not read", words->text.name);
    return BG_OK;
}

static bg_status read_statements(obj_reader *self, table *out) {
    scanner *words = &self->words;
    while (scanner_find_line(words))
        TRY(read_statement(self));
    if (self->highest_index > self->vertices.count)
        return DOCUMENT_FAIL(&words->text, self->highest_place, words->error,
                             "there is no vertex %" PRIu64 "; the file has %" PRIu64,
                             self->highest_index, self->vertices.count);
    if (!self->vertices.count)
        return BG_FAIL(words->error, BG_ERROR_DATA, "%s has no vertices: no line starts with \"v\"",
                       words->text.name);
    TRY(settle_corners(self));
    return vertices_to_table(&self->vertices, out, words->error);
}

bg_status obj_parse(const char *path, const read_options *options, table *vertices, polygons *faces,
                    bg_error *error) {
    obj_reader self = {.words = {.notices = &options->notices, .error = error},
                       .faces = faces,
                       .materials.owner = vertices,
                       .material = MAX_MATERIALS};
    TRY(document_open(path, vertices, &self.words.text, error));
    self.words.next = self.words.text.begin;
    vertices->format = "OBJ";
    bg_status status = read_statements(&self, vertices);
    vertices_free(&self.vertices);
    vertices_free(&self.places);
    free(self.corner_places.bytes);
    free(self.corner_normals.bytes);
    return status;
}
