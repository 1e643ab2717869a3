#include "programs/command/shared/input/dataset.h"

#include "formats/npy/npy.h"
#include "formats/table/join.h"
#include "library/core/parallel.h"
#include "programs/command/shared/input/geometry.h"
#include "programs/command/shared/input/moments.h"
#include "programs/command/shared/input/streaming.h"
#include "programs/command/shared/output/outputs.h"

#include <inttypes.h>
#include <stdlib.h>

const option dataset_options[] = {
    {"--coords", "A,B,C", "the 1 to 8 columns that are coordinates (default: by name)", 0},
    {"--sphere", NULL, "they are longitude and latitude in degrees, on the globe", 0},
    {"--normalize", NULL, "scale each axis to its range, for axes in different units", 0},
    {"--date-order", "dmy|mdy", "how to read 01/02/2024, if the column does not show it", 0},
    {"--group", "PATHS", "the groups or the data set of an HDF5 file", 0},
    {"--encoding", "NAME", "that of text files, such as cp1251 or shift_jis (default: detected)",
     0},
    {0},
};

const option column_options[] = {
    {"--coords", "A,B,C", "the 1 to 6 columns that are coordinates (default: by name)", 0},
    {"--group", "PATHS", "the groups or the data set of an HDF5 file", 0},
    {"--encoding", "NAME", "that of text files, such as cp1251 or shift_jis (default: detected)",
     0},
    {0},
};

static bg_status copy_points(session *run, dataset *self, bg_error *error) {
    uint64_t rows = self->table->rows;
    uint32_t dimensions = point_reader_dimensions(&self->reader);
    double *values = session_allocate(run, rows, dimensions * sizeof *values, error);
    if (!values)
        return BG_ERROR_MEMORY;
    self->points = (bg_points){values,     BG_F64,         rows,
                               dimensions, sizeof *values, (ptrdiff_t)(rows * sizeof *values)};
    return point_reader_read(&self->reader, (row_set){.count = rows}, values, rows, &self->hidden,
                             error);
}

void dataset_normalize(dataset *self, const bg_survey *ranges) {
    self->ranges = *ranges;
    if (self->is_streamed)
        self->reader.ranges = &self->ranges;
    for (uint32_t axis = 0; axis < self->points.dimensions; axis++) {
        if (self->points.data)
            normalize_axis(&self->ranges, axis,
                           (double *)self->points.data + axis * self->points.count,
                           self->points.count);
        normalize_axis(&self->ranges, axis, self->bounds.low + axis, self->bounds.usable > 0);
        normalize_axis(&self->ranges, axis, self->bounds.high + axis, self->bounds.usable > 0);
    }
}

/* Views, copies or streams the points, and finds their bounds. */
static bg_status survey_points(session *run, dataset *self, bool normalized, bg_error *error) {
    bg_points shape = {.type = normalized ? BG_F64 : point_reader_type(&self->reader),
                       .count = self->table->rows,
                       .dimensions = point_reader_dimensions(&self->reader)};
    bool is_viewed = !normalized && point_reader_view(&self->reader, &self->points);
    double row_bytes =
        is_viewed ? (double)self->points.stride : (double)(shape.dimensions * sizeof(double));
    TRY(memory_plan_check(run, &self->request.plan, self->table, &shape,
                          row_bytes * (double)shape.count, &self->is_streamed, error));
    if (self->is_streamed) {
        self->points = shape;
        TRY(streaming_survey(run, &self->reader, &self->bounds, &self->hidden, error));
    } else {
        if (!is_viewed)
            TRY(copy_points(run, self, error));
        self->bounds = bg_points_survey(&self->points, bg_processor_count());
    }
    return BG_OK;
}

static bg_status read_points(session *run, dataset *self, bg_error *error) {
    bool normalized = argument(run->words, "--normalize") && !self->request.keeps_units;
    self->reader = (point_reader){self->table, &self->coordinates,
                                  argument(run->words, "--sphere") && !self->request.keeps_units,
                                  .keeps_ghosts = self->triangle_count > 0};
    if (!self->request.path)
        TRY(filter_parse(run, self->table, &self->reader.filter, error));
    TRY(survey_points(run, self, normalized, error));
    self->usable = self->bounds.usable;
    if (normalized)
        dataset_normalize(self, self->request.ranges ? self->request.ranges : &self->bounds);
    return BG_OK;
}

static bg_status read_mesh(const char *path, const read_options *options, dataset *out,
                           bg_error *error) {
    mesh surface = {0};
    TRY(mesh_read(path, options, &surface, error));
    *out->table = surface.vertices;
    out->triangles = surface.triangles;
    out->faces = surface.faces;
    out->triangle_count = surface.triangle_count;
    out->finish = surface.finish;
    return BG_OK;
}

