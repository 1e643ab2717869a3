#include "formats/common/paths.h"

#include <string.h>
#include <strings.h>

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
