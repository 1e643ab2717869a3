/* bluegrain classify */
#include "programs/command/subcommands/classify/classify.h"

#include "formats/table/texts.h"
#include "library/core/sort.h"
#include "programs/command/shared/output/subset_files.h"

#include <inttypes.h>

/* Objects whose fields are held at once. */
enum { BATCH_OBJECTS = 16 };

typedef struct ranking {
    model_set models;
    size_t count;
    bg_points *points; /* of each object */
    bg_values *values;
    double *distances; /* object by object */
    bg_keyed *order;   /* the same: the classes, nearest first */
} ranking;

static bg_status read_object(session *run, ranking *self, size_t index, const word_list *axes,
                             bg_error *error) {
    const bg_grid *grid = &self->models.grid;
    dataset input = {
        .request = {.path = run->words->operands[index], .axes = axes, .keeps_units = true}};
    TRY(dataset_open(run, &input, error));
    if (input.points.dimensions != grid->dimensions)
        return BG_FAIL(error, BG_ERROR_DATA, "%s has %u coordinates, and the models %u",
                       input.table->path, input.points.dimensions, grid->dimensions);
    for (uint32_t axis = 0; axis < grid->dimensions; axis++)
        if (grid->shape[axis] > 1 && (input.bounds.low[axis] < grid->low[axis] ||
                                      input.bounds.high[axis] > grid->high[axis]))
            console_warn(&run->console, "%s: %s goes beyond the models' %g to %g",
                         input.table->path, dataset_axis_name(&input, axis), grid->low[axis],
                         grid->high[axis]);
    self->points[index] = input.points;
    if (!self->models.values)
        return BG_OK;
    field chosen;
    double *values = session_allocate(run, input.points.count, sizeof *values, error);
    if (!values)
        return BG_ERROR_MEMORY;
    self->values[index] = bg_packed_points(values, input.points.count, 1);
    TRY(field_find(input.table,
                   argument(run->words, "--values") ? argument(run->words, "--values")
                                                    : self->models.values,
                   &chosen, error));
    return field_read(input.table, chosen, values, 1, error);
}

static bg_status read_objects(session *run, ranking *self, bg_error *error) {
    word_list axes = {.count = self->models.grid.dimensions};
    for (uint32_t axis = 0; axis < axes.count; axis++)
        snprintf(axes.items[axis], sizeof axes.items[axis], "%s", self->models.coordinates[axis]);
    if (argument(run->words, "--values") && !self->models.values)
        return USAGE_ERROR(error, "these models are of estimated densities, and take no --values");
    self->count = run->words->operand_count;
    self->points = session_allocate(run, self->count, sizeof *self->points, error);
    self->values = session_allocate(run, self->count, sizeof *self->values, error);
    if (!self->points || !self->values)
        return BG_ERROR_MEMORY;
    for (size_t index = 0; index < self->count; index++)
        TRY(read_object(run, self, index, argument(run->words, "--coords") ? NULL : &axes, error));
    return BG_OK;
}

static bg_status compare_fields(session *run, bg_context *context, ranking *self, result *out,
                                bg_error *error) {
    const model_set *models = &self->models;
    uint64_t nodes = bg_grid_nodes(&models->grid);
    double *fields =
        session_allocate(run, self->count < BATCH_OBJECTS ? self->count : BATCH_OBJECTS,
                         nodes * sizeof *fields, error);
    self->distances =
        session_allocate(run, self->count, models->count * sizeof *self->distances, error);
    if (!fields || !self->distances)
        return BG_ERROR_MEMORY;
    for (size_t index = 0; index < self->count; index++) {
        size_t held = index % BATCH_OBJECTS + 1;
        bg_error cause;
        bg_status status =
            classify_build_field(run, context, models, self->points + index, self->values + index,
                                 fields + (held - 1) * nodes, &cause);
        if (status != BG_OK)
            return BG_FAIL(error, status, "%s: %s", run->words->operands[index], cause.message);
        if (held < BATCH_OBJECTS && index + 1 < self->count)
            continue;
        TRY(bg_field_distances(context, &(bg_fields){fields, held, nodes},
                               &(bg_fields){models->fields, models->count, nodes},
                               self->distances + (index + 1 - held) * models->count, error));
        session_note_call(run, context);
    }
    result_add_close(out, "distances", self->distances, self->count * models->count, 1e-2);
    return BG_OK;
}

/* Beyond the grid it is the least, which is 0. */
static double level_at(const bg_lattice *grid, const double *levels, const double *place) {
    for (uint32_t axis = 0; axis < grid->dimensions; axis++)
        if (grid->shape[axis] > 1 && (place[axis] < grid->low[axis] ||
                                      place[axis] > bg_grid_place(grid, grid->nodes - 1, axis)))
            return 0;
    return bg_grid_read(grid, levels, 1, place);
}

