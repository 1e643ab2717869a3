#include "formats/ply/faces.h"

#include "formats/table/take.h"
#include "formats/values/value.h"

#include <inttypes.h>
#include <math.h>
#include <strings.h>

enum { FACES_AT_ONCE = 1 << 14 };

typedef struct collector {
    const char *path;
    uint64_t vertex_count;
    polygons *faces;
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

static bg_status collect_rows(const collector *self, const column *indices, row_set rows) {
    table taken = {.rows = rows.count};
    bg_status status = table_take_column(indices, rows, &taken, self->error);
    for (uint64_t row = 0; row < rows.count && status == BG_OK; row++)
        status = collect_face(self, &taken.columns[0], row);
    table_free(&taken);
    return status;
}

bg_status ply_collect_faces(const char *path, const table *element, uint64_t vertex_count,
                            polygons *out, bg_error *error) {
    const column *indices = find_indices(element);
    if (!indices)
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s: the face element has no list named vertex_indices or vertex_index",
                       path);
    collector self = {path, vertex_count, out, error};
    for (uint64_t first = 0; first < element->rows; first += FACES_AT_ONCE) {
        uint64_t left = element->rows - first;
        row_set rows = {.first = first, .count = left < FACES_AT_ONCE ? left : FACES_AT_ONCE};
        TRY(collect_rows(&self, indices, rows));
    }
    return BG_OK;
}
