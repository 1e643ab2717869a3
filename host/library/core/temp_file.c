#include "library/core/temp_file.h"

#include "library/core/sample_needs.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/statvfs.h>
#include <sys/vfs.h>
#include <unistd.h>

const char *bg_temp_folder(const char *otherwise) {
    static const uint32_t TMPFS = 0x01021994, RAMFS = 0x858458f6;
    const char *named = getenv("TMPDIR"), *folder = named && *named ? named : "/tmp";
    struct statfs system;
    if (statfs(folder, &system) != 0)
        return folder;
    return (uint32_t)system.f_type == TMPFS || (uint32_t)system.f_type == RAMFS ? otherwise
                                                                                : folder;
}

bg_status bg_check_disk(const char *folder, double bytes, bg_error *error) {
    struct statvfs system;
    if (statvfs(folder, &system) != 0)
        return BG_FAIL(error, BG_ERROR_DATA, "cannot keep temporary files in %s: %s", folder,
                       strerror(errno));
    double room = (double)system.f_bavail * (double)system.f_frsize;
    if (bytes > room)
        return BG_FAIL(
            error, BG_ERROR_DATA,
            "the temporary files need about %s, and %s has %s free; name another folder for them",
            bg_print_size(bytes).text, folder, bg_print_size(room).text);
    return BG_OK;
}

int bg_temp_open(const char *folder) {
    int file = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
    if (file >= 0 || (errno != EOPNOTSUPP && errno != EISDIR))
        return file;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/.bluegrain-XXXXXX", folder);
    file = mkostemp(path, O_CLOEXEC);
    if (file >= 0)
        unlink(path);
    return file;
}

static bool transfer(int file, uint64_t offset, char *bytes, size_t size, bool writes) {
    while (size) {
        ssize_t done = writes ? pwrite(file, bytes, size, (off_t)offset)
                              : pread(file, bytes, size, (off_t)offset);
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

bool bg_temp_write(int file, uint64_t offset, const void *bytes, size_t size) {
    return transfer(file, offset, (char *)bytes, size, true);
}

bool bg_temp_read(int file, uint64_t offset, void *bytes, size_t size) {
    return transfer(file, offset, bytes, size, false);
}
