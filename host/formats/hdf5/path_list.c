#include "formats/hdf5/path_list.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

static bool is_listed(const hdf5_path_list *list, const char *path) {
    char all[sizeof list->text + 4], wanted[sizeof all + 4];
    snprintf(all, sizeof all, ", %s, ", list->text);
    snprintf(wanted, sizeof wanted, ", %s, ", path);
    return strstr(all, wanted) != NULL;
}

void hdf5_list_path(hdf5_path_list *list, const char *path) {
    if (is_listed(list, path))
        return;
    size_t used = strlen(list->text), room = sizeof list->text - used;
    const char *comma = list->count++ ? ", " : "";
    if (strlen(path) + 2 * sizeof ", ..." < room)
        snprintf(list->text + used, room, "%s%s", comma, path);
    else if (used < 3 || strcmp(list->text + used - 3, "...") != 0)
        snprintf(list->text + used, room, "%s...", comma);
}

void hdf5_merge_paths(hdf5_path_list *list, const hdf5_path_list *more) {
    hdf5_path_list copy = *more;
    for (char *path = copy.text; path && *path;) {
        char *comma = strstr(path, ", ");
        if (comma)
            *comma = 0;
        hdf5_list_path(list, path);
        path = comma ? comma + 2 : NULL;
    }
}