read_options dataset_read_options(session *run, const char *const *paths, size_t count) {
    return (read_options){.notices = console_notices(&run->console),
                          .group = argument(run->words, "--group"),
                          .encoding = argument(run->words, "--encoding"),
                          .all_paths = paths,
                          .path_count = count,
                          .wants_all_columns = argument(run->words, "--output") ||
                                               strcmp(run->words->command->name, "info") == 0,
                          .spare_bytes = session_room(run) / 4 / count,
                          .wants_surface = argument(run->words, "--surface") != NULL};
}

bg_status dataset_join(session *run, const dataset *self, table **out, bg_error *error) {
    notices sink = console_notices(&run->console);
    table *joined = *out = session_allocate(run, 1, sizeof *joined, error);
    if (!joined)
        return BG_ERROR_MEMORY;
    *joined = (table){0};
    TRY(table_adopt(&run->memory, joined, table_release, error));
    if (is_output_pattern(argument(run->words, "--output")))
        return table_join_as_is(self->files, self->file_count, &sink, joined, error);
    return table_join(self->files, self->file_count, &sink, joined, error);
}

bg_status dataset_read(session *run, dataset *out, bg_error *error) {
    TRY(arguments_exclude(run->words, "--sphere", "--normalize", error));
    const dataset_request request = out->request;
    const char *const *paths =
        request.path ? &request.path : (const char *const *)run->words->operands;
    size_t count = request.path ? 1 : run->words->operand_count;
    table *tables = session_allocate(run, count, sizeof *tables, error);
    if (!tables)
        return BG_ERROR_MEMORY;
    *out = (dataset){.request = request, .table = tables, .files = tables, .file_count = count};
    read_options options = dataset_read_options(run, paths, count);
    for (size_t index = 0; index < count; index++) {
        TRY(request.wants_mesh && count == 1
                ? read_mesh(paths[0], &options, out, error)
                : table_read(paths[index], &options, tables + index, error));
        TRY(table_adopt(&run->memory, tables + index, table_release, error));
        if (count > 1)
            table_pass(tables + index, (row_set){0});
    }
    return count == 1 || argument(run->words, "--follow")
               ? BG_OK
               : dataset_join(run, out, &out->table, error);
}

/* Otherwise a whole file would be skipped for its missing values. */
static bg_status check_files_have_axes(const dataset *self, bg_error *error) {
    for (size_t index = 0; self->file_count > 1 && index < self->file_count; index++) {
        for (uint32_t axis = 0; self->files[index].rows && axis < self->coordinates.dimensions;
             axis++) {
            field found;
            TRY(field_find(self->files + index, self->coordinates.axes[axis].column->name, &found,
                           error));
        }
    }
    return BG_OK;
}

bg_status dataset_locate(session *run, dataset *self, bg_error *error) {
    word_list named;
    bool on_sphere = argument(run->words, "--sphere"), has_dates = false;
    TRY(option_list(run->words, "--coords", &named, error));
    TRY(coordinates_find(self->table, self->request.axes ? self->request.axes : &named, on_sphere,
                         &self->coordinates, error));
    TRY(check_files_have_axes(self, error));
    TRY(moments_replace_axes(run, self->table, &self->coordinates, &has_dates, error));
    if (has_dates && self->coordinates.dimensions > 1 && !argument(run->words, "--normalize"))
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s: a coordinate holds dates, which have no unit in common with the "
                       "others; pass --normalize",
                       self->table->path);
    TRY(read_points(run, self, error));
    if (!on_sphere && self->usable && !self->request.keeps_units)
        dataset_warn_of_geometry(run, self, &self->bounds);
    return BG_OK;
}

void dataset_warn_of_geometry(session *run, const dataset *self, const bg_survey *bounds) {
    const char *names[BG_MAX_DIMENSIONS];
    for (uint32_t axis = 0; axis < self->coordinates.dimensions; axis++)
        names[axis] = dataset_axis_name(self, axis);
    warn_of_geometry(&run->console, names, self->coordinates.dimensions,
                     self->coordinates.geographic, bounds);
    if (!argument(run->words, "--normalize"))
        warn_of_degrees(&run->console, run->words, self->coordinates.geographic,
                        self->coordinates.dimensions, bounds);
    if (self->table->unnamed && self->coordinates.dimensions > 3 &&
        !argument(run->words, "--coords") && !self->request.axes)
        console_warn(&run->console,
                     "all %u columns of %s count as coordinates; if some are colours or other "
                     "values, pass --coords x,y,z",
                     self->coordinates.dimensions, self->table->path);
}

