#include "formats/common/paths.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

bool has_ending(const char *path, const char *endings) {
    size_t length = strlen(path);
    while (*endings) {
        size_t wanted = strcspn(endings, " ");
        bool fits = *endings == '.' ? length >= wanted : length == wanted;
        if (fits && strncasecmp(path + length - wanted, endings, wanted) == 0)
            return true;
        endings += wanted + (endings[wanted] == ' ');
    }
    return false;
}

static bool try_name(const char *source, const char *name, char *path, size_t size) {
    const char *slash = name[0] == '/' ? NULL : strrchr(source, '/');
    int folder = slash ? (int)(slash - source) + 1 : 0;
    struct stat about;
    if ((size_t)snprintf(path, size, "%.*s%s", folder, source, name) >= size)
        return false;
    for (char *mark = strchr(path + folder, '\\'); mark; mark = strchr(mark, '\\'))
        *mark = '/';
    return stat(path, &about) == 0 && S_ISREG(about.st_mode);
}

bool find_named_file(const char *source, const char *name, char *path, size_t size) {
    const char *last = name;
    for (const char *letter = name; *letter; letter++)
        last = *letter == '/' || *letter == '\\' ? letter + 1 : last;
    return try_name(source, name, path, size) || try_name(source, last, path, size);
}
