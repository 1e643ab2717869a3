#include "cli/subset.h"

#include "io/join.h"
#include "io/npy.h"

#include <string.h>
#include <strings.h>
#include <sys/stat.h>

const option subset_options[] = {
    {"--output", "FILE", "write the chosen rows, in the format that the extension names", 'o'},
    {"--indices", "FILE.npy", "write their row numbers, from zero, in sample order", 0},
    {0},
};

/* Finds a missing folder or permission. Pipes are left alone, since opening one has an effect. */
static bg_status check_creatable(const char *path, bg_error *error) {
    struct stat status;
    if (!path || strcmp(path, "-") == 0 || (stat(path, &status) == 0 && S_ISFIFO(status.st_mode)))
        return BG_OK;
    output trial = {0};
    TRY(output_open(path, &trial, error));
    output_abandon(&trial);
    return BG_OK;
}

bg_status subset_check_outputs(const arguments *words, bg_error *error) {
    const char *rows = argument(words, "--output"), *indices = argument(words, "--indices");
    if (!rows && !indices)
        return USAGE_ERROR(error, "say where the result goes: -o FILE, --indices FILE.npy or both");
    if (rows && indices && strcmp(rows, indices) == 0)
        return USAGE_ERROR(error, "-o and --indices are both %s", rows);
    if (rows && strcmp(rows, "-") == 0 && argument(words, "--json"))
        return USAGE_ERROR(error, "-o - and --json would both write to standard output");
    const char *extension = indices ? strrchr(indices, '.') : ".npy";
    if (!extension || strcasecmp(extension, ".npy") != 0)
        return USAGE_ERROR(error, "--indices writes NPY, so %s must end in .npy", indices);
    if (rows)
        TRY(table_check_writable(rows, error));
    TRY(check_creatable(rows, error));
    return check_creatable(indices, error);
}

/* An input column of the same name stays as it is, and the new one gets a number. */
static bg_status add_columns(session *run, table *taken, const result *added, bg_error *error) {
    for (size_t index = 0; index < added->array_count; index++) {
        const char *wanted = added->arrays[index].name, *name = wanted;
        for (int number = 2; name && table_find(taken, name); number++)
            name = table_print(taken, "%s_%d", wanted, number);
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

static bg_status write_rows(session *run, const dataset *from, const subset *chosen, table *taken,
                            output *file, bg_error *error) {
    write_options options = {.notices = console_notices(&run->console),
                             .dimensions = from->coordinates.dimensions};
    for (uint32_t axis = 0; axis < options.dimensions; axis++) {
        options.coordinates[axis] = dataset_axis_name(from, axis);
        if (!options.coordinates[axis])
            return BG_OUT_OF_MEMORY(error);
    }
    TRY(table_take_scattered(from->table, (row_set){chosen->rows, 0, chosen->count}, taken, error));
    TRY(add_columns(run, taken, &chosen->added, error));
    TRY(output_open(argument(run->words, "--output"), file, error));
    TRY(table_write_stream(file, taken, &options, error));
    return output_finish(file, error);
}

static bg_status write_both(session *run, const dataset *from, const subset *chosen, table *taken,
                            output files[2], bg_error *error) {
    if (argument(run->words, "--output"))
        TRY(write_rows(run, from, chosen, taken, &files[0], error));
    if (argument(run->words, "--indices")) {
        TRY(output_open(argument(run->words, "--indices"), &files[1], error));
        TRY(npy_write_row_numbers(files[1].stream, chosen->rows, chosen->count, error));
        TRY(output_finish(&files[1], error));
    }
    TRY(output_commit(&files[0], error));
    return output_commit(&files[1], error);
}

bg_status subset_write(session *run, const dataset *from, const subset *chosen, bg_error *error) {
    table taken = {0};
    output files[2] = {{0}, {0}};
    bg_status status = write_both(run, from, chosen, &taken, files, error);
    output_abandon(&files[0]);
    output_abandon(&files[1]);
    table_free(&taken);
    session_end_stage(run, "write");
    return status;
}
