#include "programs/command/shared/output/originals.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_ORIGINALS = 10000 };

static bool is_same_file(const char *path, const struct stat *replaced) {
    struct stat own;
    if (!path || (strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, &own) : stat(path, &own)) != 0)
        return false;
    return own.st_dev == replaced->st_dev && own.st_ino == replaced->st_ino;
}

static bool is_input(const request *asked, const char *path) {
    const char *const read[] = {asked->keep,  asked->of,   asked->at,
                                asked->train, asked->cost, asked->density};
    struct stat replaced;
    bool found = false;
    if (stat(path, &replaced) != 0)
        return false;
    for (size_t index = 0; index < asked->operand_count; index++)
        found |= is_same_file(asked->operands[index], &replaced);
    for (size_t index = 0; index < sizeof read / sizeof *read; index++)
        found |= is_same_file(read[index], &replaced);
    return found;
}

int stem_length(const char *path) {
    const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    const char *end = name + strlen(name) - (has_ending(name, ".gz") ? strlen(".gz") : 0);
    const char *dot = memrchr(name, '.', (size_t)(end - name));
    return (int)((dot ? dot : end) - path);
}

/* Returns 0 or an errno value. Where there are no hard links, the name is vacant for a moment. */
static int give_second_name(const char *path, const char *name) {
    if (link(path, name) == 0)
        return 0;
    if (errno == EEXIST || access(name, F_OK) == 0)
        return EEXIST;
    return rename(path, name) == 0 ? 0 : errno;
}

bg_status keep_original(session *run, const output *file, bg_error *error) {
    if (!file->replaces || run->asked->in_place || !is_input(run->asked, file->target))
        return BG_OK;
    int stem = stem_length(file->target), cause = EEXIST;
    const char *name = NULL;
    for (int number = 1; number <= MOST_ORIGINALS && cause == EEXIST; number++) {
        name = number == 1 ? table_print(&run->memory, "%.*s.original%s", stem, file->target,
                                         file->target + stem)
                           : table_print(&run->memory, "%.*s.original-%d%s", stem, file->target,
                                         number, file->target + stem);
        cause = name ? give_second_name(file->target, name) : ENOMEM;
    }
    if (cause)
        return BG_FAIL(
            error, BG_ERROR_DATA,
            "%s is an input, and cannot be kept under another name: %s; --in-place replaces it",
            file->path, strerror(cause));
    console_warn(&run->console, "%s was an input, which is now %s; --in-place would not keep it",
                 file->path, name);
    return BG_OK;
}
