/* bluegrain classify --train */
#include "programs/command/shared/input/groups.h"
#include "programs/command/subcommands/classify/classify.h"

#include <inttypes.h>

typedef struct training {
    dataset input;
    bg_values values;
    bg_groups classes;
    bg_box box;
    bg_train_options options;
    const bg_models *trained;
    model_set models;
} training;

static bg_status read_values(session *run, training *self, bg_error *error) {
    TRY(dataset_listed_values(run, &self->input, &run->asked->values, &self->values, error));
    if (self->values.dimensions > 1)
        return USAGE_ERROR(error, "--values takes one column");
    self->options.values = self->models.values ? &self->values : NULL;
    return BG_OK;
}

static bg_status read_labels(session *run, training *self, bg_error *error) {
    const table *from = self->input.table;
    groups found;
    TRY(groups_split(run, from, run->asked->label, MAX_MODEL_CLASSES, &found, error));
    if (found.ungrouped)
        console_warn(&run->console, "skipped %" PRIu64 " rows that have no label", found.ungrouped);
    if (!found.count)
        return BG_FAIL(error, BG_ERROR_DATA, "%s has no row with a label", from->path);
    int32_t *labels = session_allocate(run, from->rows, sizeof *labels, error);
    const char **names = session_allocate(run, found.count, sizeof *names, error);
    self->models.classes = session_allocate(run, found.count, sizeof *self->models.classes, error);
    if (!labels || !names || !self->models.classes)
        return BG_ERROR_MEMORY;
    memset(labels, -1, from->rows * sizeof *labels);
    for (uint32_t index = 0; index < found.count; index++) {
        group own = found.list[index];
        names[index] = own.name;
        self->models.classes[index] = (model_class){own.name, NULL, own.count};
        for (uint64_t member = 0; member < own.count; member++)
            labels[own.rows[member]] = (int32_t)index;
    }
    self->models.count = found.count;
    self->classes = (bg_groups){sizeof self->classes, labels, .group_count = found.count};
    self->options.names = names;
    return BG_OK;
}

/* The library would refuse the same, but without naming the options and the columns. */
static bg_status read_grid(session *run, training *self, bg_error *error) {
    const dataset *input = &self->input;
    const bg_grid *asked = &self->models.grid;
    uint32_t dimensions = input->points.dimensions;
    self->box = run->asked->box;
    self->options.box = self->box.dimensions ? &self->box : NULL;
    if ((asked->dimensions > 1 && asked->dimensions != dimensions) ||
        (self->options.box && self->box.dimensions != dimensions))
        return USAGE_ERROR(error,
                           "%s has %u coordinates, so --grid and --box need as many axes; or "
                           "choose some with --coords",
                           input->table->path, dimensions);
    for (uint32_t axis = 0; axis < dimensions; axis++) {
        self->options.shape[axis] = asked->shape[asked->dimensions > 1 ? axis : 0];
        if (!self->options.box && self->options.shape[axis] != 1 && input->usable &&
            input->bounds.low[axis] == input->bounds.high[axis])
            return BG_FAIL(error, BG_ERROR_DATA,
                           "%s is %g in every row; give --box, or leave it out of --coords",
                           dataset_axis_name(input, axis), input->bounds.low[axis]);
    }
    return BG_OK;
}

static void release_models(void *models) {
    bg_models_free(models);
}

static bg_status build_models(session *run, bg_context *context, void *state, result *out,
                              bg_error *error) {
    training *self = state;
    bg_models *made = NULL;
    TRY(bg_train_models(context, &self->input.points, &self->classes, &self->options, &made,
                        error));
    TRY(table_adopt(&run->memory, made, release_models, error));
    session_note_call(run, context);
    self->trained = made;
    result_add(out, "fields", VALUE_F64, made->fields,
               made->class_count * bg_grid_nodes(&made->grid));
    return BG_OK;
}

static void warn_of_crowding(session *run, const training *self) {
    const bg_models *made = self->trained;
    for (uint32_t axis = 0; axis < made->grid.dimensions; axis++)
        if (made->crowded_low[axis] < made->crowded_high[axis])
            console_warn(&run->console,
                         "most of %s lies from %g to %g, which a grid from %g to %g cannot "
                         "resolve; leave out stray rows, or pass --box",
                         dataset_axis_name(&self->input, axis), made->crowded_low[axis],
                         made->crowded_high[axis], made->grid.low[axis], made->grid.high[axis]);
}

static bg_status save_models(session *run, training *self, const char *folder, bg_error *error) {
    model_set *models = &self->models;
    models->grid = self->trained->grid;
    models->bandwidth = self->trained->bandwidth;
    models->fields = self->trained->fields;
    for (uint32_t axis = 0; axis < models->grid.dimensions; axis++) {
        field own = self->input.coordinates.axes[axis];
        models->coordinates[axis] =
            own.column->components == 1
                ? own.column->name
                : table_print(&run->memory, "%s.%u", own.column->name, own.component);
        if (!models->coordinates[axis])
            return BG_OUT_OF_MEMORY(error);
    }
    return models_write(folder, models, &run->memory, error);
}

bg_status classify_train(session *run, bg_error *error) {
    const request *asked = run->asked;
    const char *folder = asked->save;
    training self = {.input.needs = {.path = asked->train, .keeps_units = true},
                     .options.size = sizeof(bg_train_options),
                     .models.values = asked->values.text};
    self.models.grid = asked->grid;
    self.options.bandwidth = asked->bandwidth;
    TRY(models_check_folder(folder, error));
    TRY(dataset_open(run, &self.input, error));
    TRY(read_values(run, &self, error));
    TRY(read_labels(run, &self, error));
    TRY(read_grid(run, &self, error));
    TRY(session_compute(run, build_models, &self, error));
    warn_of_crowding(run, &self);
    TRY(save_models(run, &self, folder, error));
    session_end_stage(run, "write");
    session_summarise(run, "saved the models of %u classes", self.models.count);
    json out;
    if (session_start_report(run, &out)) {
        dataset_report(&self.input, &out);
        json_integer(&out, "classes", self.models.count);
        field_report_grid(&self.models.grid, &out);
        session_end_report(run, &out);
    }
    return BG_OK;
}
