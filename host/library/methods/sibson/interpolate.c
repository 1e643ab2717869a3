#include "library/methods/sibson/interpolate.h"

#include "library/core/elementary.h"
#include "library/jobs/context.h"
#include "library/methods/sibson/raster.h"
#include "library/methods/sibson/strays.h"
#include "library/spatial/nearest.h"

enum { COST_PER_CORNER = 20 };

bool bg_average_sites(const bg_interpolation *call, const bg_sites *sites, u32 column, u32 *counts,
                      double *means) {
    bool changed = column == 0;
    memset(counts, 0, sites->count * sizeof *counts);
    for (u32 row = 0; row < sites->count; row++) {
        double value = bg_value_at(&call->values, row, column);
        u32 first = sites->firsts[row];
        changed |=
            column && isfinite(value) != isfinite(bg_value_at(&call->values, row, column - 1));
        means[row] = NAN;
        if (first == UINT32_MAX || !isfinite(value))
            continue;
        counts[first]++;
        means[first] = counts[first] == 1
                           ? value
                           : means[first] + (value / counts[first] - means[first] / counts[first]);
    }
    return changed;
}

static uint64_t count_skipped(const bg_interpolation *call, const bg_sites *sites) {
    uint64_t skipped = 0;
    for (u32 row = 0; row < sites->count; row++) {
        bool is_whole = sites->firsts[row] != UINT32_MAX;
        for (uint32_t column = 0; column < call->values.dimensions; column++)
            is_whole &= isfinite(bg_value_at(&call->values, row, column)) != 0;
        skipped += !is_whole;
    }
    return skipped;
}

static void blank_far_nodes(const bg_interpolation *call, const bg_sites *sites,
                            bg_node_sites nearest, u32 column) {
    double limit = call->options.max_distance / sites->unit;
    for (size_t node = 0; limit > 0 && nearest.distances2 && node < sites->grid.nodes; node++)
        if (nearest.distances2[node] > limit * limit * (1 + 1e-12))
            call->field[node * call->values.dimensions + column] = NAN;
}

bool bg_read_asked(const bg_interpolation *call, uint64_t index, double *place) {
    if (call->places.dimensions)
        return bg_point_read(&call->places, index, place);
    for (uint32_t axis = 0; axis < call->grid.dimensions; axis++)
        place[axis] = bg_grid_place(&call->grid, (uint32_t)index, axis);
    return true;
}

bg_lattice bg_lattice_around(const bg_points *points) {
    bg_survey bounds = bg_points_survey(points, 1);
    bg_lattice grid = {.dimensions = points->dimensions};
    for (uint32_t axis = 0; axis < points->dimensions; axis++) {
        grid.low[axis] = bounds.usable ? bounds.low[axis] : 0;
        grid.steps[axis] = bounds.usable ? bounds.high[axis] - bounds.low[axis] : 0;
        grid.shape[axis] = 1 + (grid.steps[axis] > 0);
    }
    return grid;
}

/* What serves the columns in which the same sites have values. */
typedef struct reading {
    const bg_interpolation *call;
    bg_sites sites; /* on the raster */
    bg_node_sites nearest;
    double *summed; /* by node of the raster; NULL if that is the caller's grid */

    bg_points places; /* those that are asked for, in the sites' units */
    int64_t *closest; /* site, for each of them */
    const double *means;
    u32 column;
} reading;

static bg_points place_asked(bg_job *job, const bg_interpolation *call, const bg_sites *sites) {
    uint32_t dimensions = call->grid.dimensions;
    uint64_t count = bg_count_asked(call);
    double *places = bg_scratch_new(job, count, dimensions * sizeof *places);
    for (uint64_t index = 0; places && index < count; index++) {
        double *own = places + index * dimensions;
        bg_read_asked(call, index, own);
        for (uint32_t axis = 0; axis < dimensions; axis++)
            own[axis] = call->places.dimensions
                            ? (own[axis] - call->grid.low[axis]) / sites->units[axis]
                            : bg_grid_place(&sites->grid, (uint32_t)index, axis);
    }
    return bg_packed_points(places, places ? count : 0, dimensions);
}

static bg_asked survey_asked(const reading *self, uint32_t threads) {
    const bg_lattice *grid = &self->sites.grid;
    bg_asked asked = {bg_points_survey(&self->places, threads), 0, self->call->options.refine,
                      self->closest, self->places.count};
    double volume = 1, axes = 0;
    for (uint32_t axis = 0; axis < grid->dimensions; axis++) {
        double side = asked.bounds.high[axis] - asked.bounds.low[axis];
        volume *= side > 0 ? side : 1;
        axes += side > 0;
    }
    asked.step = axes > 0 ? bg_pow(volume / (double)asked.bounds.usable, 1 / axes) : 0;
    return asked;
}

