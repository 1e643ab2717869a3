#include "formats/hdf5/names.h"

#include "formats/table/axis_names.h"

#include <strings.h>

static const char *const POSITIONS[] = {"xyz",         "xy",       "pos",    "position",
                                        "positions",   "point",    "points", "coords",
                                        "coordinates", "vertices", NULL};

static bool is_among(const char *word, const char *const *words) {
    while (*words && strcasecmp(word, *words) != 0)
        words++;
    return *words != NULL;
}

/* Counts the columns that can be a position, and sets `found` to one of them. */
static size_t match_vectors(const table *from, bool by_name, const column **found) {
    size_t count = 0;
    for (size_t index = 0; index < from->column_count; index++) {
        const column *next = &from->columns[index];
        if (hdf5_can_be_position(next) && (!by_name || hdf5_is_position_name(next->name))) {
            *found = next;
            count++;
        }
    }
    return count;
}

bool hdf5_is_position_name(const char *name) {
    return is_among(name, POSITIONS);
}

bool hdf5_can_be_position(const column *candidate) {
    return candidate->components > 1 && candidate->components <= BG_MAX_DIMENSIONS;
}

bool hdf5_has_axis_names(const table *from) {
    const column *found = NULL;
    for (axis_naming naming = 0; naming < AXIS_NAMINGS; naming++)
        if (match_axis(from, naming, 0, &found) && match_axis(from, naming, 1, &found))
            return true;
    return false;
}

bool hdf5_names_coordinates(const table *from) {
    const column *found;
    return match_vectors(from, true, &found) || hdf5_has_axis_names(from);
}

const column *hdf5_position_column(const table *from) {
    const column *found = NULL;
    return match_vectors(from, hdf5_names_coordinates(from), &found) == 1 ? found : NULL;
}
