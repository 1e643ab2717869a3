#include "library/methods/farthest/marching/triangles.h"

#include "kernels/core/random.h"
#include "library/core/sort.h"

bg_vector *bg_place_nodes(bg_job *job, const bg_points *points, bg_terrain *terrain) {
    bg_vector *places = bg_scratch_new(job, terrain->nodes, sizeof *places);
    double reach = DBL_MIN;
    for (u32 node = 0; places && node < terrain->nodes; node++) {
        double point[BG_MAX_DIMENSIONS] = {0};
        bg_point_read(points, terrain->element_of[node], point);
        places[node] = (bg_vector){point[0] / 2, point[1] / 2, point[2] / 2};
        bg_vector way = bg_way(places[0], places[node]);
        reach = MAX(MAX(reach, fabs(way.x)), MAX(fabs(way.y), fabs(way.z)));
    }
    double scale = ldexp(1, -ilogb(reach));
    terrain->unit = 2 / scale;
    for (u32 node = 0; places && node < terrain->nodes; node++)
        places[node] =
            (bg_vector){places[node].x * scale, places[node].y * scale, places[node].z * scale};
    return places;
}

/* A triangle's corners in rising order, and whether that keeps its winding. */
typedef struct sorted_corners {
    u32 low, middle, high;
    int winding;
} sorted_corners;

static sorted_corners sort_corners(const u32 *corners) {
    u32 a = corners[0], b = corners[1], c = corners[2], low = MIN(MIN(a, b), c),
        high = MAX(MAX(a, b), c);
    return (sorted_corners){low, a ^ b ^ c ^ low ^ high, high,
                            (a < b) + (b < c) + (c < a) == 2 ? 1 : -1};
}

static bool are_alike(sorted_corners a, sorted_corners b) {
    return a.low == b.low && a.middle == b.middle && a.high == b.high;
}

/* Marks the one to keep of a run of triangles with the same corners, and returns the run's end. */
static uint64_t choose_in_run(const u32 *corners, const bg_keyed *order, uint64_t first,
                              uint64_t count, bool cancel, bool *kept) {
    sorted_corners leader = sort_corners(corners + 3 * order[first].item);
    uint64_t end = first;
    int64_t balance = 0;
    for (; end < count && are_alike(leader, sort_corners(corners + 3 * order[end].item)); end++)
        balance += sort_corners(corners + 3 * order[end].item).winding;
    while (cancel && first < end &&
           sort_corners(corners + 3 * order[first].item).winding * balance <= 0)
        first++;
    if (first < end)
        kept[order[first].item] = true;
    return end;
}

uint64_t bg_distinct_triangles(bg_job *job, u32 *corners, uint64_t count, bool cancel) {
    uint64_t scope = bg_scope_open(job), proper = 0, left = 0;
    bg_keyed *order = bg_scratch_new(job, count, 2 * sizeof *order);
    bool *kept = bg_scratch_zeros(job, count, sizeof *kept);
    if (!bg_job_ok(job))
        return 0;
    for (uint64_t index = 0; index < count; index++) {
        sorted_corners own = sort_corners(corners + 3 * index);
        if (own.low != own.middle && own.middle != own.high && own.high != BG_NO_NODE)
            order[proper++] =
                (bg_keyed){random64(mix64((u64)own.low << 32 | own.middle), own.high), index};
    }
    bg_sort_keyed(order, order + count, proper);
    for (uint64_t first = 0; first < proper;)
        first = choose_in_run(corners, order, first, proper, cancel, kept);
    for (uint64_t index = 0; index < count; index++)
        if (kept[index])
            memmove(corners + 3 * left++, corners + 3 * index, 3 * sizeof *corners);
    bg_scope_close(job, scope);
    return left;
}

uint64_t bg_open_lists(uint64_t *starts, u32 lists) {
    uint64_t total = 0;
    for (u32 list = 0; list < lists; list++) {
        uint64_t length = starts[1 + list];
        starts[1 + list] = total;
        total += length;
    }
    return total;
}
