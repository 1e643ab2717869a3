/* Joining the arrays of an XML file's pieces into columns. */
#include "formats/vtk/vtk.h"

#include "formats/vtk/xml_fetch.h"

#include <stdlib.h>
#include <string.h>

typedef struct xml_reader {
    vtk_file file;
    xml_outline outline;
    xml_block_cache *cache;
} xml_reader;

static bool same_name(const xml_array *first, const xml_array *second) {
    return first->is_points == second->is_points && strcmp(first->name, second->name) == 0;
}

/* The array that continues `array` in the next piece, or NULL. */
static xml_array *find_continuation(const xml_array *array) {
    for (xml_array *next = array->next; next && next->piece <= array->piece + 1; next = next->next)
        if (next->piece > array->piece && !next->is_claimed && same_name(array, next) &&
            next->type.value == array->type.value && next->components == array->components)
            return next;
    return NULL;
}

static bool is_in_all_pieces(const xml_reader *self, const xml_array *array) {
    size_t count = 0;
    for (; array; array = find_continuation(array))
        count++;
    return count == self->outline.piece_count;
}

/* A column of one piece that needs no decoding points at its bytes. Any other is fetched. */
static bg_status open_column(const xml_reader *self, xml_array *first, column *out) {
    size_t count = self->outline.piece_count;
    xml_part *parts = vtk_allocate(&self->file, count, sizeof *parts);
    xml_column *state = vtk_allocate(&self->file, 1, sizeof *state);
    if (!parts || !state)
        return BG_ERROR_MEMORY;
    uint64_t row = 0;
    for (xml_array *array = first; array; array = find_continuation(array)) {
        TRY(xml_part_open(&self->file, &self->outline, array, self->cache, &parts[array->piece]));
        parts[array->piece].first_row = row;
        row += array->rows;
        array->is_claimed = true;
    }
    *state = (xml_column){parts, count, self->cache};
    *out =
        (column){.name = first->name, .type = first->type.value, .components = first->components};
    if (count == 1 && parts->payload.bytes && !parts->string_starts) {
        out->data = parts->payload.bytes;
        out->swapped = parts->payload.swapped;
    } else {
        out->fetch = xml_fetch;
        out->fetch_state = state;
    }
    return BG_OK;
}

/* All points are needed, so they are decoded once, and not once for each axis. */
static bg_status add_points(const xml_reader *self) {
    const vtk_file *file = &self->file;
    column points = {.type = VALUE_F32, .data = (const unsigned char *)self->outline.whole.begin};
    xml_array *first = self->outline.arrays;
    while (first && !first->is_points)
        first = first->next;
    if (first && !is_in_all_pieces(self, first))
        return BG_FAIL(file->error, BG_ERROR_DATA, "%s: the points of its pieces differ in type",
                       file->path);
    if (first)
        TRY(open_column(self, first, &points));
    if (points.fetch)
        TRY(xml_fetch(&points, (row_set){.count = self->outline.rows}, file->table, &points,
                      file->error));
    xml_block_cache_clear(self->cache);
    return vtk_add_points(file, &points);
}

static bg_status add_array(const xml_reader *self, xml_array *first) {
    const char *reason = NULL;
    if (!is_in_all_pieces(self, first))
        reason = "not all pieces have it with the same type";
    else if (first->type.value == VALUE_TEXT && first->components > 1)
        reason = "it has several strings a point";
    if (!reason) {
        column values;
        TRY(open_column(self, first, &values));
        return vtk_add_array(&self->file, values);
    }
    notify(self->file.notices, "%s: array \"%s\" is not read, because %s", self->file.path,
           first->name, reason);
    for (xml_array *array = first; array; array = array->next)
        array->is_claimed |= same_name(first, array);
    return BG_OK;
}

static void release_cache(void *cache) {
    xml_block_cache_clear(cache);
    free(cache);
}

bg_status vtk_xml_read(const char *path, const read_options *options, table *out, bg_error *error) {
    xml_reader reader = {.file = {path, &options->notices, out, error}};
    TRY(xml_read_outline(&reader.file, &reader.outline));
    reader.cache = calloc(1, sizeof *reader.cache);
    if (!reader.cache)
        return BG_OUT_OF_MEMORY(error);
    TRY(table_adopt(out, reader.cache, release_cache, error));
    out->rows = reader.outline.rows;
    TRY(add_points(&reader));
    for (xml_array *array = reader.outline.arrays; array; array = array->next)
        if (!array->is_claimed)
            TRY(add_array(&reader, array));
    return BG_OK;
}
