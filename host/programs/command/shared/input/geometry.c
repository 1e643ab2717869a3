#include "programs/command/shared/input/geometry.h"

#include "library/core/globe.h"

#include <inttypes.h>
#include <stdlib.h>

/* Ratios of ranges beyond which units look mixed: a height to what could be degrees, the longest
 * axis to the next, and the longest to the shortest. Terrain and corridors stay below them. */
static const double HEIGHT_RATIO = 30, LONGEST_RATIO = 1e3, SHORTEST_RATIO = 1e7;

bg_status place_on_globe(const char *path, row_set rows, double *axes, size_t step,
                         bg_error *error) {
    for (uint64_t row = 0; row < rows.count; row++) {
        double longitude = axes[row], latitude = axes[step + row];
        if (bg_is_off_globe(longitude, latitude))
            return BG_FAIL(error, BG_ERROR_DATA,
                           "%s row %" PRIu64
                           " (from zero): longitude %g, latitude %g is not on the "
                           "globe; --sphere needs degrees, with the longitude first",
                           path, rows.first + row, longitude, latitude);
        double place[3];
        bg_place_on_globe(longitude, latitude, place);
        for (size_t axis = 0; axis < 3; axis++)
            axes[axis * step + row] = place[axis];
    }
    return BG_OK;
}

void normalize_axis(const bg_survey *ranges, uint32_t axis, double *values, uint64_t count) {
    double low = 0.5 * ranges->low[axis], range = 0.5 * ranges->high[axis] - low;
    for (uint64_t row = 0; row < count; row++)
        values[row] = (0.5 * values[row] - low) / (range > 0 ? range : 1);
}

static bool fits_globe(uint32_t dimensions, const bg_survey *survey) {
    return dimensions >= 2 && survey->low[0] >= -180 && survey->high[0] <= 360 &&
           survey->low[1] >= -90 && survey->high[1] <= 90;
}

void warn_of_degrees(console *terminal, const arguments *words, bool is_geographic,
                     uint32_t dimensions, const bg_survey *survey) {
    static const char *const LENGTHS[] = {"--radius", "--kernel-size", "--cell-size"};
    double extent = fmax(survey->high[0] - survey->low[0], survey->high[1] - survey->low[1]);
    for (size_t index = 0;
         index < sizeof LENGTHS / sizeof *LENGTHS && fits_globe(dimensions, survey); index++) {
        const char *text = argument(words, LENGTHS[index]);
        double length = text ? strtod(text, NULL) : 0;
        if (is_geographic ? length >= 1 : length > 2 * extent && length > 1)
            console_warn(terminal,
                         "%s %g is in the coordinates' unit, which %s degrees; with --sphere it is "
                         "in metres",
                         LENGTHS[index], length, is_geographic ? "is" : "may be");
    }
}

void warn_of_geometry(console *terminal, const char *const *names, uint32_t dimensions,
                      bool is_geographic, const bg_survey *survey) {
    uint32_t longest = 0, next = 0, shortest = 0;
    double ranges[BG_MAX_DIMENSIONS] = {0};
    for (uint32_t axis = 0; axis < dimensions; axis++) {
        ranges[axis] = survey->high[axis] - survey->low[axis];
        longest = ranges[axis] > ranges[longest] ? axis : longest;
    }
    next = shortest = longest;
    for (uint32_t axis = 0; axis < dimensions; axis++) {
        if (axis == longest || ranges[axis] == 0)
            continue;
        next = next == longest || ranges[axis] > ranges[next] ? axis : next;
        shortest = ranges[axis] < ranges[shortest] ? axis : shortest;
    }
    bool could_be_degrees = fits_globe(dimensions, survey);
    bool height_over_degrees =
        could_be_degrees && longest == 2 && ranges[longest] > HEIGHT_RATIO * ranges[next];
    uint32_t other = height_over_degrees || ranges[longest] > LONGEST_RATIO * ranges[next] ? next
                     : ranges[longest] > SHORTEST_RATIO * ranges[shortest] ? shortest
                                                                           : longest;
    if (other != longest)
        console_warn(terminal,
                     "the units look mixed: %s spans %.3g and %s spans %.3g; consider "
                     "%s--normalize or --coords",
                     names[longest], ranges[longest], names[other], ranges[other],
                     height_over_degrees ? "--sphere, " : "");
    else if (is_geographic && could_be_degrees && ranges[0] > 180)
        console_warn(terminal,
                     "longitude and latitude are taken as a flat map; --sphere joins its edges");
}
