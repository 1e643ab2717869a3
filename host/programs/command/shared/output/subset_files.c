#include "programs/command/shared/output/subset_files.h"

#include "formats/table/axis_names.h"
#include "formats/table/join.h"
#include "programs/command/shared/output/scaling.h"
#include "programs/command/shared/output/subset_plot.h"

const option subset_options[] = {
    {"--output", "FILE", "write the chosen rows, in the format that the extension names", 'o'},
    {"--indices", "FILE.npy", "write their row numbers, from zero, in sample order", 0},
    {0},
};

const option plot_options[] = {
    {"--plot", "FILE", "draw the samples, as .png or .svg", 0},
    {0},
};

bg_status subset_check_outputs(const arguments *words, bg_error *error) {
    if (!argument(words, "--output") && !argument(words, "--indices") &&
        !argument(words, "--labels") && !argument(words, "--mesh-out") &&
        !argument(words, "--preview") && !argument(words, "--plot"))
        return USAGE_ERROR(error, "say where the result goes: -o FILE, --indices FILE.npy or both");
    if (argument(words, "--output"))
        TRY(table_check_writable(argument(words, "--output"), error));
    return outputs_check(words, error);
}

/* An input column of the same name stays as it is, and the new one gets a number. */
static bg_status add_columns(session *run, table *taken, const result *added, bg_error *error) {
    for (size_t index = 0; index < added->array_count; index++) {
        const char *wanted = added->arrays[index].name,
                   *name = table_unused_name(taken, wanted, wanted);
        if (!name)
            return BG_OUT_OF_MEMORY(error);
        if (name != wanted)
            console_warn(&run->console, "the input has a column \"%s\", so the new one is \"%s\"",
                         wanted, name);
        column description = {
            .name = name, .type = added->arrays[index].type, .data = added->arrays[index].values};
        TRY(table_add_column(taken, &description, error));
        taken->unnamed = false;
    }
    return BG_OK;
}

static bg_status write_all(session *run, table *taken, write_options options, const subset *chosen,
                           bg_error *error) {
    options.notices = console_notices(&run->console);
    options.is_scaled = argument(run->words, "--scale") != NULL;
    TRY(scaling_apply(run->words, chosen->weights, taken, error));
    if (taken->column_count)
        TRY(add_columns(run, taken, &chosen->added, error));
    TRY(outputs_write_table(run, "--output", taken, &options, error));
    options.triangles = chosen->triangles;
    options.triangle_count = chosen->triangle_count;
    TRY(outputs_write_table(run, "--mesh-out", taken, &options, error));
    TRY(outputs_write_indices(run, chosen->rows, chosen->count, error));
    return outputs_commit(run, error);
}

bg_status subset_add_points(table *made, const double *points, uint32_t dimensions,
                            bg_error *error) {
    for (uint32_t axis = 0; axis < dimensions; axis++) {
        double *values = table_add_values(made, axis_names[axis], VALUE_F64, error);
        if (!values)
            return BG_ERROR_MEMORY;
        for (uint64_t row = 0; row < made->rows; row++)
            values[row] = points[row * dimensions + axis];
    }
    return BG_OK;
}

bg_status subset_write_made(session *run, table *made, uint32_t dimensions, const subset *chosen,
                            bg_error *error) {
    write_options options = {.dimensions = dimensions};
    for (uint32_t axis = 0; axis < dimensions; axis++)
        options.coordinates[axis] = made->columns[axis].name;
    if (argument(run->words, "--plot"))
        TRY(subset_plot_table(run, made, dimensions, chosen, error));
    return write_all(run, made, options, chosen, error);
}

typedef struct fetching {
    console *console;
    const table *file;
} fetching;

static void show_fetching(void *state, row_set done) {
    const fetching *self = state;
    if (self->file->pass)
        self->file->pass(self->file->pass_state, done);
    console_progress(self->console, "fetch",
                     (double)(done.first + done.count) / (double)self->file->rows);
}

/* If the bar has kept room for this pass, it shows there. */
static bg_status fetch_rows(session *run, const table *file, row_set rows, table *out,
                            bg_error *error) {
    table watched = *file;
    fetching state = {&run->console, file};
    if (run->console.bar_after > 0) {
        watched.pass = show_fetching;
        watched.pass_state = &state;
        run->console.bar_before = 1 - run->console.bar_after;
        run->console.bar_after = 0;
    }
    return table_take_scattered(&watched, rows, out, error);
}

bg_status subset_write(session *run, const dataset *from, const subset *chosen, bg_error *error) {
    write_options options = {.dimensions = from->coordinates.dimensions};
    for (uint32_t axis = 0; axis < options.dimensions; axis++) {
        options.coordinates[axis] = dataset_axis_name(from, axis);
        if (!options.coordinates[axis])
            return BG_OUT_OF_MEMORY(error);
    }
    if (argument(run->words, "--plot"))
        TRY(subset_plot_rows(run, from, chosen, error));
    table taken = {0};
    bg_status status = BG_OK;
    if (argument(run->words, "--output") || argument(run->words, "--mesh-out"))
        status =
            fetch_rows(run, from->table,
                       (row_set){chosen->places ? chosen->places : chosen->rows, 0, chosen->count},
                       &taken, error);
    if (status == BG_OK)
        status = write_all(run, &taken, options, chosen, error);
    table_free(&taken);
    return status;
}
