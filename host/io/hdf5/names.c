#include "io/hdf5/names.h"

#include <string.h>
#include <strings.h>

/* Lists end with NULL. The axes are those that the command finds by name. */
static const char *const POSITIONS[] = {"xyz",         "xy",       "pos",    "position",
                                        "positions",   "point",    "points", "coords",
                                        "coordinates", "vertices", NULL};
static const char *const AXES[][2][7] = {
    {{"x"}, {"y"}},
    {{"lon", "long", "lng", "longitude", "lon_dd", "decimallongitude"},
     {"lat", "latitude", "lat_dd", "decimallatitude"}},
    {{"easting", "east", "eastings"}, {"northing", "north", "northings"}}};
static const char *const UNITS[] = {"", "_m", "_km", "_ft", "_deg", "_degrees", NULL};

static bool is_among(const char *word, const char *const *words) {
    while (*words && strcasecmp(word, *words) != 0)
        words++;
    return *words != NULL;
}

static bool is_unit(const char *ending) {
    char bracket = ending[*ending == ' '];
    return bracket == '(' || bracket == '[' || is_among(ending, UNITS);
}

static bool has_axis(const table *from, const char *const *names) {
    for (; *names; names++) {
        size_t length = strlen(*names);
        for (size_t index = 0; index < from->column_count; index++) {
            const column *next = &from->columns[index];
            if (next->components == 1 && strncasecmp(next->name, *names, length) == 0 &&
                is_unit(next->name + length))
                return true;
        }
    }
    return false;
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
    for (size_t naming = 0; naming < sizeof AXES / sizeof *AXES; naming++)
        if (has_axis(from, AXES[naming][0]) && has_axis(from, AXES[naming][1]))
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