bg_status dataset_account_for_rows(session *run, uint64_t rows, uint64_t usable, hidden_rows hidden,
                                   bg_error *error) {
    uint64_t not_finite = rows - usable - hidden.ghosts - hidden.unmatched;
    if (hidden.unmatched == rows)
        return BG_FAIL(error, BG_ERROR_DATA, "none of the %" PRIu64 " rows matches --where %s",
                       rows, argument(run->words, "--where"));
    if (hidden.ghosts)
        console_warn(&run->console, "skipped %" PRIu64 " of %" PRIu64 " rows, which are ghosts",
                     hidden.ghosts, rows);
    if (not_finite)
        console_warn(&run->console,
                     "skipped %" PRIu64 " of %" PRIu64
                     " rows, whose coordinates are not finite or mark no data",
                     not_finite, rows);
    return BG_OK;
}

bg_status dataset_locate_rows(session *run, dataset *self, bg_error *error) {
    if (!self->table->rows)
        return BG_FAIL(error, BG_ERROR_DATA, "%s has no rows", self->table->path);
    TRY(dataset_locate(run, self, error));
    TRY(dataset_account_for_rows(run, self->points.count, self->usable, self->hidden, error));
    session_end_stage(run, "read");
    return BG_OK;
}

bg_status dataset_open(session *run, dataset *out, bg_error *error) {
    TRY(dataset_read(run, out, error));
    return dataset_locate_rows(run, out, error);
}

/* A column that only other ranks have is missing in these rows, as it would be in a joined table.
 */
static bg_status read_listed(session *run, const table *from, const char *name, double *out,
                             bg_error *error) {
    field chosen;
    bg_error absence;
    bool is_here = field_find(from, name, &chosen, &absence) == BG_OK, is_anywhere = is_here;
    TRY(session_any_of_team(run, &is_anywhere, error));
    if (!is_anywhere)
        return BG_FAIL(error, absence.status, "%s", absence.message);
    for (uint64_t row = 0; !is_here && row < from->rows; row++)
        out[row] = NAN;
    return is_here ? field_read(from, chosen, out, 1, error) : BG_OK;
}

bg_status dataset_listed_values(session *run, const dataset *self, const char *name,
                                bg_values *values, bg_error *error) {
    word_list names;
    TRY(option_list(run->words, name, &names, error));
    if (names.count > BG_MAX_DIMENSIONS)
        return USAGE_ERROR(error, "%s takes at most %d columns", name, BG_MAX_DIMENSIONS);
    uint64_t rows = self->table->rows;
    double *columns = session_allocate(run, rows * names.count, sizeof *columns, error);
    if (!columns)
        return BG_ERROR_MEMORY;
    *values = (bg_values){columns,     BG_F64,          rows,
                          names.count, sizeof *columns, (ptrdiff_t)(rows * sizeof *columns)};
    for (uint32_t index = 0; index < names.count; index++)
        TRY(read_listed(run, self->table, names.items[index], columns + index * rows, error));
    return BG_OK;
}

bg_status dataset_kept_rows(session *run, const uint64_t **rows, uint64_t *count, bg_error *error) {
    uint64_t *kept = NULL;
    if (!argument(run->words, "--keep"))
        return BG_OK;
    TRY(npy_read_row_numbers(argument(run->words, "--keep"), &kept, count, error));
    *rows = kept;
    return table_adopt(&run->memory, kept, free, error);
}

bg_status dataset_check_kept(session *run, const dataset *self, row_set kept, bg_error *error) {
    if (!self->reader.filter || run->share.team)
        return BG_OK;
    for (uint64_t index = 0; index < kept.count; index++)
        if (kept.list[index] >= self->table->rows) /* the library will say so */
            return BG_OK;
    bool *matches = session_allocate(run, kept.count, sizeof *matches, error);
    if (!matches)
        return BG_ERROR_MEMORY;
    if (kept.count)
        TRY(filter_test(self->reader.filter, kept, matches, error));
    for (uint64_t index = 0; index < kept.count; index++)
        if (!matches[index])
            return BG_FAIL(error, BG_ERROR_DATA,
                           "--keep lists row %" PRIu64 ", which does not match --where",
                           kept.list[index]);
    return BG_OK;
}

const char *dataset_axis_name(const dataset *self, uint32_t axis) {
    field chosen = self->coordinates.axes[axis];
    if (chosen.column->components == 1)
        return chosen.column->name;
    if (chosen.column->components <= 3)
        return table_print(self->table, "%s_%c", chosen.column->name, "xyz"[chosen.component]);
    return table_print(self->table, "%s_%u", chosen.column->name, chosen.component);
}

void dataset_report(const dataset *self, json *out) {
    json_integer(out, "rows", self->points.count);
    json_integer(out, "skipped", self->points.count - self->usable - self->hidden.unmatched);
    if (self->reader.filter)
        json_integer(out, "unmatched", self->hidden.unmatched);
    json_open(out, "coordinates", '[');
    for (uint32_t axis = 0; axis < self->coordinates.dimensions; axis++)
        json_text(out, NULL, dataset_axis_name(self, axis));
    json_close(out, ']');
}
