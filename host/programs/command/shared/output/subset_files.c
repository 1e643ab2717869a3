#include "programs/command/shared/output/subset_files.h"

#include "formats/table/axis_names.h"
#include "formats/table/join.h"
#include "programs/command/shared/output/decimated.h"
#include "programs/command/shared/output/follow.h"
#include "programs/command/shared/output/pattern.h"
#include "programs/command/shared/output/scaling.h"
#include "programs/command/shared/output/subset_plot.h"

const option subset_options[] = {
    {"--output", "FILE",
     "write the chosen rows, in the extension's format; {} is each input's name", 'o'},
    {"--indices", "FILE.npy", "write their row numbers, from zero, in sample order", 0},
    {0},
};

bg_status subset_check_outputs(session *run, bg_error *error) {
    const arguments *words = run->words;
    TRY(plot_check_options(words, error));
    if (!argument(words, "--output") && !argument(words, "--indices") &&
        !argument(words, "--labels") && !argument(words, "--mesh-out") &&
        !argument(words, "--preview") && !argument(words, "--cells") && !argument(words, "--plot"))
        return USAGE_ERROR(error, "say where the result goes: -o FILE, --indices FILE.npy or both");
    if (argument(words, "--output"))
        TRY(table_check_writable(argument(words, "--output"), error));
    TRY(outputs_check(words, error));
    return is_output_pattern(argument(words, "--output")) ? pattern_check(run, error) : BG_OK;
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

static bg_status write_table(session *run, const char *path, table *taken, write_options options,
                             const subset *chosen, bg_error *error) {
    options.notices = console_notices(&run->console);
    options.is_scaled = argument(run->words, "--scale") != NULL;
    options.has_even_weights = options.is_scaled && scaling_is_even(run->words);
    TRY(scaling_apply(run->words, chosen->weights, taken, error));
    TRY(add_columns(run, taken, &chosen->added, error));
    TRY(outputs_write_table(run, path, taken, &options, error));
    return argument(run->words, "--mesh-out") ? decimated_write(run, taken, chosen, options, error)
                                              : BG_OK;
}

static bg_status finish(session *run, const subset *chosen, bg_error *error) {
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
    const char *path = argument(run->words, "--output");
    if (is_output_pattern(path))
        return USAGE_ERROR(error, "these samples are no rows of an input, so -o cannot have {}");
    if (argument(run->words, "--plot"))
        TRY(subset_plot_table(run, made, dimensions, chosen, error));
    TRY(write_table(run, path, made, options, chosen, error));
    return finish(run, chosen, error);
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

/* `file` is the dataset's table or one of its files, which may spell the axes' names otherwise. */
static bg_status write_rows(session *run, const dataset *from, const table *file,
                            const subset *chosen, const char *path, bg_error *error) {
    write_options options = {.dimensions = from->coordinates.dimensions};
    dataset own = *from;
    for (uint32_t axis = 0; axis < options.dimensions; axis++) {
        field found;
        if (field_find(file, from->coordinates.axes[axis].column->name, &found, NULL) == BG_OK)
            own.coordinates.axes[axis].column = found.column;
        options.coordinates[axis] = dataset_axis_name(&own, axis);
        if (!options.coordinates[axis])
            return BG_OUT_OF_MEMORY(error);
    }
    table taken = {0};
    bg_status status = fetch_rows(
        run, file, (row_set){chosen->places ? chosen->places : chosen->rows, 0, chosen->count},
        &taken, error);
    if (status == BG_OK)
        status = write_table(run, path, &taken, options, chosen, error);
    table_free(&taken);
    return status;
}

/* Lists the samples file by file, and within each in their own order. */
static bg_keyed *sort_by_file(session *run, const dataset *from, const subset *chosen,
                              bg_error *error) {
    bg_keyed *order = session_allocate(run, chosen->count, 2 * sizeof *order, error);
    uint64_t *files = session_allocate(run, chosen->count, sizeof *files, error), file = 0,
             end = from->files->rows;
    if (!order || !files)
        return NULL;
    for (uint64_t index = 0; index < chosen->count; index++)
        order[index] = (bg_keyed){chosen->rows[index], index};
    bg_sort_keyed(order, order + chosen->count, chosen->count);
    for (const bg_keyed *next = order; next < order + chosen->count; next++) {
        while (next->key >= end)
            end += from->files[++file].rows;
        files[next->item] = file;
    }
    for (uint64_t index = 0; index < chosen->count; index++)
        order[index] = (bg_keyed){files[index], index};
    bg_sort_keyed(order, order + chosen->count, chosen->count);
    return order;
}

static bg_status write_each_file(session *run, const dataset *from, const subset *chosen,
                                 bg_error *error) {
    bg_keyed *order = sort_by_file(run, from, chosen, error), *next = order;
    if (!order)
        return BG_ERROR_MEMORY;
    for (uint64_t file = 0, first_row = 0; file < from->file_count;
         first_row += from->files[file++].rows) {
        const bg_keyed *picks = next;
        for (; next < order + chosen->count && next->key == file; next++)
            next->key = chosen->rows[next->item] - first_row;
        subset own;
        const char *path = pattern_fill(run, run->words->operands[file]);
        if (!path)
            return BG_OUT_OF_MEMORY(error);
        TRY(subset_pick(run, chosen, picks, (uint64_t)(next - picks), &own, error));
        TRY(write_rows(run, from, from->files + file, &own, path, error));
    }
    return BG_OK;
}

bg_status subset_write(session *run, const dataset *from, const subset *chosen, bg_error *error) {
    const char *path = argument(run->words, "--output");
    bool follows = argument(run->words, "--follow") != NULL;
    subset all = *chosen;
    table *whole = from->table;
    if (argument(run->words, "--plot"))
        TRY(subset_plot_rows(run, from, chosen, error));
    TRY(follows ? subset_follow(run, from, &all, error) : subset_add_rest(run, from, &all, error));
    if (is_output_pattern(path)) {
        TRY(write_each_file(run, from, &all, error));
    } else if (path || argument(run->words, "--mesh-out")) {
        if (follows && from->file_count > 1)
            TRY(dataset_join(run, from, &whole, error));
        TRY(write_rows(run, from, whole, &all, path, error));
    }
    return finish(run, &all, error);
}
