#include "library/methods/sibson/raster.h"

#include "library/core/elementary.h"
#include "library/core/sort.h"

/* A raster has so many nodes a site, within these bounds. */
static const double NODES_PER_SITE = 200, LEAST_NODES = 1 << 16, USUAL_NODES = 1 << 21,
                    MOST_NODES = 1 << 28;

/* A site is a stray if it is so many times the range of the middle 80% beyond them. */
static const double STRAY_RANGES = 8;

/* Steps by which a grid may go beyond the sites' margin, and be its own raster. */
static const double MOST_OVERHANG = 2;

enum { PROBES = 512, CROPPING_NODES = 1 << 13, CROPPINGS = 3, MOST_HALVINGS = 30 };

static const double *place_of(const bg_sites *sites, uint64_t row) {
    return sites->places + row * sites->grid.dimensions;
}

/* Returns how far the middle of the sites' probes reaches along any axis. */
static double find_middle(const bg_sites *sites, const double *values, bg_survey *middle) {
    double probes[PROBES], range = 0;
    for (uint32_t axis = 0; axis < sites->grid.dimensions; axis++) {
        size_t count = 0;
        for (uint64_t row = 0; row < sites->count; row += sites->count / PROBES + 1)
            if (!isnan(values[row]))
                probes[count++] = place_of(sites, row)[axis];
        bg_sort_doubles(probes, count);
        middle->low[axis] = count ? probes[count / 10] : 0;
        middle->high[axis] = count ? probes[count - 1 - count / 10] : 0;
        range = fmax(range, middle->high[axis] - middle->low[axis]);
    }
    return range;
}

/* The bounds of the sites without strays. */
static bg_survey survey_bulk(const bg_sites *sites, const double *values) {
    bg_survey middle, bulk = bg_empty_survey();
    double range = find_middle(sites, values, &middle),
           reach = range > 0 ? STRAY_RANGES * range : INFINITY;
    for (uint64_t row = 0; row < sites->count; row++) {
        const double *place = place_of(sites, row);
        bool is_near = !isnan(values[row]);
        for (uint32_t axis = 0; axis < sites->grid.dimensions; axis++)
            is_near &=
                place[axis] >= middle.low[axis] - reach && place[axis] <= middle.high[axis] + reach;
        for (uint32_t axis = 0; is_near && axis < sites->grid.dimensions; axis++) {
            bulk.low[axis] = MIN(bulk.low[axis], place[axis]);
            bulk.high[axis] = MAX(bulk.high[axis], place[axis]);
        }
        bulk.usable += is_near;
    }
    return bulk;
}

/* The side of so many cubes that fill the bounds, of which a thin side takes one layer. */
static double step_for(const bg_survey *bounds, uint32_t dimensions, double cells) {
    double step = 0;
    for (uint32_t pass = 0; pass < dimensions; pass++) {
        double logarithm = -bg_log(cells), axes = 0;
        for (uint32_t axis = 0; axis < dimensions; axis++) {
            double side = bounds->high[axis] - bounds->low[axis];
            logarithm += side > step ? bg_log(side) : 0;
            axes += side > step;
        }
        step = axes > 0 ? bg_exp(logarithm / axes) : step;
    }
    return step > 0 ? step : 1;
}

/* A window that goes out to a stray shares the sites' nodes, or it would take long. */
static double needed_step(const bg_survey *bulk, bg_survey window, uint32_t dimensions) {
    bg_survey_merge(&window, bulk);
    return step_for(&window, dimensions,
                    fmin(fmax(NODES_PER_SITE * (double)bulk->usable, LEAST_NODES), USUAL_NODES));
}

/* How far a raster may go beyond the sites. Few of them say little of where their field ends, so it
 * is two of their spacings, less a fifth of their extent. */
static double find_margin(const bg_survey *bulk, uint32_t dimensions) {
    double extent = 0;
    for (uint32_t axis = 0; axis < dimensions; axis++)
        extent = MAX(extent, bulk->high[axis] - bulk->low[axis]);
    if (extent == 0)
        return 0;
    return fmax(2 * step_for(bulk, dimensions, (double)bulk->usable) - extent / 5, 0);
}

