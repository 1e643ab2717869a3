/* The vertices of a text format, gathered one by one. */
#ifndef BG_FORMATS_MESH_VERTICES_H
#define BG_FORMATS_MESH_VERTICES_H

#include "formats/common/growing_buffer.h"

typedef enum vertex_field {
    FIELD_POSITION = 0, /* x, y, z */
    FIELD_WEIGHT = 3,
    FIELD_NORMAL = 4,   /* nx, ny, nz */
    FIELD_COLOUR = 7,   /* red, green, blue, alpha */
    FIELD_TEXTURE = 11, /* s, t */
    FIELD_COUNT = 13
} vertex_field;

extern const char *const vertex_field_names[FIELD_COUNT];

/* All zero is empty. The reader keeps `count`. */
typedef struct vertex_list {
    buffer fields[FIELD_COUNT]; /* doubles */
    uint64_t count;
} vertex_list;

/* Sets `count` fields from `first` on. Each field is set in rising order of rows, and is NaN in the
 * rows that are passed over. */
bg_status vertices_set(vertex_list *self, uint64_t row, vertex_field first, const double *values,
                       size_t count, bg_error *error);

/* Forgets `count` fields from `first` on. */
void vertices_drop(vertex_list *self, vertex_field first, size_t count);

/* Gives `out` the position and each field that was set. Only vertices_free may follow. */
bg_status vertices_to_table(vertex_list *self, table *out, bg_error *error);

void vertices_free(vertex_list *self);

#endif
