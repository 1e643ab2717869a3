/* Dividing a table into the points and the point arrays of a VTK file. */
#ifndef BG_FORMATS_VTK_LAYOUT_H
#define BG_FORMATS_VTK_LAYOUT_H

#include "formats/vtk/common.h"

typedef struct vtk_dialect {
    /* Why the format cannot hold a text column; NULL if it can. */
    const char *(*refuse_text)(const column *text, uint64_t rows);
    /* Changes a name in place to one that the format can hold; true if it had to. */
    bool (*repair_name)(char *name);
    void (*write)(FILE *stream, const column *points, const table *arrays);
    uint64_t most_points;
} vtk_dialect;

/* Does the work of a table_writer. All columns that `dialect->write` gets are plain, and
 * only the active normals and colours among them have a role. */
bg_status vtk_write_table(const vtk_dialect *dialect, FILE *stream, const char *path,
                          const table *plain, const write_options *options, bg_error *error);

#endif
