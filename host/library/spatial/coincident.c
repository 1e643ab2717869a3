#include "library/spatial/coincident.h"

#include "kernels/core/random.h"
#include "library/core/place_key.h"
#include "library/core/sort.h"

static bool coincide(const bg_points *points, uint64_t a, uint64_t b) {
    bool same = true;
    for (uint32_t axis = 0; axis < points->dimensions; axis++)
        same &= bg_value_at(points, a, axis) == bg_value_at(points, b, axis);
    return same;
}

void bg_find_coincident(bg_job *job, const bg_points *points, u32 *firsts) {
    bg_keyed *order = bg_scratch_new(job, points->count, 2 * sizeof *order);
    uint64_t count = 0;
    if (!order)
        return;
    for (uint64_t row = 0; row < points->count; row++) {
        double point[BG_MAX_DIMENSIONS];
        firsts[row] = UINT32_MAX;
        if (!bg_point_read(points, row, point))
            continue;
        order[count++] = (bg_keyed){bg_place_key(point, points->dimensions), row};
    }
    bg_sort_keyed(order, order + points->count, count);
    for (uint64_t index = 0, first = 0; index < count; index++) {
        if (order[index].key != order[first].key ||
            (first < index && !coincide(points, order[index].item, order[first].item)))
            first = index;
        firsts[order[index].item] = (u32)order[first].item;
    }
    bg_scratch_free(job, order);
}
