#include "formats/table/axis_names.h"

#include <string.h>
#include <strings.h>

const char *const axis_names[] = {"x", "y", "z", "x3", "x4", "x5", "x6", "x7"};

/* Each list ends with NULL. */
static const char *const NAMES[AXIS_NAMINGS][3][8] = {
    {{"x"}, {"y"}, {"z"}},
    {{"lon", "long", "lng", "longitude", "lon_dd", "decimallongitude"},
     {"lat", "latitude", "lat_dd", "decimallatitude"},
     {NULL}},
    {{"easting", "east", "eastings"},
     {"northing", "north", "northings"},
     {"z", "elevation", "elev", "height", "altitude"}}};

static bool is_called(const char *column_name, const char *name) {
    static const char *const UNITS[] = {"", "_m", "_km", "_ft", "_deg", "_degrees"};
    if (strncasecmp(column_name, name, strlen(name)) != 0)
        return false;
    const char *rest = column_name + strlen(name);
    for (size_t index = 0; index < sizeof UNITS / sizeof *UNITS; index++)
        if (strcasecmp(rest, UNITS[index]) == 0)
            return true;
    rest += *rest == ' ';
    return *rest == '(' || *rest == '[';
}

size_t match_axis(const table *from, axis_naming naming, uint32_t axis, const column **found) {
    size_t count = 0;
    for (const column *next = from->columns; next < from->columns + from->column_count; next++) {
        for (const char *const *name = NAMES[naming][axis]; *name && next->components == 1;
             name++) {
            if (is_called(next->name, *name)) {
                *found = next;
                count++;
            }
        }
    }
    return count;
}
