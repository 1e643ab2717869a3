#include "formats/common/source.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FIRST_CAPACITY = 1 << 16 };

typedef struct mapping {
    void *address;
    size_t size;
} mapping;

static bg_status cannot_read(const char *path, int cause, bg_error *error) {
    return BG_FAIL(error, BG_ERROR_DATA, "cannot read %s: %s", path, strerror(cause));
}

static void unmap(void *resource) {
    const mapping *mapped = resource;
    munmap(mapped->address, mapped->size);
}

static bg_status adopt_mapping(mapping mapped, table *owner, source *out, bg_error *error) {
    mapping *kept = table_allocate(owner, 1, sizeof *kept);
    if (!kept) {
        unmap(&mapped);
        return BG_OUT_OF_MEMORY(error);
    }
    *kept = mapped;
    owner->mapped = mapped.address;
    owner->mapped_size = mapped.size;
    *out = (source){mapped.address, mapped.size};
    return table_adopt(owner, kept, unmap, error);
}

/* Returns 0 or an errno value. The caller frees `*bytes` either way. */
static int read_to_end(int descriptor, unsigned char **bytes, size_t *size) {
    size_t capacity = 0;
    for (;;) {
        if (*size == capacity) {
            capacity = capacity ? 2 * capacity : FIRST_CAPACITY;
            unsigned char *grown = capacity > *size ? realloc(*bytes, capacity) : NULL;
            if (!grown)
                return ENOMEM;
            *bytes = grown;
        }
        ssize_t received = read(descriptor, *bytes + *size, capacity - *size);
        if (received == 0)
            return 0;
        if (received > 0)
            *size += (size_t)received;
        else if (errno != EINTR)
            return errno;
    }
}

static bg_status read_stream(int descriptor, const char *path, table *owner, source *out,
                             bg_error *error) {
    unsigned char *bytes = NULL;
    size_t size = 0;
    int cause = read_to_end(descriptor, &bytes, &size);
    if (cause || !size) {
        free(bytes);
        if (cause)
            return cannot_read(path, cause, error);
        return BG_FAIL(error, BG_ERROR_DATA, "%s is empty", path);
    }
    *out = (source){bytes, size};
    return table_adopt(owner, bytes, free, error);
}

static bg_status load(int descriptor, const char *path, table *owner, source *out,
                      bg_error *error) {
    struct stat about;
    if (fstat(descriptor, &about) != 0)
        return cannot_read(path, errno, error);
    if (S_ISDIR(about.st_mode))
        return BG_FAIL(error, BG_ERROR_DATA, "%s is a directory, not a file", path);
    if (S_ISREG(about.st_mode) && about.st_size > 0 && (uint64_t)about.st_size <= SIZE_MAX) {
        size_t size = (size_t)about.st_size;
        void *address = mmap(NULL, size, PROT_READ, MAP_PRIVATE, descriptor, 0);
        /* Some file systems cannot map, and are read instead. */
        if (address != MAP_FAILED)
            return adopt_mapping((mapping){address, size}, owner, out, error);
    }
    return read_stream(descriptor, path, owner, out, error);
}

bg_status source_open(const char *path, table *owner, source *out, bg_error *error) {
    if (owner->opened.path == path) {
        *out = (source){owner->opened.bytes, owner->opened.size};
        return BG_OK;
    }
    if (strcmp(path, "-") == 0)
        return read_stream(STDIN_FILENO, "standard input", owner, out, error);
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return cannot_read(path, errno, error);
    bg_status status = load(descriptor, path, owner, out, error);
    close(descriptor);
    return status;
}