bool bg_grid_serves_as_raster(const bg_sites *sites, const double *values) {
    const bg_lattice *grid = &sites->grid;
    bg_survey bulk = survey_bulk(sites, values), window = {0};
    for (uint32_t axis = 0; axis < grid->dimensions; axis++)
        window.high[axis] = bg_grid_place(grid, grid->nodes - 1, axis);
    double step = needed_step(&bulk, window, grid->dimensions), coarseness = 1;
    double margin = find_margin(&bulk, grid->dimensions);
    for (uint32_t axis = 0; axis < grid->dimensions; axis++) {
        double slack = grid->steps[axis] / 2;
        double below = bulk.low[axis], above = window.high[axis] - bulk.high[axis];
        if (fmin(below, above) < -slack || grid->steps[axis] > 2 * step ||
            fmax(below, above) > margin + MOST_OVERHANG * grid->steps[axis])
            return false;
        coarseness *= grid->shape[axis] > 1 ? grid->steps[axis] / step : 1;
    }
    return coarseness <= 1.1;
}

/* The centres of the cells that cover a region, where cells of about `step` tile the `tiled` bounds
 * exactly. There are no nodes if they would be more than `most`. */
static bg_lattice lay_cells(const bg_survey *region, const bg_survey *tiled, uint32_t dimensions,
                            double step, double most) {
    bg_lattice cells = {dimensions, 1,  {1, 1, 1, 1, 1, 1, 1, 1}, {1, 1, 1, 1, 1, 1, 1, 1},
                        {0},        {0}};
    for (uint32_t axis = dimensions; axis-- > 0;) {
        double side = tiled->high[axis] - tiled->low[axis];
        double own = side > step ? side / round(side / step) : step;
        double anchor = side > step ? tiled->low[axis] : tiled->low[axis] + (side - step) / 2;
        double first = floor((region->low[axis] - anchor) / own + 1e-6),
               count = fmax(ceil((region->high[axis] - anchor) / own - 1e-6) - first, 1);
        if (!(count * cells.nodes <= most))
            return (bg_lattice){0};
        cells.low[axis] = anchor + (first + 0.5) * own;
        cells.steps[axis] = count > 1 ? own : 0;
        cells.shape[axis] = (uint32_t)count;
        cells.strides[axis] = cells.nodes;
        cells.nodes *= cells.shape[axis];
    }
    return cells;
}

/* A place reaches the window only if that is nearer than every site. On a coarse raster, that is so
 * within half a cell's diagonal for either distance. */
static bg_survey crop(bg_job *job, const bg_sites *sites, const double *values,
                      const bg_survey *window, const bg_survey *region) {
    uint32_t dimensions = sites->grid.dimensions;
    uint64_t scope = bg_scope_open(job);
    double step = step_for(region, dimensions, CROPPING_NODES), diagonal2 = 0;
    bg_sites coarse = *sites;
    bg_node_sites nearest = {0};
    bg_survey reaching = *window;
    coarse.grid = lay_cells(region, region, dimensions, step, USUAL_NODES);
    if (!coarse.grid.nodes)
        return *region;
    for (uint32_t axis = 0; axis < dimensions; axis++)
        diagonal2 += bg_square((region->high[axis] - region->low[axis]) / coarse.grid.shape[axis]);
    bg_sites_find_nearest(job, &coarse, values, &nearest);
    for (u32 node = 0; node < coarse.grid.nodes && bg_job_ok(job); node++) {
        double place[BG_MAX_DIMENSIONS], away2 = 0;
        for (uint32_t axis = 0; axis < dimensions; axis++) {
            place[axis] = bg_grid_place(&coarse.grid, node, axis);
            away2 += bg_square(
                fmax(fmax(window->low[axis] - place[axis], place[axis] - window->high[axis]), 0));
        }
        if (sqrt(away2) > sqrt(nearest.distances2[node]) + sqrt(diagonal2))
            continue;
        for (uint32_t axis = 0; axis < dimensions; axis++) {
            double half = (region->high[axis] - region->low[axis]) / (2 * coarse.grid.shape[axis]);
            reaching.low[axis] = fmin(reaching.low[axis], place[axis] - half);
            reaching.high[axis] = fmax(reaching.high[axis], place[axis] + half);
        }
    }
    bg_scope_close(job, scope);
    return reaching;
}

