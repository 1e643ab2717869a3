#include "programs/command/shared/output/pattern.h"

#include "programs/command/shared/output/originals.h"

#include <stdlib.h>
#include <sys/stat.h>

char *pattern_fill(session *run, const char *input) {
    const char *name = strrchr(input, '/') ? strrchr(input, '/') + 1 : input,
               *rest = run->asked->output;
    char *path = table_print(&run->memory, "%s", "");
    for (const char *mark = strstr(rest, "{}"); mark && path; mark = strstr(rest, "{}")) {
        path = table_print(&run->memory, "%s%.*s%.*s", path, (int)(mark - rest), rest,
                           stem_length(name), name);
        rest = mark + strlen("{}");
    }
    return path ? table_print(&run->memory, "%s%s", path, rest) : NULL;
}

/* What fails here shows when the file is tried. */
static void make_folders(char *path) {
    for (char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = 0;
        mkdir(path, 0777);
        *slash = '/';
    }
}

static int compare_paths(const void *a, const void *b) {
    return strcmp(*(char *const *)a, *(char *const *)b);
}

bg_status pattern_check(session *run, bg_error *error) {
    size_t count = run->asked->operand_count;
    char **paths = (char **)session_allocate(run, count, sizeof *paths, error);
    if (!paths)
        return BG_ERROR_MEMORY;
    for (size_t index = 0; index < count; index++) {
        if (strcmp(run->asked->operands[index], "-") == 0)
            return USAGE_ERROR(error, "standard input has no name to put for {}");
        paths[index] = pattern_fill(run, run->asked->operands[index]);
        if (!paths[index])
            return BG_OUT_OF_MEMORY(error);
    }
    qsort((void *)paths, count, sizeof *paths, compare_paths);
    for (size_t index = 1; index < count; index++)
        if (strcmp(paths[index - 1], paths[index]) == 0)
            return USAGE_ERROR(error, "two inputs have the same name, and would both go to %s",
                               paths[index]);
    for (size_t index = 0; index < count; index++) {
        make_folders(paths[index]);
        TRY(outputs_check_creatable(paths[index], error));
    }
    return BG_OK;
}
