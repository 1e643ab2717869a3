#include "library/system/cache_files.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#ifdef __APPLE__
#define CACHES_IN_HOME "Library/Caches"
#else
#define CACHES_IN_HOME ".cache"
#endif

void bg_find_cache_home(char path[BG_LONGEST_PATH]) {
    const char *caches = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
    path[0] = 0;
    if (caches && *caches)
        snprintf(path, BG_LONGEST_PATH, "%s", caches);
    else if (home && *home)
        snprintf(path, BG_LONGEST_PATH, "%s/" CACHES_IN_HOME, home);
}

bool bg_prepare_folder(const char *folder) {
    char path[BG_LONGEST_PATH];
    snprintf(path, sizeof path, "%s/", folder);
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = 0;
        mkdir(path, S_IRWXU);
        *slash = '/';
    }
    return access(folder, W_OK) == 0;
}

void *bg_read_cache_file(const char *path, size_t most_bytes, size_t *size) {
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return NULL;
    struct stat facts;
    *size = fstat(file, &facts) == 0 ? (size_t)facts.st_size : 0;
    void *bytes = *size && *size <= most_bytes ? malloc(*size) : NULL;
    bool is_read = bytes && read(file, bytes, *size) == (ssize_t)*size;
    futimens(file, NULL);
    close(file);
    if (is_read)
        return bytes;
    free(bytes);
    return NULL;
}

/* Writing past the limit would end the caller's process with a signal. */
static bool may_write(size_t size) {
    struct rlimit limit;
    return getrlimit(RLIMIT_FSIZE, &limit) == 0 && size <= limit.rlim_cur;
}

void bg_write_cache_file(const char *path, const void *bytes, size_t size) {
    char partial[BG_LONGEST_PATH + 8];
    snprintf(partial, sizeof partial, "%s.XXXXXX", path);
    int file = may_write(size) ? mkstemp(partial) : -1;
    if (file < 0)
        return;
    bool is_written = write(file, bytes, size) == (ssize_t)size;
    if (close(file) != 0 || !is_written || rename(partial, path) != 0)
        unlink(partial);
}

void bg_remove_unused(const char *folder, bool (*is_own)(const char *name), double seconds) {
    DIR *listing = opendir(folder);
    if (!listing)
        return;
    struct stat facts;
    for (struct dirent *entry = readdir(listing); entry; entry = readdir(listing))
        if (is_own(entry->d_name) && fstatat(dirfd(listing), entry->d_name, &facts, 0) == 0 &&
            difftime(time(NULL), facts.st_mtime) > seconds)
            unlinkat(dirfd(listing), entry->d_name, 0);
    closedir(listing);
}
