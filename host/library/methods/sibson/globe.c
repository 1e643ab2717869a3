/* Interpolation on the globe, by a stereographic map around each face of a cube. Such maps keep
 * circles, and so natural neighbours, but not their shares; so they are blended where they meet. */
#include "library/core/elementary.h"
#include "library/core/space.h"
#include "library/jobs/context.h"
#include "library/methods/sibson/globe_raster.h"
#include "library/methods/sibson/interpolate.h"
#include "library/spatial/coincident.h"
#include "library/spatial/nearest.h"

/* The cosines of the angles from a map's centre within which it has a say, and at which farther
 * sites are put. */
static const double MAP_REACH = 0.5, MAP_EDGE = -0.35;

/* Between these metres from the nearest site, the maps give way to the globe's raster. */
static const double VOID_START = 4e5, VOID_END = 12e5;

enum { CUBE_FACES = 6 };

typedef struct atlas {
    const bg_interpolation *call;
    bg_points sites, places; /* on the globe */
    u32 *firsts;             /* of the sites at each one's place */
} atlas;

/* Along a map's centre for side 0, and its two directions for 1 and 2. */
static double along(uint32_t map, uint32_t side, const double *place) {
    return (map % 2 ? -1 : 1) * place[(map / 2 + side) % 3] / BG_EARTH_RADIUS;
}

static const double *place_of(const bg_points *points, uint64_t row) {
    return (const double *)points->data + 3 * row;
}

static bg_points put_on_globe(bg_job *job, const bg_interpolation *call) {
    uint64_t count = bg_count_asked(call);
    double *places = bg_scratch_new(job, count, 3 * sizeof *places),
           degrees[BG_MAX_DIMENSIONS] = {0};
    for (uint64_t row = 0; row < count && bg_job_ok(job); row++) {
        bg_read_asked(call, row, degrees);
        if (bg_is_off_globe(degrees[0], degrees[1] * (1 - 1e-12)))
            bg_job_fail(job, BG_ERROR_DATA, "longitude %g, latitude %g is not on the globe",
                        degrees[0], degrees[1]);
        bg_place_on_globe(degrees[0], degrees[1], places + 3 * row);
    }
    return bg_packed_points(places, count, 3);
}

static double say_of(uint32_t map, const double *place) {
    double height = along(map, 0, place);
    return height > MAP_REACH ? bg_square(height - MAP_REACH) : 0;
}

/* Of the say that this map and those before it have. */
static double share_of(uint32_t map, const double *place) {
    double sum = 0;
    for (uint32_t earlier = 0; earlier <= map; earlier++)
        sum += say_of(earlier, place);
    return say_of(map, place) / sum;
}

static void project(uint32_t map, const double *place, double *flat) {
    double height = along(map, 0, place), x = along(map, 1, place), y = along(map, 2, place);
    double scale = height < MAP_EDGE
                       ? sqrt((1 - MAP_EDGE) / (1 + MAP_EDGE)) / fmax(bg_hypot(x, y), 1e-300)
                       : 1 / (1 + height);
    flat[0] = scale * x;
    flat[1] = scale * y;
}

/* `field` has the values of the places in which the map has a say. */
static void blend_in(const atlas *self, uint32_t map, const double *field) {
    uint64_t columns = self->call->values.dimensions;
    for (uint64_t row = 0; row < self->places.count; row++) {
        const double *place = place_of(&self->places, row);
        double *own = self->call->field + row * columns;
        for (uint64_t column = 0; say_of(map, place) > 0 && column < columns; column++, field++)
            own[column] =
                isnan(own[column]) ? *field : bg_blend(own[column], *field, share_of(map, place));
    }
}

