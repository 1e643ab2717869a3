#include "programs/command/shared/input/dataset.h"

#include "library/core/sizes.h"
#include "library/core/space.h"
#include "programs/command/shared/input/moments.h"

#include <inttypes.h>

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

const option where_options[] = {
    {"--where", "EXPR", "only the rows that match, as in \"class in (2, 9) and z < 40\"", 0},
    {0},
};

/* Ranks share the first file of a series anew. */
bg_status dataset_read(session *run, dataset *out, bg_error *error) {
    const char *const *paths =
        out->needs.path ? &out->needs.path : (const char *const *)run->asked->operands;
    size_t count = out->needs.path ? 1 : run->asked->operand_count;
    *out = (dataset){.needs = out->needs};
    TRY(files_read(run, paths, count, false, out->needs.wants_mesh ? &out->surface : NULL,
                   &out->series, error));
    out->files = out->series;
    if (run->asked->follow && rank_count(run) > 1)
        TRY(files_read(run, paths, 1, true, NULL, &out->files, error));
    else if (run->asked->follow)
        out->files.count = out->files.own.count = 1;
    TRY(files_join(run, &out->files, error));
    out->table = out->files.table;
    return BG_OK;
}

/* Otherwise a whole file would be skipped for its missing values. */
static bg_status check_files_have_axes(const dataset *self, bg_error *error) {
    const table_list *own = &self->files.own;
    for (const table *file = own->tables; file < own->tables + own->count; file++)
        for (uint32_t axis = 0; file->rows && axis < self->coordinates.dimensions; axis++)
            TRY(field_find(file, self->coordinates.axes[axis].column->name, &(field){0}, error));
    return BG_OK;
}

static bg_status find_axes(session *run, dataset *self, bg_error *error) {
    const request *asked = run->asked;
    bool has_dates = false;
    TRY(coordinates_find(self->table, self->needs.axes ? self->needs.axes : &asked->coords,
                         asked->sphere, &self->coordinates, error));
    if (self->files.count > 1)
        TRY(check_files_have_axes(self, error));
    TRY(moments_replace_axes(run, self->table, &self->coordinates, &has_dates, error));
    if (has_dates && self->coordinates.dimensions > 1 && !asked->normalize)
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s: a coordinate holds dates, which have no unit in common with the "
                       "others; pass --normalize",
                       self->table->path);
    return BG_OK;
}

static void close_source(void *source) {
    bg_source_close(source);
}

/* The library plans for a choice, and for its own copy of the points. The job's rest is set aside.
 */
static bg_status budget(session *run, dataset *self, bg_source_options *options, bg_error *error) {
    uint64_t room = session_room(run);
    self->reader.block_rows = block_rows_within(room);
    double rows = (double)self->table->rows, own = self->needs.row_bytes * rows;
    double reading = fmin((double)self->reader.block_rows, rows) * BLOCK_ROW_BYTES;
    double whole =
        own + rows * (double)(options->points.dimensions * bg_value_size(&options->points));
    if (!self->needs.choice && whole > (double)room)
        return bg_refuse_held(run->asked->command->name, whole, (double)room, error);
    options->memory = self->needs.choice ? (uint64_t)fmax((double)room - reading, 1) : UINT64_MAX;
    options->temp_folder = session_folder(run);
    return options->temp_folder ? BG_OK : BG_OUT_OF_MEMORY(error);
}

static bg_status open_source(session *run, dataset *self, bg_error *error) {
    const request *asked = run->asked;
    bg_source_options options = {sizeof options,
                                 .sphere = asked->sphere && !self->needs.keeps_units,
                                 .normalize = asked->normalize && !self->needs.keeps_units,
                                 .ranges = self->needs.ranges, .request = self->needs.choice};
    row_reader *reader = &self->reader;
    bg_context *context = NULL;
    bg_source *source = NULL;
    reader->table = self->table;
    reader->coordinates = &self->coordinates;
    reader->keeps_ghosts = self->surface.triangle_count > 0;
    if (!self->needs.path)
        TRY(filter_parse(run, self->table, &reader->filter, error));
    row_reader_offer(reader, &options);
    TRY(budget(run, self, &options, error));
    TRY(session_reader(run, &context, error));
    TRY(ranks_meet(run, error));
    bg_status status = bg_source_open(context, &options, &source, error);
    console_clear_bar(&run->console);
    if (status != BG_OK && reader->error.status == BG_OK)
        TRY(ranks_meet(run, error)); /* another rank's reader may know better why */
    TRY(status);
    self->source = source;
    return table_adopt(&run->memory, source, close_source, error);
}

static void warn_of_degrees(session *run, const dataset *self) {
    const request *asked = run->asked;
    const bg_box *bounds = &self->source->bounds;
    const struct {
        term id;
        double length;
    } given[] = {{OPTION_RADIUS, fmax(asked->radius, asked->radii.lengths[0])},
                 {OPTION_KERNEL_SIZE, asked->kernel_size},
                 {OPTION_CELL_SIZE, asked->cell_size}};
    double extent = fmax(bounds->high[0] - bounds->low[0], bounds->high[1] - bounds->low[1]);
    bool is_geographic = self->coordinates.geographic;
    for (size_t index = 0; index < sizeof given / sizeof *given; index++) {
        double length = given[index].length;
        if (is_geographic ? length >= 1 : length > 2 * extent && length > 1)
            console_warn(&run->console,
                         "%s %g is in the coordinates' unit, which %s degrees; with --sphere it is "
                         "in metres",
                         option_name(given[index].id), length, is_geographic ? "is" : "may be");
    }
}

