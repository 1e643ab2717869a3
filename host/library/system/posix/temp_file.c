#include "library/system/temp_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/statvfs.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/vfs.h>

static bool is_held_in_memory(const char *folder) {
    static const uint32_t TMPFS = 0x01021994, RAMFS = 0x858458f6;
    struct statfs system;
    return statfs(folder, &system) == 0 &&
           ((uint32_t)system.f_type == TMPFS || (uint32_t)system.f_type == RAMFS);
}
#else
static bool is_held_in_memory(const char *folder) {
    (void)folder;
    return false;
}
#endif

const char *bg_temp_folder(const char *otherwise) {
    const char *named = getenv("TMPDIR"), *folder = named && *named ? named : "/tmp";
    return is_held_in_memory(folder) ? otherwise : folder;
}

double bg_free_disk(const char *folder) {
    struct statvfs system;
    return statvfs(folder, &system) == 0 ? (double)system.f_bavail * (double)system.f_frsize : -1;
}

int bg_temp_open(const char *folder) {
#ifdef O_TMPFILE
    int nameless = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
    if (nameless >= 0 || (errno != EOPNOTSUPP && errno != EISDIR))
        return nameless;
#endif
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/.bluegrain-XXXXXX", folder);
    int file = mkostemp(path, O_CLOEXEC);
    if (file >= 0)
        unlink(path);
    return file;
}

void bg_temp_close(int file) {
    close(file);
}

bool bg_temp_transfer(int file, uint64_t offset, char *bytes, size_t size, bool writes) {
    while (size) {
        size_t part = size < INT_MAX ? size : INT_MAX; /* macOS refuses more */
        ssize_t done = writes ? pwrite(file, bytes, part, (off_t)offset)
                              : pread(file, bytes, part, (off_t)offset);
        if (done < 0 && errno == EINTR)
            continue;
        if (done <= 0) {
            errno = done ? errno : EIO;
            return false;
        }
        bytes += done;
        offset += (uint64_t)done;
        size -= (size_t)done;
    }
    return true;
}

/* A file system that cannot do so is trusted. */
bool bg_temp_claim(int file, size_t size) {
#ifdef __linux__
    return fallocate(file, 0, 0, (off_t)size) == 0 || errno == EOPNOTSUPP;
#else
    (void)file;
    (void)size;
    return true;
#endif
}

/* The file gets its length first, since only Linux promises that a view follows its growth. */
void *bg_temp_map(int file, size_t size) {
    if (ftruncate(file, (off_t)size) != 0)
        return NULL;
    void *view = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    return view == MAP_FAILED ? NULL : view;
}

void bg_temp_unmap(void *view, size_t size) {
    munmap(view, size);
}
