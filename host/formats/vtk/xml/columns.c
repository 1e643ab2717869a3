#include "formats/vtk/xml/columns.h"

#include "formats/vtk/ghosts.h"
#include "formats/vtk/xml/fetch.h"

#include <stdlib.h>
#include <string.h>

typedef struct xml_reader {
    vtk_file file;
    xml_outline outline;
    xml_block_cache *cache;
    unsigned char *ghosts;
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
    for (xml_array *array = first; array; array = find_continuation(array)) {
        TRY(xml_part_open(&self->file, &self->outline, array, self->cache, &parts[array->piece]));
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

/* Each piece is marked on its own, because one without ghosts may lack the array. */
static bg_status add_ghosts(xml_reader *self, const xml_array *array) {
    vtk_values marks;
    TRY(xml_load_numbers(&self->file, &self->outline, array, &marks));
    return vtk_mark_ghost_points(&self->file, &marks, array->first_row, &self->ghosts);
}

static void release_cache(void *cache) {
    xml_block_cache_clear(cache);
    free(cache);
}

static void mark_named(table *columns, const char *name, bool (*fits)(const column *),
                       column_role role) {
    const column *found = name ? table_find(columns, name) : NULL;
    if (found && fits(found) && !table_find_role(columns, role))
        columns->columns[found - columns->columns].meaning.role = role;
}

void xml_mark_active(const xml_outline *outline, table *columns) {
    mark_named(columns, outline->normals, vtk_fits_normals, ROLE_NORMAL);
    mark_named(columns, outline->scalars, vtk_fits_colours, ROLE_COLOUR);
}

bg_status xml_add_columns(const vtk_file *file, const xml_outline *outline) {
    xml_reader reader = {*file, *outline, calloc(1, sizeof *reader.cache), NULL};
    if (!reader.cache)
        return BG_OUT_OF_MEMORY(file->error);
    TRY(table_adopt(file->table, reader.cache, release_cache, file->error));
    file->table->rows = outline->rows;
    TRY(add_points(&reader));
    for (xml_array *array = outline->arrays; array; array = array->next) {
        if (vtk_is_ghost_array(array->name, array->type.value, array->components))
            TRY(add_ghosts(&reader, array));
        else if (!array->is_claimed)
            TRY(add_array(&reader, array));
    }
    xml_mark_active(outline, file->table);
    return BG_OK;
}
