#include "programs/command/shared/output/outputs.h"

#include "programs/command/shared/output/originals.h"

#include "programs/command/shared/session/ranks.h"

#include <string.h>
#include <sys/stat.h>

const option writing_options[] = {
    {"--in-place", NULL,
     "an output may replace an input, which is otherwise kept under another name", 0},
    {"--escape-formulas", NULL, "in CSV, put ' before text that a spreadsheet would run", 0},
    {0},
};

typedef struct output_kind {
    term id;
    const char *path, *described, *endings;
} output_kind;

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

static bg_status check_name(const output_kind *first, const output_kind *kind, bg_error *error) {
    for (const output_kind *other = first; other < kind; other++)
        if (other->path && strcmp(other->path, kind->path) == 0)
            return USAGE_ERROR(error, "%s and %s are both %s",
                               other == first ? "-o" : option_name(other->id),
                               option_name(kind->id), kind->path);
    if (kind->endings && !has_ending(kind->path, kind->endings))
        return USAGE_ERROR(error, "for %s, %s must end in %s", option_name(kind->id), kind->path,
                           kind->described);
    return BG_OK;
}

bg_status outputs_check(const request *asked, bg_error *error) {
    const output_kind kinds[] = {
        {OPTION_OUTPUT, asked->output, NULL, NULL},
        {OPTION_INDICES, asked->indices, ".npy", ".npy"},
        {OPTION_LABELS, asked->labels, ".npy", ".npy"},
        {OPTION_MESH_OUT, asked->mesh_out, ".ply, .obj or .off", ".ply .obj .off"},
        {OPTION_PREVIEW, asked->preview, ".png", ".png"},
        {OPTION_CELLS, asked->cells, ".png", ".png"},
        {OPTION_SPECTRUM, asked->spectrum, ".npy", ".npy"},
        {OPTION_PLOT, asked->plot, ".png or .svg", ".png .svg"}};
    const output_kind *end = kinds + sizeof kinds / sizeof *kinds;
    for (const output_kind *kind = kinds; kind < end; kind++)
        if (kind->path)
            TRY(check_name(kinds, kind, error));
    for (const output_kind *kind = kinds + asked->has[FACT_PATTERN]; kind < end; kind++)
        if (kind->path)
            TRY(outputs_check_creatable(kind->path, error));
    return BG_OK;
}

bg_status outputs_open(session *run, const char *path, output **file, bg_error *error) {
    session_output *added = session_allocate(run, 1, sizeof *added, error);
    if (!added)
        return BG_ERROR_MEMORY;
    *added = (session_output){.next = run->outputs};
    run->outputs = added;
    *file = &added->file;
    return output_open(path, *file, error);
}

bg_status outputs_write_table(session *run, const char *path, const table *plain,
                              const write_options *options, bg_error *error) {
    output *file = NULL;
    if (!path)
        return BG_OK;
    TRY(outputs_open(run, path, &file, error));
    write_options all = *options;
    all.escapes_formulas = run->asked->escape_formulas;
    TRY(table_write_stream(file, plain, &all, error));
    return output_finish(file, error);
}

bg_status outputs_write_array(session *run, const char *path, const array *values,
                              bg_error *error) {
    output *file = NULL;
    if (!path)
        return BG_OK;
    TRY(outputs_open(run, path, &file, error));
    npy_write_array(file->stream, values);
    return output_finish(file, error);
}

bg_status outputs_commit(session *run, bg_error *error) {
    for (session_output *each = run->outputs; each; each = each->next)
        TRY(output_finish(&each->file, error));
    TRY(ranks_meet(run, error));
    for (session_output *each = run->outputs; each; each = each->next)
        TRY(keep_original(run, &each->file, error));
    for (session_output *each = run->outputs; each; each = each->next)
        TRY(output_commit(&each->file, error));
    run->outputs = NULL;
    session_end_stage(run, "write");
    return BG_OK;
}
