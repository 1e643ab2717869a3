/* The faces among the cells of a file. */
#ifndef BG_FORMATS_VTK_CELLS_H
#define BG_FORMATS_VTK_CELLS_H

#include "formats/common/polygons.h"
#include "formats/vtk/common.h"

/* The four lists of PolyData, in the order of their cell data, and the one list of a grid. */
typedef enum vtk_list { VTK_VERTICES, VTK_LINES, VTK_POLYGONS, VTK_STRIPS, VTK_MIXED } vtk_list;
enum { VTK_LISTS = VTK_MIXED + 1 };

typedef struct vtk_cell_list {
    uint64_t count;
    vtk_values corners;
    vtk_values ends;  /* one a cell; without them, each cell's corners follow their number */
    vtk_values types; /* one a cell, for VTK_MIXED; without them, the cells count as no faces */
} vtk_cell_list;

/* The cells of one piece, whose corners count from `first_point`. */
typedef struct vtk_cells {
    vtk_cell_list lists[VTK_LISTS];
    vtk_values ghosts;
    uint64_t first_point, point_count;
} vtk_cells;

/* What the pieces so far have given. */
typedef struct vtk_surface {
    polygons *faces; /* NULL if the cells are only counted, which needs no corners or ends */
    uint64_t face_cells, ghost_cells;
    uint64_t other_cells; /* neither faces nor vertices */
} vtk_surface;

bg_status vtk_add_cells(const vtk_file *file, const vtk_cells *cells, vtk_surface *surface);

/* Says which cells go unused. Fails if faces are wanted and there are only other cells. */
bg_status vtk_report_cells(const vtk_file *file, const vtk_surface *surface);

#endif