static void warn_of_geometry(session *run, const dataset *self) {
    const bg_box *bounds = &self->source->bounds;
    uint32_t longest = self->source->mixed_axes[0], other = self->source->mixed_axes[1];
    bool may_be_degrees = bg_fits_globe(bounds) && !run->asked->normalize;
    if (other != longest)
        console_warn(&run->console,
                     "the units look mixed: %s spans %.3g and %s spans %.3g; consider "
                     "%s--normalize or --coords",
                     dataset_axis_name(self, longest), bounds->high[longest] - bounds->low[longest],
                     dataset_axis_name(self, other), bounds->high[other] - bounds->low[other],
                     may_be_degrees && longest == 2 ? "--sphere, " : "");
    else if (may_be_degrees && self->coordinates.geographic &&
             bounds->high[0] - bounds->low[0] > 180)
        console_warn(&run->console,
                     "longitude and latitude are taken as a flat map; --sphere joins its edges");
    if (may_be_degrees)
        warn_of_degrees(run, self);
    if (self->table->unnamed && self->coordinates.dimensions > 3 && !run->asked->coords.count &&
        !self->needs.axes)
        console_warn(&run->console,
                     "all %u columns of %s count as coordinates; if some are colours or other "
                     "values, pass --coords x,y,z",
                     self->coordinates.dimensions, self->table->path);
}

bg_status dataset_locate(session *run, dataset *self, bg_error *error) {
    TRY(find_axes(run, self, error));
    bg_status status = open_source(run, self, error);
    if (self->reader.error.status != BG_OK)
        return BG_FAIL(error, self->reader.error.status, "%s", self->reader.error.message);
    TRY(session_explain_room(run, status, error));
    self->points = self->source->points;
    self->usable = self->bounds.usable = self->source->usable;
    memcpy(self->bounds.low, self->source->bounds.low, sizeof self->bounds.low);
    memcpy(self->bounds.high, self->source->bounds.high, sizeof self->bounds.high);
    uint64_t hidden[] = {self->reader.hidden.ghosts, self->reader.hidden.unmatched};
    TRY(ranks_reduce(run, hidden, 2, BG_REDUCE_SUM, error));
    self->hidden = (hidden_rows){hidden[0], hidden[1]};
    if (!run->asked->sphere && self->usable && !self->needs.keeps_units)
        warn_of_geometry(run, self);
    return BG_OK;
}

bg_status dataset_locate_rows(session *run, dataset *self, bg_error *error) {
    uint64_t rows = self->files.firsts[self->files.count];
    if (!rows)
        return BG_FAIL(error, BG_ERROR_DATA, "%s has no rows", self->table->path);
    TRY(dataset_locate(run, self, error));
    uint64_t not_finite = rows - self->usable - self->hidden.ghosts - self->hidden.unmatched;
    if (self->hidden.unmatched == rows)
        return BG_FAIL(error, BG_ERROR_DATA, "none of the %" PRIu64 " rows matches --where %s",
                       rows, run->asked->where);
    if (self->hidden.ghosts)
        console_warn(&run->console, "skipped %" PRIu64 " of %" PRIu64 " rows, which are ghosts",
                     self->hidden.ghosts, rows);
    if (not_finite)
        console_warn(&run->console,
                     "skipped %" PRIu64 " of %" PRIu64
                     " rows, whose coordinates are not finite or mark no data",
                     not_finite, rows);
    session_end_stage(run, "read");
    return BG_OK;
}

bg_status dataset_open(session *run, dataset *out, bg_error *error) {
    TRY(dataset_read(run, out, error));
    return dataset_locate_rows(run, out, error);
}

bg_status dataset_listed_values(session *run, const dataset *self, const word_list *names,
                                bg_values *values, bg_error *error) {
    uint64_t rows = self->table->rows;
    double *columns = session_allocate(run, rows * names->count, sizeof *columns, error);
    if (!columns)
        return BG_ERROR_MEMORY;
    *values = (bg_values){columns,      BG_F64,          rows,
                          names->count, sizeof *columns, (ptrdiff_t)(rows * sizeof *columns)};
    for (uint32_t index = 0; index < names->count; index++) {
        field chosen;
        TRY(field_find(self->table, names->items[index], &chosen, error));
        TRY(field_read(self->table, chosen, columns + index * rows, 1, error));
    }
    return BG_OK;
}

const char *dataset_axis_name(const dataset *self, uint32_t axis) {
    return field_name(self->table, self->coordinates.axes[axis]);
}

void dataset_report(const dataset *self, json *out) {
    json_integer(out, "rows", self->source->all_rows);
    json_integer(out, "skipped", self->source->all_rows - self->usable - self->hidden.unmatched);
    if (self->reader.filter)
        json_integer(out, "unmatched", self->hidden.unmatched);
    json_open(out, "coordinates", '[');
    for (uint32_t axis = 0; axis < self->coordinates.dimensions; axis++)
        json_text(out, NULL, dataset_axis_name(self, axis));
    json_close(out, ']');
}
