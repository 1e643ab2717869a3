/* An XML file, or the files that a parallel one lists, as one table and one surface. */
#include "formats/vtk/vtk.h"

#include "formats/table/join.h"
#include "formats/vtk/ghosts.h"
#include "formats/vtk/xml/cells.h"
#include "formats/vtk/xml/columns.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>

enum { MOST_PIECE_NOTICES = 64 };

typedef struct parallel_reader {
    const vtk_file *file;
    vtk_surface *surface;
    table *parts; /* the pieces that have points */
    size_t part_count;
    uint64_t rows;
    const char *piece_path;               /* of the one that is being read */
    const char *said[MOST_PIECE_NOTICES]; /* notices, without their piece's path */
    size_t said_count;
} parallel_reader;

/* The pieces mostly cause the same notices, so each is passed on once. */
static void notify_once(void *user, const char *message) {
    parallel_reader *self = user;
    size_t length = strlen(self->piece_path);
    const char *rest = strncmp(message, self->piece_path, length) == 0 ? message + length : message;
    for (size_t index = 0; index < self->said_count; index++)
        if (strcmp(self->said[index], rest) == 0)
            return;
    notify(self->file->notices, "%s", message);
    if (self->said_count == MOST_PIECE_NOTICES)
        return;
    self->said[self->said_count] = table_print(self->file->table, "%s", rest);
    self->said_count += self->said[self->said_count] != NULL;
}

/* NULL without memory. A piece named "-" is a file like any other. */
static const char *path_of_piece(const vtk_file *file, const char *name) {
    const char *slash = strrchr(file->path, '/');
    if (name[0] == '/')
        return name;
    if (!slash)
        return strcmp(name, "-") == 0 ? "./-" : name;
    return table_print(file->table, "%.*s/%s", (int)(slash - file->path), file->path, name);
}

static bg_status find_piece(const vtk_file *file, const xml_piece *piece, const char **out) {
    struct stat about;
    *out = path_of_piece(file, piece->source);
    if (!*out)
        return BG_OUT_OF_MEMORY(file->error);
    if (stat(*out, &about) != 0)
        return BG_FAIL(file->error, BG_ERROR_DATA,
                       "%s line %" PRIu64 ": cannot read the piece %s: %s; copy the pieces along "
                       "with the parallel file",
                       file->path, piece->line, *out, strerror(errno));
    if (!S_ISREG(about.st_mode))
        return BG_FAIL(file->error, BG_ERROR_DATA,
                       "%s line %" PRIu64 ": the piece %s is not a regular file", file->path,
                       piece->line, *out);
    return BG_OK;
}

static bg_status read_piece(parallel_reader *self, const xml_piece *piece, table *out) {
    TRY(find_piece(self->file, piece, &self->piece_path));
    out->path = self->piece_path;
    notices once = {notify_once, self};
    vtk_file file = {out->path, &once, out, self->file->error};
    xml_outline outline;
    TRY(xml_read_outline(&file, self->surface->faces != NULL, &outline));
    if (outline.is_parallel)
        return BG_FAIL(file.error, BG_ERROR_DATA,
                       "%s line %" PRIu64 ": the piece %s is itself a parallel file; list its "
                       "pieces instead",
                       self->file->path, piece->line, file.path);
    TRY(xml_add_columns(&file, &outline));
    return xml_add_cells(&file, &outline, self->rows, self->surface);
}

/* A piece without points is dropped, so that its types count for nothing. */
static bg_status add_piece(parallel_reader *self, const xml_piece *piece) {
    table *part = &self->parts[self->part_count];
    *part = (table){0};
    bg_status status = read_piece(self, piece, part);
    if (status != BG_OK || !part->rows) {
        table_free(part);
        return status;
    }
    self->rows += part->rows;
    self->part_count++;
    return table_adopt(self->file->table, part, table_release, self->file->error);
}

/* A piece without a ghost array has no ghosts, where joining would give it missing values. */
static bg_status complete_ghosts(const parallel_reader *self) {
    const column *found = NULL;
    for (size_t index = 0; index < self->part_count && !found; index++)
        found = table_find_role(&self->parts[index], ROLE_GHOST);
    for (size_t index = 0; index < self->part_count && found; index++) {
        table *part = &self->parts[index];
        const column *own = table_find_role(part, ROLE_GHOST);
        vtk_file file = {part->path, self->file->notices, part, self->file->error};
        if (own && strcmp(own->name, found->name) != 0)
            return BG_FAIL(file.error, BG_ERROR_DATA,
                           "%s: the piece %s marks its ghosts in %s, and an earlier one in %s; "
                           "save them with one version of VTK",
                           self->file->path, part->path, own->name, found->name);
        if (!own && !vtk_add_ghost_column(&file, found->name))
            return BG_ERROR_MEMORY;
    }
    return BG_OK;
}

static bg_status join_pieces(const parallel_reader *self) {
    const vtk_file *file = self->file;
    table *out = file->table, *joined = vtk_allocate(file, 1, sizeof *joined);
    if (!joined)
        return BG_ERROR_MEMORY;
    *joined = (table){0};
    TRY(table_adopt(out, joined, table_release, file->error));
    TRY(table_join(self->parts, self->part_count, file->notices, joined, file->error));
    out->rows = joined->rows;
    out->coordinate_columns = VTK_AXES;
    out->mapped = NULL;
    out->mapped_size = joined->mapped_size;
    for (size_t index = 0; index < joined->column_count; index++)
        TRY(table_add_column(out, &joined->columns[index], file->error));
    return BG_OK;
}

static bg_status read_parallel(const vtk_file *file, const xml_outline *outline,
                               vtk_surface *surface) {
    parallel_reader reader = {.file = file, .surface = surface};
    reader.parts = vtk_allocate(file, outline->source_count, sizeof *reader.parts);
    if (!reader.parts)
        return BG_ERROR_MEMORY;
    for (const xml_piece *piece = outline->pieces; piece; piece = piece->next)
        TRY(add_piece(&reader, piece));
    if (!reader.part_count)
        return xml_add_columns(file, outline);
    TRY(complete_ghosts(&reader));
    TRY(join_pieces(&reader));
    xml_mark_active(outline, file->table);
    return BG_OK;
}

bg_status vtk_xml_parse(const char *path, const read_options *options, table *vertices,
                        polygons *faces, bg_error *error) {
    vtk_file file = {path, &options->notices, vertices, error};
    vtk_surface surface = {.faces = faces};
    xml_outline outline;
    TRY(xml_read_outline(&file, faces != NULL, &outline));
    if (outline.is_parallel) {
        TRY(read_parallel(&file, &outline, &surface));
    } else {
        TRY(xml_add_columns(&file, &outline));
        TRY(xml_add_cells(&file, &outline, 0, &surface));
    }
    return vtk_report_cells(&file, &surface);
}

bg_status vtk_xml_read(const char *path, const read_options *options, table *out, bg_error *error) {
    return vtk_xml_parse(path, options, out, NULL, error);
}