static void interpolate_on_map(bg_job *job, const atlas *self, uint32_t map) {
    const bg_interpolation *call = self->call;
    uint64_t scope = bg_scope_open(job), count = 0, columns = call->values.dimensions;
    double *sites = bg_scratch_new(job, self->sites.count, 2 * sizeof *sites),
           *places = bg_scratch_new(job, self->places.count, 2 * sizeof *places);
    double *field = bg_scratch_new(job, self->places.count, columns * sizeof *field);
    if (!bg_job_ok(job))
        return;
    for (uint64_t row = 0; row < self->sites.count; row++)
        project(map, place_of(&self->sites, row), sites + 2 * row);
    for (uint64_t row = 0; row < self->places.count; row++)
        if (say_of(map, place_of(&self->places, row)) > 0)
            project(map, place_of(&self->places, row), places + 2 * count++);
    bg_interpolation flat = {bg_packed_points(sites, self->sites.count, 2), call->values,
                             .places = bg_packed_points(places, count, 2),
                             .options.refine = call->options.refine, .field = field};
    flat.grid = bg_lattice_around(&flat.points);
    if (count)
        bg_interpolate(job, &flat);
    if (bg_job_ok(job))
        blend_in(self, map, field);
    bg_scope_close(job, scope);
}

/* Those that have a value in the column, one at each place. The others are NaN. */
static bg_points find_valued_sites(bg_job *job, const atlas *self, uint32_t column, double *means) {
    bg_sites all = {.grid.dimensions = 3,
                    .count = self->sites.count,
                    .places = (double *)self->sites.data,
                    .firsts = self->firsts};
    u32 *counts = bg_scratch_new(job, all.count, sizeof *counts);
    if (!bg_job_ok(job))
        return (bg_points){0};
    bg_average_sites(self->call, &all, column, counts, means);
    return bg_sites_with_values(job, &all, means);
}

static void settle_far_places(bg_job *job, const atlas *self, uint32_t column) {
    const bg_interpolation *call = self->call;
    uint64_t scope = bg_scope_open(job);
    double *means = bg_scratch_new(job, self->sites.count, sizeof *means),
           *distances = bg_scratch_new(job, self->places.count, sizeof *distances);
    bg_points sites = find_valued_sites(job, self, column, means);
    if (bg_job_ok(job))
        bg_find_nearest(
            job, &(bg_nearest_query){sites, self->places, .count = 1, .distances = distances});
    const double *summed = NULL;
    for (uint64_t row = 0; row < self->places.count && bg_job_ok(job); row++) {
        double *own = call->field + row * call->values.dimensions + column,
               degrees[BG_MAX_DIMENSIONS] = {0};
        if (call->options.max_distance > 0 && distances[row] > call->options.max_distance)
            *own = NAN;
        if (isnan(*own) || distances[row] <= VOID_START)
            continue;
        summed = summed ? summed : bg_sum_on_globe(job, sites, means);
        bg_read_asked(call, row, degrees);
        if (bg_job_ok(job))
            *own = bg_blend(*own, bg_read_on_globe(summed, degrees[0], degrees[1]),
                            fmin((distances[row] - VOID_START) / (VOID_END - VOID_START), 1));
    }
    bg_scope_close(job, scope);
}

void bg_interpolate_on_globe(bg_job *job, const bg_interpolation *call) {
    atlas self = {call, put_on_globe(job, &(bg_interpolation){.places = call->points}),
                  .places = put_on_globe(job, call)};
    for (uint64_t index = 0; index < self.places.count * call->values.dimensions; index++)
        call->field[index] = NAN;
    for (uint32_t map = 0; map < CUBE_FACES; map++) {
        bg_job_stage(job, "maps", (map + 1.0) / CUBE_FACES);
        job->muted++;
        interpolate_on_map(job, &self, map);
        job->muted--;
    }
    uint64_t skipped = job->context->report.skipped;
    job->muted++;
    self.firsts = bg_scratch_new(job, self.sites.count, sizeof *self.firsts);
    if (bg_job_ok(job))
        bg_find_coincident(job, &self.sites, self.firsts);
    for (uint32_t column = 0; column < call->values.dimensions && bg_job_ok(job); column++)
        settle_far_places(job, &self, column);
    job->muted--;
    job->context->report.skipped = skipped;
}
