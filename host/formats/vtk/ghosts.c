#include "formats/vtk/ghosts.h"

#include <string.h>

/* The bits of vtkGhostType, from vtkDataSetAttributes. Its other bits make no ghost. */
enum { DUPLICATE_POINT = 1, HIDDEN_POINT = 2 };
enum { DUPLICATE_CELL = 1, REFINED_CELL = 8, HIDDEN_CELL = 32 };

/* Before VTK 6.3, the array counted the layers between a ghost and its piece. */
static bool holds_levels(const char *name) {
    return strcmp(name, "vtkGhostLevels") == 0;
}

bool vtk_is_ghost_array(const char *name, value_type type, uint64_t components) {
    return type != VALUE_TEXT && components == 1 &&
           (holds_levels(name) || strcmp(name, "vtkGhostType") == 0);
}

static unsigned char byte_at(const vtk_values *marks, uint64_t index) {
    double value = vtk_value_at(marks, index);
    if (value > UINT8_MAX)
        return UINT8_MAX;
    return (unsigned char)(value > 0 ? value : 0);
}

bool vtk_is_ghost_cell(const vtk_values *marks, uint64_t cell) {
    if (cell >= marks->count)
        return false;
    unsigned char mark = byte_at(marks, cell);
    return mark & (DUPLICATE_CELL | REFINED_CELL | HIDDEN_CELL) ||
           (mark && holds_levels(marks->name));
}

unsigned char *vtk_add_ghost_column(const vtk_file *file, const char *name) {
    unsigned char *ghosts = vtk_allocate(file, file->table->rows, 1);
    if (!ghosts)
        return NULL;
    memset(ghosts, 0, (size_t)file->table->rows);
    column added = {.name = name, .type = VALUE_U8, .meaning.role = ROLE_GHOST, .data = ghosts};
    return vtk_add_array(file, added) == BG_OK ? ghosts : NULL;
}

bg_status vtk_mark_ghost_points(const vtk_file *file, const vtk_values *marks, uint64_t first_row,
                                unsigned char **ghosts) {
    if (!*ghosts)
        *ghosts = vtk_add_ghost_column(file, marks->name);
    if (!*ghosts)
        return BG_ERROR_MEMORY;
    unsigned char mask = holds_levels(marks->name) ? UINT8_MAX : DUPLICATE_POINT | HIDDEN_POINT;
    bool has_other_bits = false;
    for (uint64_t index = 0; index < marks->count; index++) {
        unsigned char mark = byte_at(marks, index);
        (*ghosts)[first_row + index] |= mark & mask;
        has_other_bits |= (mark & mask) != mark;
    }
    if (has_other_bits)
        notify(file->notices,
               "%s: array \"%s\" keeps only the bits for duplicate and hidden points", file->path,
               marks->name);
    return BG_OK;
}
