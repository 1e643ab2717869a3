#include "formats/common/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_OPEN_OUTPUTS = 1 << 16, MAX_LINKS = 40, MAX_NAME_ATTEMPTS = 1000 };

/* Global, because a signal handler has no other way to find them. */
static _Atomic(char *) temporaries[MAX_OPEN_OUTPUTS];

static atomic_uint next_slot, next_name;

static bool enlist_temporary(output *self) {
    for (int attempt = 0; attempt < MAX_OPEN_OUTPUTS; attempt++) {
        char *vacant = NULL;
        unsigned slot = next_slot++ % MAX_OPEN_OUTPUTS;
        if (atomic_compare_exchange_strong(&temporaries[slot], &vacant, self->temporary)) {
            self->slot = slot + 1;
            return true;
        }
    }
    return false;
}

void output_remove_temporaries(void) {
    for (int slot = 0; slot < MAX_OPEN_OUTPUTS; slot++) {
        const char *path = atomic_load(&temporaries[slot]);
        if (path)
            unlink(path);
    }
}

static void release(output *self) {
    if (self->slot)
        atomic_store(&temporaries[self->slot - 1], NULL);
    free(self->temporary);
    free(self->target);
    *self = (output){0};
}

void output_abandon(output *self) {
    if (self->stream)
        fclose(self->stream);
    if (self->temporary)
        unlink(self->temporary);
    release(self);
}

static bg_status give_up(output *self, int cause, bg_error *error) {
    bg_set_error(error, BG_ERROR_DATA, "cannot write %s: %s",
                 strcmp(self->path, "-") ? self->path : "standard output", strerror(cause));
    output_abandon(self);
    return BG_ERROR_DATA;
}

/* `name`, taken relative to the directory that holds `neighbour`; to be freed. */
static char *path_beside(const char *neighbour, const char *name) {
    const char *slash = name[0] == '/' ? NULL : strrchr(neighbour, '/');
    int directory_length = slash ? (int)(slash - neighbour) + 1 : 0;
    char *path;
    return asprintf(&path, "%.*s%s", directory_length, neighbour, name) < 0 ? NULL : path;
}

/* Unlike realpath, this also follows a link to a file that does not exist yet. */
static char *follow_links(const char *path) {
    char *current = strdup(path);
    for (int links = 0; current && links < MAX_LINKS; links++) {
        char destination[PATH_MAX];
        ssize_t length = readlink(current, destination, sizeof destination - 1);
        if (length < 0)
            break;
        destination[length] = '\0';
        char *next = path_beside(current, destination);
        free(current);
        current = next;
    }
    return current;
}

/* Returns a descriptor, or -1 with errno set. mkstemp would ignore the umask. */
static int create_temporary(output *self, mode_t mode) {
    for (int attempt = 0; attempt < MAX_NAME_ATTEMPTS; attempt++) {
        char name[64];
        snprintf(name, sizeof name, ".bluegrain-%ld-%u.tmp", (long)getpid(), next_name++);
        char *path = path_beside(self->target, name);
        int descriptor = path ? open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode) : -1;
        if (descriptor >= 0) {
            self->temporary = path;
            return descriptor;
        }
        int cause = errno;
        free(path);
        errno = cause;
        if (cause != EEXIST)
            break;
    }
    return -1;
}

static bg_status attach_stream(output *self, int descriptor, bg_error *error) {
    if (descriptor < 0)
        return give_up(self, errno, error);
    self->stream = fdopen(descriptor, "wb");
    if (self->stream)
        return BG_OK;
    close(descriptor);
    return give_up(self, ENOMEM, error);
}

/* `existing` describes the file to be replaced, or is NULL. */
static bg_status open_temporary(output *self, const struct stat *existing, bg_error *error) {
    /* A rename would succeed on a write-protected file. */
    if (existing && access(self->path, W_OK) != 0)
        return give_up(self, errno, error);
    self->replaces = existing != NULL;
    self->target = follow_links(self->path);
    if (!self->target)
        return give_up(self, ENOMEM, error);
    mode_t mode = existing ? existing->st_mode & 0777 : 0666;
    int descriptor = create_temporary(self, mode);
    /* This undoes the umask. It fails only on file systems that have no modes to keep. */
    if (descriptor >= 0 && existing)
        fchmod(descriptor, mode);
    bg_status status = attach_stream(self, descriptor, error);
    if (status == BG_OK && !enlist_temporary(self))
        return give_up(self, EMFILE, error);
    return status;
}

bg_status output_open(const char *path, output *out, bg_error *error) {
    *out = (output){.path = path};
    if (strcmp(path, "-") == 0)
        return attach_stream(out, dup(STDOUT_FILENO), error);
    struct stat existing;
    if (stat(path, &existing) != 0)
        return errno == ENOENT && path[0] ? open_temporary(out, NULL, error)
                                          : give_up(out, errno, error);
    if (S_ISREG(existing.st_mode))
        return open_temporary(out, &existing, error);
    return attach_stream(out, open(path, O_WRONLY | O_CLOEXEC), error);
}

/* Returns 0 or an errno value. */
static int flush(const output *self) {
    if (fflush(self->stream) != 0 || ferror(self->stream))
        return errno ? errno : EIO;
    /* Otherwise a crash soon after the rename could leave neither the old file nor the new. */
    if (self->replaces && fsync(fileno(self->stream)) != 0 && errno != EINVAL)
        return errno;
    return 0;
}

bg_status output_finish(output *self, bg_error *error) {
    if (!self->stream)
        return BG_OK;
    int cause = flush(self);
    if (fclose(self->stream) != 0 && !cause)
        cause = errno;
    self->stream = NULL;
    return cause ? give_up(self, cause, error) : BG_OK;
}

bg_status output_commit(output *self, bg_error *error) {
    bg_status status = output_finish(self, error);
    if (status != BG_OK)
        return status;
    if (self->temporary && rename(self->temporary, self->target) != 0)
        return give_up(self, errno, error);
    release(self);
    return BG_OK;
}
