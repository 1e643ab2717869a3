/* The arrays that mark points and cells as ghosts: copies of another piece's, or hidden ones. */
#ifndef BG_FORMATS_VTK_GHOSTS_H
#define BG_FORMATS_VTK_GHOSTS_H

#include "formats/vtk/common.h"

bool vtk_is_ghost_array(const char *name, value_type type, uint64_t components);

/* `marks` is a ghost array of cell data, or has no values. */
bool vtk_is_ghost_cell(const vtk_values *marks, uint64_t cell);

/* Adds the table's ghost column, in which no row is marked yet; NULL on failure. */
unsigned char *vtk_add_ghost_column(const vtk_file *file, const char *name);

/* Marks the ghosts among the rows from `first_row` on. `*ghosts` holds the values of the ghost
 * column, which is added if that is NULL. */
bg_status vtk_mark_ghost_points(const vtk_file *file, const vtk_values *marks, uint64_t first_row,
                                unsigned char **ghosts);

#endif
