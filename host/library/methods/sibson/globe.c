/* Interpolation on the globe, by stereographic maps. Those keep circles, and so natural neighbours.
 */
#include "library/core/globe.h"
#include "library/core/elementary.h"
#include "library/jobs/context.h"
#include "library/methods/sibson/interpolate.h"
#include "library/spatial/nearest.h"

/* The cosines of the angles from a map's centre within which one map serves all places, and at
 * which farther sites are put. */
static const double ONE_MAP = 0.57, MAP_EDGE = -0.35;

enum { CUBE_FACES = 6 };

/* Its centre, and the two directions in its plane. */
typedef struct map {
    double axes[3][3];
} map;

typedef struct atlas {
    const bg_interpolation *call;
    bg_points sites, places; /* on the globe */
    map maps[CUBE_FACES];
    uint32_t map_count;
} atlas;

static double along(const double *direction, const double *place) {
    return (direction[0] * place[0] + direction[1] * place[1] + direction[2] * place[2]) /
           BG_EARTH_RADIUS;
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

static map map_around(const double *direction) {
    double level = bg_hypot(direction[0], direction[1]), length = bg_hypot(level, direction[2]);
    bg_turn north = {1, 0}, east = {1, 0};
    if (length > 0)
        north = (bg_turn){level / length, direction[2] / length};
    if (level > 0)
        east = (bg_turn){direction[0] / level, direction[1] / level};
    return (map){{{north.cos * east.cos, north.cos * east.sin, north.sin},
                  {-east.sin, east.cos, 0},
                  {-north.sin * east.cos, -north.sin * east.sin, north.cos}}};
}

/* One around the middle of the places if that serves them all, and else one for each face of a
 * cube. */
static void choose_maps(atlas *self) {
    bg_survey bounds = bg_points_survey(&self->places, 1);
    double middle[3];
    for (int axis = 0; axis < 3; axis++)
        middle[axis] = bounds.usable ? bounds.low[axis] + bounds.high[axis] : 1;
    self->maps[0] = map_around(middle);
    self->map_count = 1;
    for (uint64_t row = 0; row < self->places.count; row++)
        if (along(self->maps->axes[0], place_of(&self->places, row)) < ONE_MAP)
            self->map_count = CUBE_FACES;
    for (uint32_t face = 0; self->map_count > 1 && face < CUBE_FACES; face++) {
        double direction[3] = {0};
        direction[face / 2] = face % 2 ? -1 : 1;
        self->maps[face] = map_around(direction);
    }
}

static uint32_t map_for(const atlas *self, const double *place) {
    uint32_t best = 0;
    for (uint32_t index = 1; index < self->map_count; index++)
        if (along(self->maps[index].axes[0], place) > along(self->maps[best].axes[0], place))
            best = index;
    return best;
}

static void project(const map *onto, const double *place, double *flat) {
    double height = along(onto->axes[0], place), x = along(onto->axes[1], place),
           y = along(onto->axes[2], place);
    double scale = height < MAP_EDGE
                       ? sqrt((1 - MAP_EDGE) / (1 + MAP_EDGE)) / fmax(bg_hypot(x, y), 1e-300)
                       : 1 / (1 + height);
    flat[0] = scale * x;
    flat[1] = scale * y;
}

static void interpolate_on_map(bg_job *job, const atlas *self, uint32_t number) {
    const bg_interpolation *call = self->call;
    uint64_t scope = bg_scope_open(job), count = 0, columns = call->values.dimensions;
    double *sites = bg_scratch_new(job, self->sites.count, 2 * sizeof *sites),
           *places = bg_scratch_new(job, self->places.count, 2 * sizeof *places);
    double *field = bg_scratch_new(job, self->places.count, columns * sizeof *field);
    if (!bg_job_ok(job))
        return;
    for (uint64_t row = 0; row < self->sites.count; row++)
        project(self->maps + number, place_of(&self->sites, row), sites + 2 * row);
    for (uint64_t row = 0; row < self->places.count; row++)
        if (map_for(self, place_of(&self->places, row)) == number)
            project(self->maps + number, place_of(&self->places, row), places + 2 * count++);
    bg_interpolation flat = {bg_packed_points(sites, self->sites.count, 2), call->values,
                             .places = bg_packed_points(places, count, 2),
                             .options.refine = call->options.refine, .field = field};
    flat.grid = bg_lattice_around(&flat.points);
    if (count)
        bg_interpolate(job, &flat);
    for (uint64_t row = 0, next = 0; row < self->places.count && bg_job_ok(job); row++)
        if (map_for(self, place_of(&self->places, row)) == number)
            memcpy(call->field + row * columns, field + next++ * columns, columns * sizeof *field);
    bg_scope_close(job, scope);
}

static void blank_far_places(bg_job *job, const atlas *self, uint32_t column) {
    const bg_interpolation *call = self->call;
    uint64_t scope = bg_scope_open(job);
    double *sites = bg_scratch_new(job, self->sites.count, 3 * sizeof *sites),
           *distances = bg_scratch_new(job, self->places.count, sizeof *distances);
    if (!bg_job_ok(job))
        return;
    for (uint64_t index = 0; index < 3 * self->sites.count; index++)
        sites[index] = isfinite(bg_value_at(&call->values, index / 3, column))
                           ? place_of(&self->sites, 0)[index]
                           : NAN;
    bg_find_nearest(job, &(bg_nearest_query){bg_packed_points(sites, self->sites.count, 3),
                                             self->places, .count = 1, .distances = distances});
    for (uint64_t row = 0; row < self->places.count && bg_job_ok(job); row++)
        if (distances[row] > call->options.max_distance)
            call->field[row * call->values.dimensions + column] = NAN;
    bg_scope_close(job, scope);
}

void bg_interpolate_on_globe(bg_job *job, const bg_interpolation *call) {
    atlas self = {call, put_on_globe(job, &(bg_interpolation){.places = call->points}),
                  .places = put_on_globe(job, call)};
    if (bg_job_ok(job))
        choose_maps(&self);
    for (uint32_t number = 0; number < self.map_count; number++) {
        bg_job_stage(job, "maps", (number + 1.0) / self.map_count);
        job->muted++;
        interpolate_on_map(job, &self, number);
        job->muted--;
    }
    uint64_t skipped = job->context->report.skipped;
    job->muted++;
    for (uint32_t column = 0; call->options.max_distance > 0 && column < call->values.dimensions;
         column++)
        blank_far_places(job, &self, column);
    job->muted--;
    job->context->report.skipped = skipped;
}