/* A model is wider than its class by about the bandwidth, so each of an object's rows is spread as
 * much: to two places along each axis. Reading between nodes adds a sixth of a squared step. */
static double reach_along(const bg_lattice *grid, uint32_t axis, double bandwidth) {
    double steps = bandwidth * (grid->shape[axis] - 1);
    return grid->steps[axis] * sqrt(grid->dimensions * fmax(steps * steps - 1.0 / 6, 0));
}

static double mean_level(const bg_lattice *grid, const double *levels, const bg_points *object,
                         double bandwidth) {
    double sum = 0, count = 0, place[BG_MAX_DIMENSIONS] = {0};
    for (uint64_t row = 0; row < object->count; row++) {
        for (uint32_t move = 0; move < 2 * grid->dimensions && bg_point_read(object, row, place);
             move++) {
            place[move / 2] += (move % 2 ? 1 : -1) * reach_along(grid, move / 2, bandwidth);
            sum += level_at(grid, levels, place);
            count++;
        }
    }
    return sum / count;
}

/* A density that is estimated from a few rows is a few narrow peaks, and those overlap a narrow
 * class most, whichever they came from. So an object's rows are judged by their likelihood. */
static bg_status judge_rows(session *run, ranking *self, bg_error *error) {
    const model_set *models = &self->models;
    bg_lattice grid;
    TRY(bg_grid_check(&models->grid, BG_MAX_FIELD_DIMENSIONS, &grid, error));
    run->report.device = "cpu";
    run->report.device_name = "C back end";
    self->distances =
        session_allocate(run, self->count, models->count * sizeof *self->distances, error);
    if (!self->distances)
        return BG_ERROR_MEMORY;
    for (size_t object = 0; object < self->count; object++) {
        double *own = self->distances + object * models->count, peak = 0;
        size_t best = 0;
        for (size_t kind = 0; kind < models->count; kind++) {
            own[kind] = mean_level(&grid, models->fields + kind * grid.nodes, self->points + object,
                                   models->bandwidth);
            best = own[kind] > own[best] ? kind : best;
        }
        double likeliest = models->count ? own[best] : NAN;
        if (isnan(likeliest))
            return BG_FAIL(error, BG_ERROR_DATA, "%s has no row whose coordinates are finite",
                           run->words->operands[object]);
        for (size_t node = 0; node < grid.nodes; node++)
            peak = fmax(peak, models->fields[best * grid.nodes + node]);
        for (size_t kind = 0; kind < models->count; kind++)
            own[kind] = fmax(1 - exp((own[kind] - peak) / grid.dimensions), 0);
        if (likeliest < log(2))
            console_warn(&run->console, "%s overlaps no class, so its ranking means little",
                         run->words->operands[object]);
    }
    return BG_OK;
}

static bg_status measure(session *run, bg_context *context, void *state, result *out,
                         bg_error *error) {
    ranking *self = state;
    return self->models.values ? compare_fields(run, context, self, out, error)
                               : judge_rows(run, self, error);
}

static bg_status sort_classes(session *run, ranking *self, bg_error *error) {
    uint32_t classes = self->models.count;
    self->order = session_allocate(run, self->count + 1, classes * sizeof *self->order, error);
    if (!self->order)
        return BG_ERROR_MEMORY;
    for (size_t first = 0; first < self->count * classes; first += classes) {
        for (uint32_t index = 0; index < classes; index++)
            self->order[first + index] =
                (bg_keyed){bg_double_key(self->distances[first + index]), index};
        bg_sort_keyed(self->order + first, self->order + first + classes, classes);
    }
    return BG_OK;
}

static size_t write_text(const void *texts, uint64_t row, char *out) {
    const char *text = ((const char *const *)texts)[row];
    span whole = {text, strchr(text, 0)};
    if (out)
        memcpy(out, text, span_length(whole));
    return span_length(whole);
}

static bg_status add_texts(const session *run, const ranking *self, bool of_classes, table *out,
                           bg_error *error) {
    const char **texts = table_allocate(out, out->rows, sizeof *texts);
    if (!texts)
        return BG_OUT_OF_MEMORY(error);
    for (uint64_t row = 0; row < out->rows; row++)
        texts[row] = of_classes ? self->models.classes[self->order[row].item].name
                                : run->words->operands[row / self->models.count];
    column added = {.name = of_classes ? "class" : "object", .type = VALUE_TEXT};
    TRY(column_store_cells(out->rows, write_text, texts, out, &added, error));
    return table_add_column(out, &added, error);
}

