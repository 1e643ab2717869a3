/* What the legacy and the XML format share. */
#ifndef BG_FORMATS_VTK_COMMON_H
#define BG_FORMATS_VTK_COMMON_H

#include "formats/common/format.h"

enum { VTK_AXES = 3, VTK_VERTEX_CELL = 1 };

extern const char *const vtk_axis_names[VTK_AXES];

/* The file that is being read or written. */
typedef struct vtk_file {
    const char *path;
    const notices *notices;
    table *table; /* receives the columns, and owns all memory */
    bg_error *error;
} vtk_file;

/* Packed numbers, as a file stores them. All zero is none. */
typedef struct vtk_values {
    const char *name;
    value_type type;
    bool swapped;
    const unsigned char *data;
    uint64_t count;
} vtk_values;

static inline double vtk_value_at(const vtk_values *values, uint64_t index) {
    if (values->type == VALUE_U8)
        return values->data[index];
    return value_load(values->type, values->data + index * value_size(values->type),
                      values->swapped);
}

/* Whether an array has the shape of VTK's normals, or of scalars that it shows as colours. */
static inline bool vtk_fits_normals(const column *array) {
    return array->type != VALUE_TEXT && array->components == VTK_AXES;
}

static inline bool vtk_fits_colours(const column *array) {
    return array->type == VALUE_U8 && (array->components == 3 || array->components == 4);
}

/* Like table_allocate, but records the failure. */
void *vtk_allocate(const vtk_file *file, uint64_t count, size_t element_size);

/* Counts `size` more bytes as read in `*unreleased`, and lets go of the file's pages now and then,
 * so that a pass over the attributes does not leave them in memory. */
void vtk_note_read(const vtk_file *file, uint64_t size, uint64_t *unreleased);

/* Adds x, y and z as views of `points`, a stored, packed vector of three components. */
bg_status vtk_add_points(const vtk_file *file, const column *points);

/* Adds an array. If its name is empty or taken it gets a number, with a notice. */
bg_status vtk_add_array(const vtk_file *file, column array);

/* One byte for each of `count` bits, the highest bit of a byte first; NULL on failure. */
const unsigned char *vtk_unpack_bits(const vtk_file *file, const unsigned char *bits,
                                     uint64_t count);

/* The product, or UINT64_MAX, which no file can hold, if it overflows. */
static inline uint64_t vtk_product(uint64_t first, uint64_t second) {
    return second && first > UINT64_MAX / second ? UINT64_MAX : first * second;
}

static inline uint64_t vtk_bytes_for_bits(uint64_t count) {
    return count / 8 + (count % 8 != 0);
}

#endif
