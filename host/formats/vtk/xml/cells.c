#include "formats/vtk/xml/cells.h"

#include "formats/vtk/xml/part.h"

#include <inttypes.h>

typedef struct piece_reader {
    vtk_file file; /* whose table holds the decoded arrays of this piece only */
    const xml_outline *outline;
    const xml_piece *piece;
} piece_reader;

static bg_status load(const piece_reader *self, const xml_array *array, const char *name,
                      uint64_t count, vtk_values *out) {
    if (!array)
        return BG_FAIL(self->file.error, BG_ERROR_DATA,
                       "%s line %" PRIu64 ": the piece's cells have no array \"%s\"",
                       self->file.path, self->piece->line, name);
    xml_array sized = *array;
    sized.rows = count;
    sized.components = 1;
    return xml_load_numbers(&self->file, self->outline, &sized, out);
}

static bg_status load_list(const piece_reader *self, vtk_list kind, vtk_cell_list *out) {
    const xml_cell_list *list = &self->piece->lists[kind];
    if (kind == VTK_MIXED)
        TRY(load(self, list->types, "types", list->count, &out->types));
    TRY(load(self, list->offsets, "offsets", list->count, &out->ends));
    double size = vtk_value_at(&out->ends, list->count - 1);
    if (!(size >= 0 && size < 0x1p53))
        return BG_FAIL(self->file.error, BG_ERROR_DATA,
                       "%s line %" PRIu64 ": array \"offsets\" ends with %g, which is not a count",
                       self->file.path, list->offsets->line, size);
    return load(self, list->connectivity, "connectivity", (uint64_t)size, &out->corners);
}

static bg_status load_faces(const piece_reader *self, vtk_cells *cells) {
    uint64_t count = 0;
    for (vtk_list kind = VTK_VERTICES; kind <= VTK_MIXED; kind++) {
        count += cells->lists[kind].count;
        if (kind >= VTK_POLYGONS && cells->lists[kind].count)
            TRY(load_list(self, kind, &cells->lists[kind]));
    }
    const xml_array *ghosts = self->piece->ghost_cells;
    return ghosts && count ? load(self, ghosts, ghosts->name, count, &cells->ghosts) : BG_OK;
}

/* The types only choose a notice, so the points are read even if they are damaged. Then a grid with
 * as many cells as points is taken to consist of vertices. */
static void try_types(piece_reader self, vtk_cell_list *grid) {
    const xml_array *types = self.piece->lists[VTK_MIXED].types;
    self.file.error = NULL;
    bool is_loaded = load(&self, types, "types", grid->count, &grid->types) == BG_OK;
    if (!is_loaded && grid->count == self.piece->rows)
        grid->count = 0;
}

static bg_status add_piece(const piece_reader *self, uint64_t first_point, vtk_surface *surface) {
    vtk_cells cells = {.first_point = first_point, .point_count = self->piece->rows};
    for (int kind = 0; kind < VTK_LISTS; kind++)
        cells.lists[kind].count = self->piece->lists[kind].count;
    if (surface->faces)
        TRY(load_faces(self, &cells));
    else
        try_types(*self, &cells.lists[VTK_MIXED]);
    return vtk_add_cells(&self->file, &cells, surface);
}

bg_status xml_add_cells(const vtk_file *file, const xml_outline *outline, uint64_t first_point,
                        vtk_surface *surface) {
    for (const xml_piece *piece = outline->pieces; piece; piece = piece->next) {
        table decoded = {.mapped = file->table->mapped, .mapped_size = file->table->mapped_size};
        piece_reader reader = {{file->path, file->notices, &decoded, file->error}, outline, piece};
        bg_status status = add_piece(&reader, first_point, surface);
        table_free(&decoded);
        TRY(status);
        first_point += piece->rows;
    }
    return BG_OK;
}
