#include "programs/command/shared/output/subset_files.h"

#include "formats/table/axis_names.h"

#include "programs/command/shared/output/decimated.h"
#include "programs/command/shared/output/fetch.h"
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
    const request *asked = run->asked;
    if (own_rank(run))
        return BG_OK;
    if (asked->output)
        TRY(table_check_writable(asked->output, error));
    TRY(outputs_check(asked, error));
    return is_output_pattern(asked->output) ? pattern_check(run, error) : BG_OK;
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
    options.is_scaled = run->asked->has[OPTION_SCALE];
    options.has_even_weights = options.is_scaled && scaling_is_even(run->asked);
    TRY(scaling_apply(run->asked, chosen->weights, taken, error));
    TRY(add_columns(run, taken, &chosen->added, error));
    TRY(outputs_write_table(run, path, taken, &options, error));
    return run->asked->mesh_out ? decimated_write(run, taken, chosen, options, error) : BG_OK;
}

static bg_status write_indices(session *run, const subset *chosen, bg_error *error) {
    return outputs_write_array(run, run->asked->indices,
                               &(array){1, {chosen->count}, VALUE_I64, chosen->rows}, error);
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

    if (run->asked->plot)
        TRY(subset_plot_table(run, made, dimensions, chosen, error));
    TRY(write_table(run, run->asked->output, made, options, chosen, error));
    TRY(write_indices(run, chosen, error));
    return outputs_commit(run, error);
}

/* A file may spell the axes' names otherwise than the dataset does. */
static bg_status write_rows(session *run, const dataset *from, table *taken, const subset *chosen,
                            const char *path, bg_error *error) {
    write_options options = {.dimensions = from->coordinates.dimensions};
    for (uint32_t axis = 0; axis < options.dimensions; axis++) {
        field own = from->coordinates.axes[axis], found;
        if (field_find(taken, own.column->name, &found, NULL) == BG_OK)
            own.column = found.column;
        options.coordinates[axis] = field_name(taken, own);
        if (!options.coordinates[axis])
            return BG_OUT_OF_MEMORY(error);
    }
    return write_table(run, path, taken, options, chosen, error);
}

static bg_status write_one_file(session *run, const dataset *from, subset share, bg_error *error) {
    table taken = {0};
    bg_status status = fetch_from_all(run, run->asked->follow ? &from->series : &from->files,
                                      &share, &taken, error);
    if (status == BG_OK && !own_rank(run))
        status = write_rows(run, from, &taken, &share, run->asked->output, error);
    table_free(&taken);
    return status;
}

/* Each rank writes the files that it has read, and tells what there is to say of them. */
static bg_status write_each_file(session *run, const dataset *from, const subset *share,
                                 bg_error *error) {
    const input_files *series = &from->series;
    bg_status status = BG_OK;
    bool was_silent = run->console.is_silent;
    run->console.is_silent = false;
    for (uint64_t index = 0, first = 0, end = 0; index < series->own.count && status == BG_OK;
         index++, first = end) {
        size_t number = series->own.numbers[index];
        while (end < share->count && share->rows[end] < series->firsts[number + 1])
            end++;
        subset own = subset_part(share, first, end - first);
        table taken = {0};
        const char *path = pattern_fill(run, run->asked->operands[number]);
        if (!path)
            return BG_OUT_OF_MEMORY(error);
        status = fetch_from_file(run, series->own.tables + index, series->firsts[number], &own,
                                 &taken, error);
        if (status == BG_OK)
            status = write_rows(run, from, &taken, &own, path, error);
        table_free(&taken);
    }
    run->console.is_silent = was_silent;
    return status;
}

static bg_status write_shared_indices(session *run, const subset *share, bg_error *error) {
    subset rows = {share->rows, share->count, .keys = share->keys};
    const uint64_t *order = NULL;
    TRY(subset_gather(run, &rows, error));
    TRY(subset_arrange(run, &rows, &order, error));
    return own_rank(run) ? BG_OK : write_indices(run, &rows, error);
}

/* Rows are held twice while they are put in order, and the first rank holds everyone's. */
bg_status subset_make_room(session *run, const dataset *from, uint64_t rows, bg_error *error) {
    enum { ORDERING_BYTES = 100, TEXT_BYTES = 20, MOST_SOURCE_STRETCH = 2 * TABLE_STRETCH_BYTES };
    const table *model = from->table;
    double row = 0;
    for (const column *next = model->columns; next < model->columns + model->column_count; next++)
        row += TEXT_BYTES * (next->fetch || next->offsets) +
               (double)(next->components * value_size(next->type));
    double copies = run->asked->output ? 2 + 2 * (rank_count(run) > 1) : 0;
    double bytes = (double)rows * (copies * row + ORDERING_BYTES) +
                   fmin((double)model->mapped_size, MOST_SOURCE_STRETCH);
    return session_make_room(run, bytes, error);
}

bg_status subset_write(session *run, const dataset *from, const subset *chosen, bg_error *error) {
    const request *asked = run->asked;
    bool has_rows = asked->output || asked->mesh_out, is_changed = asked->follow || asked->rest;
    subset share = *chosen;
    TRY(subset_make_room(run, from,
                         chosen->count * (asked->follow ? from->series.count : 1) +
                             (asked->rest ? from->hidden.unmatched : 0),
                         error));
    if (asked->plot)
        TRY(subset_plot_rows(run, from, chosen, error));
    if (asked->follow)
        TRY(subset_follow(run, from, &share, error));
    if (!share.is_share && (has_rows || is_changed))
        TRY(subset_share(run, &from->files, chosen, &share, error));
    if (asked->rest)
        TRY(subset_add_rest(run, from, &share, error));
    if (asked->has[FACT_PATTERN])
        TRY(write_each_file(run, from, &share, error));
    else if (has_rows)
        TRY(write_one_file(run, from, share, error));
    if (asked->indices && is_changed)
        TRY(write_shared_indices(run, &share, error));
    else if (!own_rank(run))
        TRY(write_indices(run, chosen, error));
    return outputs_commit(run, error);
}
