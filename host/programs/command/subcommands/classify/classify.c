/* bluegrain classify */
#include "programs/command/subcommands/classify/classify.h"

#include "formats/table/texts.h"
#include "programs/command/shared/output/subset_files.h"

#include <inttypes.h>

typedef struct ranking {
    model_set models;
    size_t count;
    bg_points *points; /* of each object */
    bg_values *values;
    const char *(*axis_names)[BG_MAX_DIMENSIONS];
    uint32_t *classes, *doubts;
    double *distances;
} ranking;

static bg_status read_object(session *run, ranking *self, size_t index, const word_list *axes,
                             bg_error *error) {
    const bg_grid *grid = &self->models.grid;
    dataset input = {
        .needs = {.path = run->asked->operands[index], .axes = axes, .keeps_units = true}};
    TRY(dataset_open(run, &input, error));
    if (input.points.dimensions != grid->dimensions)
        return BG_FAIL(error, BG_ERROR_DATA, "%s has %u coordinates, and the models %u",
                       input.table->path, input.points.dimensions, grid->dimensions);
    for (uint32_t axis = 0; axis < grid->dimensions; axis++) {
        self->axis_names[index][axis] = dataset_axis_name(&input, axis);
        if (!self->axis_names[index][axis])
            return BG_OUT_OF_MEMORY(error);
    }
    self->points[index] = input.points;
    if (!self->models.values)
        return BG_OK;
    field chosen;
    double *values = session_allocate(run, input.points.count, sizeof *values, error);
    if (!values)
        return BG_ERROR_MEMORY;
    self->values[index] = bg_packed_points(values, input.points.count, 1);
    TRY(field_find(input.table,
                   run->asked->values.text ? run->asked->values.text : self->models.values, &chosen,
                   error));
    return field_read(input.table, chosen, values, 1, error);
}

static bg_status read_objects(session *run, ranking *self, bg_error *error) {
    word_list axes = {.count = self->models.grid.dimensions};
    for (uint32_t axis = 0; axis < axes.count; axis++)
        snprintf(axes.items[axis], sizeof axes.items[axis], "%s", self->models.coordinates[axis]);
    if (run->asked->has[OPTION_VALUES] && !self->models.values)
        return USAGE_ERROR(error, "these models are of estimated densities, and take no --values");
    self->count = run->asked->operand_count;
    self->points = session_allocate(run, self->count, sizeof *self->points, error);
    self->values = session_allocate(run, self->count, sizeof *self->values, error);
    self->axis_names = session_allocate(run, self->count, sizeof *self->axis_names, error);
    if (!self->points || !self->values || !self->axis_names)
        return BG_ERROR_MEMORY;
    for (size_t index = 0; index < self->count; index++)
        TRY(read_object(run, self, index, run->asked->has[OPTION_COORDS] ? NULL : &axes, error));
    return BG_OK;
}

static bg_status rank_classes(session *run, bg_context *context, void *state, result *out,
                              bg_error *error) {
    ranking *self = state;
    const model_set *saved = &self->models;
    uint64_t *rows = session_allocate(run, saved->count, sizeof *rows, error);
    self->classes = session_allocate(run, self->count, saved->count * sizeof(uint32_t), error);
    self->distances = session_allocate(run, self->count, saved->count * sizeof(double), error);
    self->doubts = session_allocate(run, self->count, sizeof *self->doubts, error);
    if (!rows || !self->classes || !self->distances || !self->doubts)
        return BG_ERROR_MEMORY;
    for (uint32_t index = 0; index < saved->count; index++)
        rows[index] = saved->classes[index].rows;
    bg_models models = {sizeof models, saved->grid,  saved->values ? 0 : saved->bandwidth,
                        saved->count,  .rows = rows, .fields = saved->fields};
    bg_objects objects = {sizeof objects, self->count, self->points,
                          saved->values ? self->values : NULL,
                          (const char *const *)run->asked->operands};
    TRY(bg_classify(context, &models, &objects, self->classes, self->distances, self->doubts,
                    error));
    session_note_call(run, context);
    result_add_close(out, "distances", self->distances, self->count * saved->count, 1e-2);
    return BG_OK;
}

static void warn_of_doubts(session *run, const ranking *self, size_t object) {
    const bg_grid *grid = &self->models.grid;
    const char *path = run->asked->operands[object];
    for (uint32_t axis = 0; axis < grid->dimensions; axis++)
        if (self->doubts[object] >> axis & BG_DOUBT_BEYOND_GRID)
            console_warn(&run->console, "%s: %s goes beyond the models' %g to %g", path,
                         self->axis_names[object][axis], grid->low[axis], grid->high[axis]);
    if (self->doubts[object] & BG_DOUBT_NO_OVERLAP)
        console_warn(&run->console, "%s overlaps no class, so its ranking means little", path);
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
        texts[row] = of_classes ? self->models.classes[self->classes[row]].name
                                : run->asked->operands[row / self->models.count];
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
        distances[row] = self->distances[row];
    }
    write_options options = {.notices = console_notices(&run->console),
                             .escapes_formulas = run->asked->escape_formulas};
    if (!run->asked->output && !run->asked->json)
        return table_write("-", made, &options, error);
    TRY(outputs_write_table(run, run->asked->output, made, &options, error));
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
        size_t first = index * classes;
        json_open(&out, NULL, '{');
        json_text(&out, "object", run->asked->operands[index]);
        json_text(&out, "class", self->models.classes[self->classes[first]].name);
        json_open(&out, "distances", '{');
        for (size_t place = first; place < first + classes; place++)
            json_number(&out, self->models.classes[self->classes[place]].name,
                        self->distances[place]);
        json_close(&out, '}');
        json_close(&out, '}');
    }
    json_close(&out, ']');
    session_end_report(run, &out);
}

static bg_status classify(session *run, bg_error *error) {

    const request *asked = run->asked;
    ranking self = {0};
    if (asked->train)
        return classify_train(run, error);

    const char *path = asked->output;
    if (path && !has_ending(path, ".csv .tsv -"))
        return USAGE_ERROR(error, "a ranking is written as .csv or .tsv, not as %s", path);
    if (path)
        TRY(subset_check_outputs(run, error));
    TRY(models_read(asked->models, &run->memory, &self.models, error));
    TRY(read_objects(run, &self, error));
    TRY(session_compute(run, rank_classes, &self, error));
    for (size_t object = 0; object < self.count; object++)
        warn_of_doubts(run, &self, object);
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
