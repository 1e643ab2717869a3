#include "formats/vtk/cells.h"

#include "formats/vtk/ghosts.h"

#include <inttypes.h>

/* The numbers of vtkCellType.h. */
enum { POLY_VERTEX = 2, POLY_LINE = 4, TRIANGLE = 5, STRIP = 6, POLYGON = 7, PIXEL = 8, QUAD = 9 };

typedef struct cell {
    uint64_t number; /* in its piece */
    double type;
    const vtk_values *corners;
    uint64_t first, size; /* its stretch of them */
} cell;

typedef struct walk {
    const vtk_file *file;
    const vtk_cells *cells;
    vtk_surface *surface;
} walk;

static double type_of(const vtk_cells *cells, vtk_list kind, uint64_t index) {
    static const double usual[VTK_LISTS] = {POLY_VERTEX, POLY_LINE, POLYGON, STRIP, POLY_LINE};
    const vtk_values *types = &cells->lists[kind].types;
    return index < types->count ? vtk_value_at(types, index) : usual[kind];
}

static bool is_face(double type) {
    return type >= TRIANGLE && type <= QUAD;
}

static void count_cells(vtk_surface *surface, double type, uint64_t count) {
    if (is_face(type))
        surface->face_cells += count;
    else if (type > POLY_VERTEX)
        surface->other_cells += count;
}

static void count_list(const walk *self, vtk_list kind) {
    const vtk_cell_list *list = &self->cells->lists[kind];
    if (!list->types.count)
        count_cells(self->surface, type_of(self->cells, kind, 0), list->count);
    for (uint64_t index = 0; index < list->types.count; index++)
        count_cells(self->surface, vtk_value_at(&list->types, index), 1);
}

/* Moves `next` from the corners of the cell before to those of cell `index` of the list. */
static bg_status find_corners(const walk *self, const vtk_cell_list *list, uint64_t index,
                              cell *next) {
    uint64_t first = next->first + next->size;
    double size = -1;
    if (index < list->ends.count)
        size = vtk_value_at(&list->ends, index) - (double)first;
    else if (first < list->corners.count)
        size = vtk_value_at(&list->corners, first++);
    if (!(size >= 0 && size <= (double)(list->corners.count - first)))
        return BG_FAIL(self->file->error, BG_ERROR_DATA,
                       "%s: cell %" PRIu64 " does not lie within its list of %" PRIu64
                       " values; check the cells' sizes or offsets",
                       self->file->path, next->number, list->corners.count);
    next->first = first;
    next->size = (uint64_t)size;
    return BG_OK;
}

static bg_status add_corner(const walk *self, const cell *face, uint64_t corner) {
    double point = vtk_value_at(face->corners, face->first + corner);
    if (!(point >= 0 && point < (double)self->cells->point_count))
        return BG_FAIL(self->file->error, BG_ERROR_DATA,
                       "%s: cell %" PRIu64 " uses point %.0f, but there are %" PRIu64 " points",
                       self->file->path, face->number, point, self->cells->point_count);
    return polygons_add_corner(self->surface->faces, self->cells->first_point + (uint64_t)point,
                               self->file->error);
}

/* Every second triangle is turned over, so that all face the same way. */
static bg_status add_strip(const walk *self, const cell *strip) {
    for (uint64_t first = 0; first + 2 < strip->size; first++) {
        TRY(add_corner(self, strip, first + first % 2));
        TRY(add_corner(self, strip, first + 1 - first % 2));
        TRY(add_corner(self, strip, first + 2));
        TRY(polygons_close(self->surface->faces, self->file->error));
    }
    return BG_OK;
}

/* A pixel lists its corners row by row, and the others go round. */
static bg_status add_polygon(const walk *self, const cell *face) {
    static const uint64_t round_pixel[] = {0, 1, 3, 2};
    bool is_pixel = face->type == PIXEL && face->size == 4;
    for (uint64_t corner = 0; corner < face->size; corner++)
        TRY(add_corner(self, face, is_pixel ? round_pixel[corner] : corner));
    return polygons_close(self->surface->faces, self->file->error);
}

static bg_status add_list(const walk *self, vtk_list kind, uint64_t first_number) {
    const vtk_cell_list *list = &self->cells->lists[kind];
    cell next = {.corners = &list->corners};
    for (uint64_t index = 0; index < list->count; index++) {
        next.number = first_number + index;
        next.type = type_of(self->cells, kind, index);
        TRY(find_corners(self, list, index, &next));
        if (!is_face(next.type))
            continue;
        if (vtk_is_ghost_cell(&self->cells->ghosts, next.number))
            self->surface->ghost_cells++;
        else
            TRY(next.type == STRIP ? add_strip(self, &next) : add_polygon(self, &next));
    }
    return BG_OK;
}

bg_status vtk_add_cells(const vtk_file *file, const vtk_cells *cells, vtk_surface *surface) {
    walk self = {file, cells, surface};
    uint64_t first_number = 0;
    for (vtk_list kind = VTK_VERTICES; kind <= VTK_MIXED; kind++) {
        count_list(&self, kind);
        if (surface->faces && kind >= VTK_POLYGONS)
            TRY(add_list(&self, kind, first_number));
        first_number += cells->lists[kind].count;
    }
    return BG_OK;
}

static void report_unused(const vtk_file *file, const vtk_surface *surface) {
    uint64_t count = surface->face_cells + surface->other_cells;
    if (count)
        notify(file->notices, "%s: only the points are used, not the %" PRIu64 " cells%s",
               file->path, count,
               surface->face_cells ? "; poisson and farthest sample its faces with --surface" : "");
}

bg_status vtk_report_cells(const vtk_file *file, const vtk_surface *surface) {
    static const char remedy[] = "ParaView's Extract Surface gives their faces";
    if (!surface->faces) {
        report_unused(file, surface);
        return BG_OK;
    }
    if (!surface->face_cells && surface->other_cells)
        return BG_FAIL(file->error, BG_ERROR_DATA,
                       "%s has no faces for --surface, only %" PRIu64
                       " volume cells, curved cells or lines; %s",
                       file->path, surface->other_cells, remedy);
    if (!surface->face_cells)
        return BG_FAIL(file->error, BG_ERROR_DATA,
                       "%s lists no faces; leave out --surface to sample its points", file->path);
    if (surface->other_cells)
        notify(file->notices,
               "%s: --surface leaves out %" PRIu64 " volume cells, curved cells or lines; %s",
               file->path, surface->other_cells, remedy);
    if (surface->ghost_cells)
        notify(file->notices, "%s: %" PRIu64 " ghost cells are skipped", file->path,
               surface->ghost_cells);
    return BG_OK;
}
