#include "library/methods/sibson/globe_raster.h"

#include "library/core/space.h"
#include "library/spatial/nearest.h"

/* By longitude and latitude. The last meridian repeats the first, and spreads nothing. */
enum { MERIDIANS = 145, PARALLELS = 73, NODES = MERIDIANS * PARALLELS };
static const bg_lattice RASTER = {
    2, NODES, {MERIDIANS, PARALLELS}, {PARALLELS, 1}, .low = {-180, -90}, .steps = {2.5, 2.5}};

typedef struct summing {
    double places[NODES][3];
    double areas[NODES], radii[NODES];
    int64_t sites[NODES];
    const double *values;
    double summed[NODES];
} summing;

static double gather(const summing *self, const double *place, double own) {
    double sum = 0, area = 0, low = INFINITY, high = -INFINITY;
    for (int node = 0; node < NODES - PARALLELS; node++) {
        const double *from = self->places[node];
        double distance2 = bg_square(from[0] - place[0]) + bg_square(from[1] - place[1]) +
                           bg_square(from[2] - place[2]);
        if (distance2 >= bg_square(self->radii[node]))
            continue;
        double value = self->values[self->sites[node]];
        sum += self->areas[node] * value;
        area += self->areas[node];
        low = MIN(low, value);
        high = MAX(high, value);
    }
    return area > 0 ? MIN(MAX(sum / area, low), high) : own;
}

static void gather_nodes(void *shared, uint64_t first, uint64_t end) {
    summing *self = shared;
    for (uint64_t node = first; node < end; node++)
        self->summed[node] = gather(self, self->places[node], self->values[self->sites[node]]);
}

const double *bg_sum_on_globe(bg_job *job, bg_points sites, const double *values) {
    summing *self = bg_scratch_new(job, 1, sizeof *self);
    if (!self)
        return NULL;
    self->values = values;
    for (uint32_t node = 0; node < NODES; node++) {
        double *place = self->places[node];
        bg_place_on_globe(bg_grid_place(&RASTER, node, 0), bg_grid_place(&RASTER, node, 1), place);
        self->areas[node] = bg_hypot(place[0], place[1]) / (BG_EARTH_RADIUS * NODES);
    }
    bg_find_nearest(job,
                    &(bg_nearest_query){sites, bg_packed_points(*self->places, NODES, 3),
                                        .count = 1, .rows = self->sites, .distances = self->radii});
    if (bg_job_ok(job))
        bg_job_share(job, NODES, NODES, gather_nodes, self);
    return self->summed;
}

double bg_read_on_globe(const double *summed, double longitude, double latitude) {
    double place[] = {longitude - 360 * floor((longitude + 180) / 360), latitude};
    return bg_grid_read(&RASTER, summed, 1, place);
}