static void find_closest(bg_job *job, reading *self) {
    self->closest = bg_scratch_new(job, self->places.count, sizeof *self->closest);
    uint64_t scope = bg_scope_open(job);
    bg_points sites = bg_sites_with_values(job, &self->sites, self->means);
    job->muted++;
    if (bg_job_ok(job))
        bg_find_nearest(
            job, &(bg_nearest_query){sites, self->places, .count = 1, .rows = self->closest});
    job->muted--;
    bg_scope_close(job, scope);
}

static reading start_reading(bg_job *job, const bg_interpolation *call, const bg_sites *sites,
                             const double *means) {
    reading self = {call, *sites, .means = means};
    bool is_as_given =
        call->options.refine == 1 || (!call->options.refine && !call->places.dimensions &&
                                      bg_grid_serves_as_raster(sites, means));
    if (!is_as_given) {
        self.places = place_asked(job, call, sites);
        find_closest(job, &self);
        bg_asked asked = survey_asked(&self, job->threads);
        if (bg_job_ok(job))
            self.sites.grid = bg_plan_raster(job, sites, means, &asked);
        self.summed = bg_scratch_new(job, self.sites.grid.nodes, sizeof *self.summed);
    }
    if (bg_job_ok(job))
        bg_sites_find_nearest(job, &self.sites, means, &self.nearest);
    return self;
}

/* The field has a cusp at each site, which the raster rounds off. So within a step of a site, a
 * place takes more and more of its value. */
static double read_place(const reading *self, uint64_t index) {
    const bg_lattice *raster = &self->sites.grid;
    double place[BG_MAX_DIMENSIONS], distance2 = 0, step = 0,
                                     limit = self->call->options.max_distance / self->sites.unit;
    if (!bg_point_read(&self->places, index, place) || self->closest[index] < 0)
        return NAN;
    const double *site = self->sites.places + self->closest[index] * raster->dimensions;
    for (uint32_t axis = 0; axis < raster->dimensions; axis++) {
        distance2 += (site[axis] - place[axis]) * (site[axis] - place[axis]);
        step = MAX(step, raster->steps[axis]);
    }
    if (limit > 0 && distance2 > limit * limit * (1 + 1e-12))
        return NAN;
    double own = self->means[self->closest[index]],
           around = bg_grid_read(raster, self->summed, 1, place);
    double share = distance2 < step * step ? bg_square(1 - sqrt(distance2) / step) : 0;
    return bg_blend(around, own, share);
}

static void read_places(void *shared, uint64_t first, uint64_t end) {
    const reading *self = shared;
    for (uint64_t index = first; index < end; index++)
        self->call->field[index * self->call->values.dimensions + self->column] =
            read_place(self, index);
}

static void fill_column(bg_job *job, reading *self, double *means) {
    const bg_interpolation *call = self->call;
    if (!self->summed) {
        bg_spread_with_strays(job, &self->sites, self->nearest, means, call->field + self->column,
                              call->values.dimensions);
        if (bg_job_ok(job))
            blank_far_nodes(call, &self->sites, self->nearest, self->column);
        return;
    }
    double *spent = bg_scratch_new(job, self->sites.count, sizeof *spent);
    if (!spent)
        return;
    bg_spread_with_strays(job, &self->sites, self->nearest,
                          memcpy(spent, means, self->sites.count * sizeof *spent), self->summed, 1);
    bg_job_share(job, self->places.count, COST_PER_CORNER << call->grid.dimensions, read_places,
                 self);
    bg_scratch_free(job, spent);
}

void bg_interpolate(bg_job *job, const bg_interpolation *call) {
    u32 columns = call->values.dimensions;
    bg_job_stage(job, "sites", 0);
    bg_sites sites = bg_sites_place(job, &call->points, &call->grid, call->options.normalize);
    u32 *counts = bg_scratch_new(job, sites.count, sizeof *counts);
    double *means = bg_scratch_new(job, sites.count, sizeof *means);
    uint64_t scope = bg_scope_open(job);
    reading self = {0};
    for (u32 column = 0; column < columns && bg_job_ok(job); column++) {
        bg_job_stage(job, "nearest", (column + 0.5) / columns);
        if (bg_average_sites(call, &sites, column, counts, means)) {
            bg_scope_close(job, scope);
            self = start_reading(job, call, &sites, means);
        }
        bg_job_stage(job, "spread", (column + 1.0) / columns);
        self.column = column;
        if (bg_job_ok(job))
            fill_column(job, &self, means);
    }
    if (bg_job_ok(job))
        job->context->report.skipped = count_skipped(call, &sites);
}
