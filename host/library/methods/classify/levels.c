/* A class of few rows has a density with holes, in which its own objects would seem unlikely. So it
 * is mixed with the normal distribution of the same mean and covariance. */
#include "library/core/elementary.h"
#include "library/methods/classify/classify.h"

/* The normal distribution's share is half of the most at so many rows in each orthant. */
static const double MOST_SHARE = 0.5, LEAST_SHARE = 0.01, FEW_ROWS = 25;

/* A density counts as at least this share of an even one, so that one stray row cannot decide. */
static const double LEAST_DENSITY = 1e-3;

/* In steps of the grid. */
typedef struct normal {
    uint32_t dimensions;
    double mean[BG_MAX_DIMENSIONS];
    double root[BG_MAX_DIMENSIONS][BG_MAX_DIMENSIONS]; /* the covariance, then its lower factor */
} normal;

static void find_offsets(const bg_lattice *grid, const normal *self, uint32_t node, double *out) {
    for (uint32_t axis = 0; axis < self->dimensions; axis++)
        out[axis] = bg_grid_index(grid, node, axis) - self->mean[axis];
}

/* Cholesky's method. */
static void factorise(normal *self) {
    for (uint32_t row = 0; row < self->dimensions; row++) {
        for (uint32_t other = 0; other <= row; other++) {
            double rest = self->root[row][other];
            for (uint32_t earlier = 0; earlier < other; earlier++)
                rest -= self->root[row][earlier] * self->root[other][earlier];
            self->root[row][other] = other < row ? rest / self->root[other][other] : sqrt(rest);
        }
    }
}

/* A node's share is spread over its cell, so the covariance is never singular. */
static normal fit_normal(const bg_lattice *grid, const double *shares) {
    normal self = {.dimensions = grid->dimensions};
    double offsets[BG_MAX_DIMENSIONS] = {0};
    for (uint32_t axis = 0; axis < self.dimensions; axis++) {
        self.root[axis][axis] = 1.0 / 12;
        for (uint32_t node = 0; node < grid->nodes; node++)
            self.mean[axis] += shares[node] * bg_grid_index(grid, node, axis);
    }
    for (uint32_t node = 0; node < grid->nodes; node++) {
        find_offsets(grid, &self, node, offsets);
        for (uint32_t row = 0; row < self.dimensions; row++)
            for (uint32_t other = 0; other <= row; other++)
                self.root[row][other] += shares[node] * offsets[row] * offsets[other];
    }
    factorise(&self);
    return self;
}

/* Up to a common factor. */
static double density_of(const bg_lattice *grid, const normal *self, uint32_t node) {
    double offsets[BG_MAX_DIMENSIONS] = {0}, length2 = 0;
    find_offsets(grid, self, node, offsets);
    for (uint32_t row = 0; row < self->dimensions; row++) {
        for (uint32_t earlier = 0; earlier < row; earlier++)
            offsets[row] -= self->root[row][earlier] * offsets[earlier];
        offsets[row] /= self->root[row][row];
        length2 += offsets[row] * offsets[row];
    }
    return bg_exp(-length2 / 2);
}

static void smooth_model(const bg_lattice *grid, uint64_t rows, double *shares) {
    double plenty = (double)rows / (FEW_ROWS * (1 << grid->dimensions));
    double share = MOST_SHARE / (1 + plenty * plenty), total = 0;
    if (share < LEAST_SHARE)
        return;
    normal fitted = fit_normal(grid, shares);
    for (uint32_t node = 0; node < grid->nodes; node++)
        total += density_of(grid, &fitted, node);
    for (uint32_t node = 0; total > 0 && node < grid->nodes; node++)
        shares[node] += share * (density_of(grid, &fitted, node) / total - shares[node]);
}

double bg_take_levels(const bg_lattice *grid, uint64_t rows, double *shares) {
    double peak = 0;
    smooth_model(grid, rows, shares);
    for (uint32_t node = 0; node < grid->nodes; node++) {
        shares[node] = bg_log(1 + shares[node] * grid->nodes / LEAST_DENSITY);
        peak = fmax(peak, shares[node]);
    }
    return peak;
}

/* Beyond the grid it is the least, which is 0. */
static double level_at(const bg_lattice *grid, const double *levels, const double *place) {
    for (uint32_t axis = 0; axis < grid->dimensions; axis++)
        if (grid->shape[axis] > 1 && (place[axis] < grid->low[axis] ||
                                      place[axis] > bg_grid_place(grid, grid->nodes - 1, axis)))
            return 0;
    return bg_grid_read(grid, levels, 1, place);
}

/* A model is wider than its class by about the bandwidth, so each of an object's rows is spread as
 * much: to two places along each axis. Reading between nodes adds a sixth of a squared step. */
static double reach_along(const bg_lattice *grid, uint32_t axis, double bandwidth) {
    double steps = bandwidth * (grid->shape[axis] - 1);
    return grid->steps[axis] * sqrt(grid->dimensions * fmax(steps * steps - 1.0 / 6, 0));
}

double bg_mean_level(const bg_lattice *grid, const double *levels, const bg_points *object,
                     double bandwidth) {
    double sum = 0, count = 0, place[BG_MAX_DIMENSIONS] = {0};
    for (uint64_t row = 0; row < object->count; row++) {
        for (uint32_t move = 0; move < 2 * grid->dimensions && bg_point_read(object, row, place);
             move++) {
            place[move / 2] += (move % 2 ? 1 : -1) * reach_along(grid, move / 2, bandwidth);
            sum += level_at(grid, levels, place);
            count++;
        }
    }
    return sum / count;
}
