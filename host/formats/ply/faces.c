#include "formats/ply/faces.h"

#include "formats/table/take.h"
#include "formats/values/value.h"
#include "formats/values/words.h"

#include <inttypes.h>
#include <math.h>
#include <strings.h>

enum { FACES_AT_ONCE = 1 << 14 };

typedef struct collector {
    const char *path;
    uint64_t vertex_count;
    polygons *faces;
    const column *indices, *places, *textures; /* the last two may be NULL */
    bg_error *error;
} collector;

static const column *find_indices(const table *element) {
    for (size_t index = 0; index < element->column_count; index++) {
        const column *list = &element->columns[index];
        if (list->is_list && (strcasecmp(list->name, "vertex_indices") == 0 ||
                              strcasecmp(list->name, "vertex_index") == 0))
            return list;
    }
    return NULL;
}

static bg_status collect_face(const collector *self, const column *list, uint64_t row) {
    size_t step = value_size(list->type);
    for (uint64_t offset = list->offsets[row]; offset < list->offsets[row + 1]; offset += step) {
        double vertex = value_load(list->type, list->data + offset, false);
        if (vertex < 0 || vertex >= (double)self->vertex_count || vertex != floor(vertex))
            return BG_FAIL(self->error, BG_ERROR_DATA,
                           "%s face %" PRIu64 ": there is no vertex %.17g; the file has %" PRIu64
                           ", numbered from 0",
                           self->path, self->faces->count, vertex, self->vertex_count);
        TRY(polygons_add_corner(self->faces, (uint64_t)vertex, self->error));
    }
    return polygons_close(self->faces, self->error);
}

/* A face whose list does not have two values a corner gets none. */
static bg_status collect_places(const collector *self, const column *indices, const column *places,
                                uint64_t row) {
    size_t step = value_size(places->type),
           count =
               2 * (indices->offsets[row + 1] - indices->offsets[row]) / value_size(indices->type);
    bool is_whole = places->offsets[row + 1] - places->offsets[row] == count * step;
    for (size_t index = 0; index < count; index++) {
        float value =
            is_whole ? (float)value_load(places->type,
                                         places->data + places->offsets[row] + index * step, false)
                     : NAN;
        TRY(buffer_append(&self->faces->places, &value, sizeof value, self->error));
    }
    return BG_OK;
}

static bg_status collect_rows(const collector *self, row_set rows, table *taken) {
    TRY(table_take_column(self->indices, rows, taken, self->error));
    if (self->places)
        TRY(table_take_column(self->places, rows, taken, self->error));
    if (self->textures)
        TRY(table_take_column(self->textures, rows, taken, self->error));
    const column *last = taken->columns + taken->column_count - 1;
    for (uint64_t row = 0; row < rows.count; row++) {
        TRY(collect_face(self, taken->columns, row));
        if (self->places)
            TRY(collect_places(self, taken->columns, taken->columns + 1, row));
        if (self->textures) {
            uint32_t number =
                (uint32_t)value_load_integer(last->type, last->data + row * last->stride, false);
            TRY(buffer_append(&self->faces->face_materials, &number, sizeof number, self->error));
        }
    }
    return BG_OK;
}

bg_status ply_collect_faces(const char *path, const table *element, uint64_t vertex_count,
                            polygons *out, bg_error *error) {
    const column *indices = find_indices(element);
    if (!indices)
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s: the face element has no list named vertex_indices or vertex_index",
                       path);
    const column *places = table_find(element, "texcoord"),
                 *textures = table_find(element, "texnumber");
    collector self = {
        path,
        vertex_count,
        out,
        indices,
        out->keep && places && places->is_list ? places : NULL,
        out->keep && textures && !textures->is_list && value_is_integer(textures->type) ? textures
                                                                                        : NULL,
        error};
    for (uint64_t first = 0; first < element->rows; first += FACES_AT_ONCE) {
        uint64_t left = element->rows - first;
        row_set rows = {.first = first, .count = left < FACES_AT_ONCE ? left : FACES_AT_ONCE};
        table taken = {.rows = rows.count};
        bg_status status = collect_rows(&self, rows, &taken);
        table_free(&taken);
        TRY(status);
    }
    return BG_OK;
}

bg_status ply_collect_textures(const char *path, const ply_header *header, table *owner,
                               polygons *out, bg_error *error) {
    material *all = table_allocate(owner, header->comment_count, sizeof *all);
    if (!all)
        return BG_OUT_OF_MEMORY(error);
    out->materials = all;
    for (size_t index = 0; index < header->comment_count; index++) {
        span rest = {header->comments[index], strchr(header->comments[index], 0)};
        span_take_word(&rest);
        if (!span_is(span_take_word(&rest), "TextureFile"))
            continue;
        rest = span_trim(rest);
        const char *name = table_print(owner, "%.*s", (int)span_length(rest), rest.begin);
        if (!name)
            return BG_OUT_OF_MEMORY(error);
        all[out->material_count++] = (material){name, name, path, {1, 1, 1}};
    }
    return BG_OK;
}
