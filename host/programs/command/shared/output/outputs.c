#include "programs/command/shared/output/outputs.h"

#include "programs/command/shared/output/originals.h"

#include <string.h>
#include <sys/stat.h>

const option writing_options[] = {
    {"--in-place", NULL,
     "an output may replace an input, which is otherwise kept under another name", 0},
    {"--escape-formulas", NULL, "in CSV, put ' before text that a spreadsheet would run", 0},
    {0},
};

static const struct output_kind {
    const char *name, *described, *endings;
} KINDS[] = {
    {"--output", NULL, NULL},       {"--indices", ".npy", ".npy"},
    {"--labels", ".npy", ".npy"},   {"--mesh-out", ".ply, .obj or .off", ".ply .obj .off"},
    {"--preview", ".png", ".png"},  {"--cells", ".png", ".png"},
    {"--spectrum", ".npy", ".npy"}, {"--plot", ".png or .svg", ".png .svg"},
};

enum { KIND_COUNT = sizeof KINDS / sizeof *KINDS };

/* Pipes are left alone, since opening one has an effect. */
bg_status outputs_check_creatable(const char *path, bg_error *error) {
    struct stat status;
    if (strcmp(path, "-") == 0 || (stat(path, &status) == 0 && S_ISFIFO(status.st_mode)))
        return BG_OK;
    output trial = {0};
    TRY(output_open(path, &trial, error));
    output_abandon(&trial);
    return BG_OK;
}

static bg_status check_name(const arguments *words, const struct output_kind *kind,
                            bg_error *error) {
    const char *path = argument(words, kind->name);
    bool fits = !kind->endings || has_ending(path, kind->endings);
    for (const struct output_kind *other = KINDS; other < kind; other++)
        if (argument(words, other->name) && strcmp(argument(words, other->name), path) == 0)
            return USAGE_ERROR(error, "%s and %s are both %s", other == KINDS ? "-o" : other->name,
                               kind->name, path);
    if (kind == KINDS && is_output_pattern(path) && argument(words, "--mesh-out"))
        return USAGE_ERROR(error, "with --mesh-out, -o cannot have {}");
    if (!fits)
        return USAGE_ERROR(error, "for %s, %s must end in %s", kind->name, path, kind->described);
    if (strcmp(path, "-") == 0 && argument(words, "--json"))
        return USAGE_ERROR(error, "-o - and --json would both write to standard output");
    return BG_OK;
}

bg_status outputs_check(const arguments *words, bg_error *error) {
    for (const struct output_kind *kind = KINDS; kind < KINDS + KIND_COUNT; kind++)
        if (argument(words, kind->name))
            TRY(check_name(words, kind, error));
    for (const struct output_kind *kind = KINDS; kind < KINDS + KIND_COUNT; kind++)
        if (argument(words, kind->name) &&
            !(kind == KINDS && is_output_pattern(argument(words, kind->name))))
            TRY(outputs_check_creatable(argument(words, kind->name), error));
    return BG_OK;
}

static bg_status open_path(session *run, const char *path, output **file, bg_error *error) {
    session_output *added = session_allocate(run, 1, sizeof *added, error);
    if (!added)
        return BG_ERROR_MEMORY;
    *added = (session_output){.next = run->outputs};
    run->outputs = added;
    *file = &added->file;
    return output_open(path, *file, error);
}

bg_status outputs_open(session *run, const char *name, output **file, bg_error *error) {
    return open_path(run, argument(run->words, name), file, error);
}

bg_status outputs_write_table(session *run, const char *path, const table *plain,
                              const write_options *options, bg_error *error) {
    output *file = NULL;
    if (!path)
        return BG_OK;
    TRY(open_path(run, path, &file, error));
    write_options all = *options;
    all.escapes_formulas = argument(run->words, "--escape-formulas") != NULL;
    TRY(table_write_stream(file, plain, &all, error));
    return output_finish(file, error);
}

bg_status outputs_write_array(session *run, const char *name, const array *values,
                              bg_error *error) {
    output *file = NULL;
    if (!argument(run->words, name))
        return BG_OK;
    TRY(outputs_open(run, name, &file, error));
    npy_write_array(file->stream, values);
    return output_finish(file, error);
}

bg_status outputs_write_indices(session *run, const uint64_t *rows, uint64_t count,
                                bg_error *error) {
    return outputs_write_array(run, "--indices", &(array){1, {count}, VALUE_I64, rows}, error);
}

bg_status outputs_commit(session *run, bg_error *error) {
    for (session_output *each = run->outputs; each; each = each->next)
        TRY(output_finish(&each->file, error));
    for (session_output *each = run->outputs; each; each = each->next)
        TRY(keep_original(run, &each->file, error));
    for (session_output *each = run->outputs; each; each = each->next)
        TRY(output_commit(&each->file, error));
    run->outputs = NULL;
    session_end_stage(run, "write");
    return BG_OK;
}
