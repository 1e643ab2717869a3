#include "library/core/space.h"

/* Ratios of ranges beyond which units look mixed: a height to what could be degrees, the longest
 * axis to the next, and the longest to the shortest. Terrain and corridors stay below them. */
static const double HEIGHT_RATIO = 30, LONGEST_RATIO = 1e3, SHORTEST_RATIO = 1e7;

void bg_find_mixed_axes(const bg_box *bounds, uint32_t axes[2]) {
    uint32_t longest = 0;
    double ranges[BG_MAX_DIMENSIONS] = {0};
    for (uint32_t axis = 0; axis < bounds->dimensions; axis++) {
        ranges[axis] = bounds->high[axis] - bounds->low[axis];
        longest = ranges[axis] > ranges[longest] ? axis : longest;
    }
    uint32_t next = longest, shortest = longest;
    for (uint32_t axis = 0; axis < bounds->dimensions; axis++) {
        if (axis == longest || !(ranges[axis] > 0))
            continue;
        next = next == longest || ranges[axis] > ranges[next] ? axis : next;
        shortest = ranges[axis] < ranges[shortest] ? axis : shortest;
    }
    double ratio = bg_fits_globe(bounds) && longest == 2 ? HEIGHT_RATIO : LONGEST_RATIO;
    axes[0] = axes[1] = longest;
    if (ranges[longest] > ratio * ranges[next])
        axes[1] = next;
    else if (ranges[longest] > SHORTEST_RATIO * ranges[shortest])
        axes[1] = shortest;
}

bg_box bg_box_in_source(const bg_source *source, bg_box box) {
    for (bool is_one = box.dimensions == 1; is_one && box.dimensions < source->points.dimensions;
         box.dimensions++) {
        box.low[box.dimensions] = box.low[0];
        box.high[box.dimensions] = box.high[0];
    }
    for (uint32_t axis = 0; axis < source->ranges.dimensions; axis++) {
        box.low[axis] = bg_normalized(&source->ranges, axis, box.low[axis]);
        box.high[axis] = bg_normalized(&source->ranges, axis, box.high[axis]);
    }
    return box;
}