/* The cells beside the window are read too, so what reaches those counts as well. */
static bg_survey find_region(bg_job *job, const bg_sites *sites, const double *values,
                             const bg_survey *bulk, bg_survey window, double step) {
    bg_survey region = *bulk;
    bg_survey_merge(&region, &window);
    for (uint32_t axis = 0; axis < sites->grid.dimensions; axis++) {
        window.low[axis] = fmax(window.low[axis] - step, region.low[axis]);
        window.high[axis] = fmin(window.high[axis] + step, region.high[axis]);
    }
    for (int pass = 0; pass < CROPPINGS; pass++) {
        double share = 1;
        for (uint32_t axis = 0; axis < sites->grid.dimensions; axis++)
            if (region.high[axis] > region.low[axis])
                share *=
                    (window.high[axis] - window.low[axis]) / (region.high[axis] - region.low[axis]);
        if (share < 0.3)
            region = crop(job, sites, values, &window, &region);
    }
    return region;
}

static bool reaches_strays(const bg_sites *sites, const bg_survey *bulk, const bg_asked *asked) {
    for (uint64_t index = 0; index < asked->count; index++) {
        if (asked->closest[index] < 0)
            continue;
        const double *site = place_of(sites, (uint64_t)asked->closest[index]);
        for (uint32_t axis = 0; axis < sites->grid.dimensions; axis++)
            if (site[axis] < bulk->low[axis] || site[axis] > bulk->high[axis])
                return true;
    }
    return false;
}

/* A place beyond the margin reads the raster's edge. If the raster went out to it, that would
 * change the values of other places. */
static bg_survey find_window(const bg_sites *sites, const bg_survey *bulk, const bg_asked *asked) {
    bg_survey window = asked->bounds;
    if (!window.usable || reaches_strays(sites, bulk, asked))
        return window;
    double margin = find_margin(bulk, sites->grid.dimensions);
    for (uint32_t axis = 0; axis < sites->grid.dimensions; axis++) {
        double low = bulk->low[axis] - margin, high = bulk->high[axis] + margin;
        window.low[axis] = MIN(MAX(window.low[axis], low), high);
        window.high[axis] = MIN(MAX(window.high[axis], low), high);
    }
    return window;
}

bg_lattice bg_plan_raster(bg_job *job, const bg_sites *sites, const double *values,
                          const bg_asked *asked) {
    uint32_t dimensions = sites->grid.dimensions;
    bg_survey bulk = survey_bulk(sites, values);
    if (!bulk.usable)
        bulk = asked->bounds;
    bg_survey window = find_window(sites, &bulk, asked);
    double needed = needed_step(&bulk, window, dimensions), times = (double)MAX(asked->refine, 1);
    double most =
        fmin(fmax(1.5 * USUAL_NODES, 4 * (double)asked->bounds.usable * bg_pow(times, dimensions)),
             MOST_NODES);
    bg_survey region = find_region(job, sites, values, &bulk, window, needed);
    double step = needed;
    for (int halvings = 0; halvings < MOST_HALVINGS && step > 1.4 * asked->step / times; halvings++)
        step /= 2;
    /* Beyond the sites' needs, a finer raster gains little, and its cost grows faster than its
     * nodes. */
    double modest = asked->refine ? most : fmax(4 * (double)asked->bounds.usable, 2 * LEAST_NODES);
    bg_lattice raster = {0};
    for (; !raster.nodes && isfinite(step); step *= 2)
        raster = lay_cells(&region, &bulk, dimensions, step, step < needed ? modest : most);
    if (!raster.nodes)
        bg_job_fail(job, BG_ERROR_DATA,
                    "the sites and the places that are asked for lie too far apart");
    return raster;
}
