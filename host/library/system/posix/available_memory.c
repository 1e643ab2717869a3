#include "library/system/available_memory.h"

#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static uint64_t least(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

/* The number after `key` at the start of a line. */
static uint64_t read_number(const char *folder, const char *name, const char *key,
                            uint64_t absent) {
    char path[PATH_MAX + 64], line[256];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "r");
    uint64_t found = absent;
    while (file && fgets(line, sizeof line, file)) {
        if (strncmp(line, key, strlen(key)) != 0)
            continue;
        char *end = NULL;
        uint64_t number = strtoull(line + strlen(key), &end, 10);
        found = end > line + strlen(key) ? number : absent;
        break;
    }
    if (file)
        fclose(file);
    return found;
}

static uint64_t left_of(uint64_t limit, uint64_t used) {
    return limit - least(limit, used);
}

/* Cached files give way, so only anonymous memory counts as used. */
static uint64_t left_in_group(const char *folder) {
    return least(left_of(read_number(folder, "memory.max", "", UINT64_MAX),
                         read_number(folder, "memory.stat", "anon ", 0)),
                 left_of(read_number(folder, "memory.limit_in_bytes", "", UINT64_MAX),
                         read_number(folder, "memory.stat", "total_rss ", 0)));
}

/* The limits of the process's control group, of version 2 or 1, and of those above it. */
static uint64_t left_in_groups(void) {
    char line[PATH_MAX - 64], folder[PATH_MAX];
    uint64_t left = UINT64_MAX;
    FILE *file = fopen("/proc/self/cgroup", "r");
    while (file && fgets(line, sizeof line, file)) {
        const char *path = strchr(line, '/');
        bool is_old = strstr(line, ":memory:") != NULL;
        if (!path || (!is_old && strncmp(line, "0::", 3) != 0))
            continue;
        snprintf(folder, sizeof folder, "/sys/fs/cgroup%s%.*s", is_old ? "/memory" : "",
                 (int)strcspn(path, "\n"), path);
        for (; strlen(folder) >= strlen("/sys/fs/cgroup"); *strrchr(folder, '/') = 0)
            left = least(left, left_in_group(folder));
    }
    if (file)
        fclose(file);
    return left;
}

uint64_t bg_physical_memory(void) {
    long pages = sysconf(_SC_PHYS_PAGES);
    return pages > 0 ? (uint64_t)pages * (uint64_t)sysconf(_SC_PAGESIZE) : UINT64_MAX;
}

uint64_t bg_available_memory(void) {
    uint64_t left = left_in_groups();
    uint64_t free_kib =
        read_number("/proc", "meminfo", "MemAvailable:", bg_physical_memory() / 2 >> 10);
    struct rlimit space;
    if (getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY)
        left = least(
            left, left_of(space.rlim_cur, read_number("/proc/self", "status", "VmSize:", 0) << 10));
    return least(left, free_kib << 10);
}

/* It is asked often, so it reads the shortest file, and allocates nothing. */
uint64_t bg_resident_memory(void) {
    char text[64] = "";
    int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return 0;
    const char *second = read(file, text, sizeof text - 1) > 0 ? strchr(text, ' ') : NULL;
    close(file);
    return second ? strtoull(second, NULL, 10) * (uint64_t)sysconf(_SC_PAGESIZE) : 0;
}