static bg_status write_table(session *run, const ranking *self, table *made, bg_error *error) {
    uint32_t classes = self->models.count;
    TRY(add_texts(run, self, false, made, error));
    uint32_t *ranks = table_add_values(made, "rank", VALUE_U32, error);
    TRY(add_texts(run, self, true, made, error));
    double *distances = table_add_values(made, "distance", VALUE_F64, error);
    if (!ranks || !distances)
        return BG_ERROR_MEMORY;
    for (uint64_t row = 0; row < made->rows; row++) {
        ranks[row] = (uint32_t)(row % classes) + 1;
        distances[row] = self->distances[row - row % classes + self->order[row].item];
    }
    write_options options = {.notices = console_notices(&run->console),
                             .escapes_formulas = argument(run->words, "--escape-formulas") != NULL};
    if (!argument(run->words, "--output") && !argument(run->words, "--json"))
        return table_write("-", made, &options, error);
    TRY(outputs_write_table(run, argument(run->words, "--output"), made, &options, error));
    return outputs_commit(run, error);
}

static void report(session *run, const ranking *self) {
    uint32_t classes = self->models.count;
    session_summarise(run, "ranked %u classes for %zu object%s", classes, self->count,
                      self->count == 1 ? "" : "s");
    json out;
    if (!session_start_report(run, &out))
        return;
    json_open(&out, "objects", '[');
    for (size_t index = 0; index < self->count; index++) {
        const bg_keyed *order = self->order + index * classes;
        json_open(&out, NULL, '{');
        json_text(&out, "object", run->words->operands[index]);
        json_text(&out, "class", self->models.classes[order->item].name);
        json_open(&out, "distances", '{');
        for (const bg_keyed *next = order; next < order + classes; next++)
            json_number(&out, self->models.classes[next->item].name,
                        self->distances[index * classes + next->item]);
        json_close(&out, '}');
        json_close(&out, '}');
    }
    json_close(&out, ']');
    session_end_report(run, &out);
}

static bg_status classify(session *run, bg_error *error) {
    static const char *const FOR_TRAINING[] = {"--label", "--save",      "--grid",
                                               "--box",   "--bandwidth", NULL};
    const arguments *words = run->words;
    ranking self = {0};
    if (argument(words, "--train"))
        return classify_train(run, error);
    if (!argument(words, "--models") || !words->operand_count)
        return USAGE_ERROR(error, "give objects and --models DIR, or --train TABLE");
    TRY(arguments_refuse(words, FOR_TRAINING, "is for --train", error));
    const char *path = argument(words, "--output");
    if (path && !has_ending(path, ".csv .tsv -"))
        return USAGE_ERROR(error, "a ranking is written as .csv or .tsv, not as %s", path);
    if (path)
        TRY(subset_check_outputs(run, error));
    TRY(models_read(argument(words, "--models"), &run->memory, &self.models, error));
    if (!self.models.values)
        TRY(classify_take_levels(&self.models, error));
    TRY(read_objects(run, &self, error));
    TRY(session_compute(run, measure, &self, error));
    TRY(sort_classes(run, &self, error));
    table made = {.rows = self.count * self.models.count};
    bg_status status = write_table(run, &self, &made, error);
    table_free(&made);
    TRY(status);
    report(run, &self);
    return BG_OK;
}

static const option options[] = {
    {"--train", "TABLE", "build a model of each class from these rows", 0},
    {"--label", "COLUMN", "the column that names a row's class", 0},
    {"--save", "DIR", "where the models go", 0},
    {"--values", "COLUMN", "the density at each row (default: estimated)", 0},
    {"--grid", "NxN...", "the nodes along each feature (default: up to 65,536 in all)", 0},
    {"--box", "LO:HI,...", "the features' ranges (default: the rows', and 15% more)", 0},
    {"--bandwidth", "SHARE", "of estimated densities, as a share of the ranges", 0},
    {"--models", "DIR", "rank these classes for each object, which is one file", 0},
    {"--output", "FILE", "write the ranking there, as .csv or .tsv", 'o'},
    {0},
};

const command classify_command = {
    .name = "classify",
    .summary = "tell which class's density function an object's is nearest to",
    .usage = "--train TABLE --label COLUMN --save DIR | OBJECT... --models DIR [options]",
    .examples = "  bluegrain classify --train known.csv --label kind --coords a,b,c --save models\n"
                "  bluegrain classify scan1.csv scan2.csv --models models\n",
    .options = {options, column_options, writing_options, session_options, quiet_options},
    .most_operands = SIZE_MAX,
    .run_in_session = classify,
};
