#include "formats/common/polygons.h"

#include "formats/common/ears.h"
#include "library/system/memory.h"

#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

typedef struct census {
    uint64_t triangles, too_small;
    uint32_t most_corners;
} census;

bg_status polygons_close(polygons *self, bg_error *error) {
    if (self->open_corners > UINT32_MAX)
        return BG_FAIL(error, BG_ERROR_DATA, "face %" PRIu64 " has too many corners", self->count);
    uint32_t size = (uint32_t)self->open_corners;
    self->open_corners = 0;
    self->count++;
    return self->keep ? buffer_append(&self->sizes, &size, sizeof size, error) : BG_OK;
}

void polygons_free(polygons *self) {
    free(self->corners.bytes);
    free(self->sizes.bytes);
    free(self->places.bytes);
    free(self->normals.bytes);
    free(self->face_materials.bytes);
    *self = (polygons){0};
}

static census take_census(const polygons *self) {
    const uint32_t *sizes = self->sizes.bytes;
    census found = {0};
    for (uint64_t face = 0; face < self->count; face++) {
        if (sizes[face] < 3)
            found.too_small++;
        else
            found.triangles += sizes[face] - 2;
        if (sizes[face] > found.most_corners)
            found.most_corners = sizes[face];
    }
    return found;
}

static bg_status number_triangles(const polygons *self, mesh *out, bg_error *error) {
    const uint32_t *sizes = self->sizes.bytes;
    uint32_t *next = table_allocate(&out->vertices, out->triangle_count, sizeof *next);
    if (!next)
        return BG_OUT_OF_MEMORY(error);
    out->faces = next;
    for (uint64_t face = 0; face < self->count; face++)
        for (uint32_t corner = 2; corner < sizes[face]; corner++)
            *next++ = (uint32_t)face;
    return BG_OK;
}

/* An axis that the vertices lack is left as it is. */
static bg_status read_positions(const table *vertices, double *out, bg_error *error) {
    static const char *const names[3] = {"x", "y", "z"};
    for (size_t index = 0; index < vertices->column_count; index++) {
        const column *values = &vertices->columns[index];
        for (size_t axis = 0; axis < 3; axis++)
            if (!values->is_list && strcasecmp(values->name, names[axis]) == 0)
                TRY(table_read_doubles(vertices, values, 0, out + axis, 3, error));
    }
    return BG_OK;
}

/* Values of the polygons' corners, and of the triangles'. */
typedef struct corner_values {
    const char *from;
    char *to;
    size_t size;
} corner_values;

enum { PLACES, NORMALS, VERTICES, CORNER_LISTS };

static void cut_each(const polygons *self, const ear_cutter *cutter, corner_values *lists) {
    const uint32_t *sizes = self->sizes.bytes, *corners = self->corners.bytes;
    for (uint64_t face = 0, first = 0; face < self->count; first += sizes[face++]) {
        uint32_t *cuts = (uint32_t *)lists[VERTICES].to;
        const uint32_t *end =
            sizes[face] >= 3 ? ears_cut(cutter, corners + first, sizes[face], cuts) : cuts;
        for (corner_values *list = lists; list < lists + CORNER_LISTS; list++)
            for (const uint32_t *corner = cuts; list->to && corner < end;
                 corner++, list->to += list->size)
                memcpy(list->to, list->from + (first + *corner) * list->size, list->size);
    }
}

static bg_status cut_polygons(const polygons *self, uint32_t most_corners, mesh *out,
                              bg_error *error) {
    corner_values lists[] = {{self->places.bytes, NULL, sizeof(float[2])},
                             {self->normals.bytes, NULL, sizeof(float[3])},
                             {self->corners.bytes, NULL, sizeof(uint32_t)}};
    for (corner_values *list = lists; list < lists + CORNER_LISTS; list++) {
        list->to =
            list->from ? table_allocate(&out->vertices, out->triangle_count, 3 * list->size) : NULL;
        if (list->from && !list->to)
            return BG_OUT_OF_MEMORY(error);
    }
    out->triangles = (const uint32_t *)lists[VERTICES].to;
    out->finish.places = (const float *)lists[PLACES].to;
    out->finish.normals = (const float *)lists[NORMALS].to;
    double *positions = calloc((size_t)out->vertices.rows, sizeof(double[3]));
    ear_cutter cutter = {.positions = positions,
                         .ring = bg_allocate(most_corners, sizeof *cutter.ring),
                         .dents = bg_allocate(most_corners, sizeof *cutter.dents)};
    bg_status status;
    if (positions && cutter.ring && cutter.dents)
        status = read_positions(&out->vertices, positions, error);
    else
        status = BG_OUT_OF_MEMORY(error);
    if (status == BG_OK)
        cut_each(self, &cutter, lists);
    bg_free(cutter.dents);
    bg_free(cutter.ring);
    free(positions);
    return status;
}

bg_status polygons_triangulate(polygons *self, const notices *sink, mesh *out, bg_error *error) {
    const char *path = out->vertices.path;
    census found = take_census(self);
    if (found.too_small)
        notify(sink, "%s: faces with fewer than three corners are left out (%" PRIu64 ")", path,
               found.too_small);
    if (!found.triangles)
        return BG_OK;
    if (out->vertices.rows > UINT32_MAX || self->count > UINT32_MAX)
        return BG_FAIL(error, BG_ERROR_DATA, "%s has more than %" PRIu32 " vertices or faces", path,
                       UINT32_MAX);
    out->triangle_count = found.triangles;
    TRY(number_triangles(self, out, error));
    out->finish = (mesh_finish){self->places.bytes, self->normals.bytes, self->materials,
                                self->material_count, self->face_materials.bytes};
    TRY(buffer_hand_over(&self->face_materials, &out->vertices, error));
    if (found.too_small || found.most_corners > 3)
        return cut_polygons(self, found.most_corners, out, error);
    out->triangles = self->corners.bytes;
    TRY(buffer_hand_over(&self->places, &out->vertices, error));
    TRY(buffer_hand_over(&self->normals, &out->vertices, error));
    return buffer_hand_over(&self->corners, &out->vertices, error);
}
