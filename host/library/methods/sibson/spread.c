#include "library/methods/sibson/spread.h"

#include "library/core/elementary.h"
#include "library/jobs/fill.h"
#include "library/jobs/launch.h"

#include "kernels/methods/sibson/spread.cl"

enum { DISTANCE_BITS = 62, MOST_VALUE_BITS = 52, COST_PER_SPAN = 12, NODES_PER_BLOCK = 1 << 15 };
enum { BANDS_PER_THREAD = 16 };

/* A node this close to the surface of a ball is on it, whichever way the doubles were rounded. */
static const double INSIDE = 1 - 1e-10;

typedef struct spreading {
    const bg_lattice *grid;
    bg_node_sites nearest;
    const double *values;
    double *field;
    size_t stride;

    spread_job shape;
    u32 rows, node_step; /* between neighbours in a row */
    double per_distance2,
        largest2;                /* the integer for a squared distance of 1; one beyond the grid */
    double low, high, per_value; /* of the halved values */
    node_ball *balls;
    u64 *peaks; /* those of the rows */
    const node_total *totals;
} spreading;

/* The last axis, unless another is much finer: the balls meet the fewest rows along the finest. */
static u32 choose_row_axis(const bg_lattice *grid) {
    u32 chosen = grid->dimensions - 1;
    for (u32 axis = chosen; axis-- > 0;)
        if (grid->shape[chosen] == 1 ||
            (grid->shape[axis] > 1 && 2 * grid->steps[axis] < grid->steps[chosen]))
            chosen = axis;
    return chosen;
}

static size_t first_node(const spreading *self, uint64_t row) {
    return row / self->node_step * self->node_step * self->shape.length + row % self->node_step;
}

/* Axes of one node drop out. Weights round up and balls down, so no ball holds a node that it
 * should not. */
static void lay_out(bg_job *job, spreading *self) {
    const bg_lattice *grid = self->grid;
    spread_job *shape = &self->shape;
    u32 along = choose_row_axis(grid);
    double step = grid->shape[along] > 1 ? grid->steps[along] : 1, diagonal2 = 1;
    for (u32 axis = 0; axis < grid->dimensions; axis++)
        diagonal2 += bg_square(grid->shape[axis] * grid->steps[axis] / step);
    if (!(diagonal2 < ldexp(1, DISTANCE_BITS))) {
        bg_job_fail(job, BG_ERROR_DATA,
                    "the grid's steps differ too much between its axes; normalize them");
        return;
    }
    *shape = (spread_job){.weights = {1},
                          .shape = {1},
                          .length = grid->shape[along],
                          .weight_bits = (u32)(DISTANCE_BITS - 1 - ilogb(diagonal2))};
    self->per_distance2 = ldexp(1, (int)shape->weight_bits) / (step * step);
    self->largest2 = ldexp(diagonal2, (int)shape->weight_bits);
    self->node_step = 1;
    for (u32 axis = 0; axis < grid->dimensions; axis++) {
        if (grid->shape[axis] == 1 || axis == along)
            continue;
        self->node_step *= axis > along ? grid->shape[axis] : 1;
        shape->weights[shape->outer_axes] =
            (u64)fmax(ceil(grid->steps[axis] * grid->steps[axis] * self->per_distance2), 1);
        shape->shape[shape->outer_axes++] = grid->shape[axis];
    }
    shape->outer_axes = MAX(shape->outer_axes, 1);
    self->rows = grid->nodes / shape->length;
}

/* A sum of a value from every node fits 63 bits. */
static void fit_values(spreading *self) {
    self->low = INFINITY;
    self->high = -INFINITY;
    for (u32 node = 0; node < self->grid->nodes; node++) {
        double half = self->values[self->nearest.rows[node]] / 2;
        self->low = MIN(self->low, half);
        self->high = MAX(self->high, half);
    }
    int bits = MIN(MOST_VALUE_BITS, 63 - (int)ceiling_log2(self->grid->nodes));
    self->per_value = ldexp(1, bits) / fmax(self->high - self->low, 1e-290);
}

static void write_balls(void *shared, uint64_t first, uint64_t end) {
    const spreading *self = shared;
    for (uint64_t row = first; row < end; row++) {
        u64 peak = 0;
        node_ball *ball = self->balls + row * self->shape.length, *last = ball + self->shape.length;
        for (size_t node = first_node(self, row); ball < last; ball++, node += self->node_step) {
            double radius2 = self->nearest.distances2[node] * self->per_distance2 * INSIDE;
            u64 whole = (u64)(radius2 > 1 ? MIN(radius2, self->largest2) : 1);
            *ball =
                (node_ball){whole, (u64)((self->values[self->nearest.rows[node]] / 2 - self->low) *
                                             self->per_value +
                                         0.5)};
            peak = MAX(peak, whole);
        }
        self->peaks[row] = peak;
    }
}

/* Appends the peaks of ever larger blocks to those of the rows, and sets the reaches. Returns an
 * estimate of the mean number of rows that a ball meets. */
static double find_peaks(spreading *self) {
    spread_job *shape = &self->shape;
    u64 *peaks = self->peaks, highest = 0;
    u32 start = 0, count = self->rows;
    for (u32 axis = shape->outer_axes - 1; axis > 0;
         start += count, count /= shape->shape[axis--]) {
        shape->peak_starts[axis] = start;
        for (u32 block = 0; block < count; block++) {
            u64 *above = peaks + start + count + block / shape->shape[axis];
            *above = MAX(*above, peaks[start + block]);
        }
    }
    shape->peak_starts[0] = start;
    for (u32 block = 0; block < count; block++)
        highest = MAX(highest, peaks[start + block]);
    double rows = 1;
    for (u32 axis = 0; axis < shape->outer_axes; axis++) {
        shape->reaches[axis] = MIN(whole_root(highest / shape->weights[axis]), shape->shape[axis]);
        rows *= MIN(2 * shape->reaches[axis] + 1, shape->shape[axis]);
    }
    return rows;
}

static void add_spans(bg_job *job, spreading *self, bg_buffer *balls, bg_buffer *totals) {
    double cost = COST_PER_SPAN * find_peaks(self);
    if (job->gpu_shape) {
        BG_LAUNCH(job, scatter_ball, self->grid->nodes, 4 * cost, self->shape, balls, totals);
        return;
    }
    bg_buffer *roots = bg_buffer_new(job, ROOT_TABLE_SIZE, sizeof(u32));
    u32 *table = bg_buffer_map(job, roots, true);
    for (u32 square = 0, root = 0; table && square < ROOT_TABLE_SIZE; square++)
        table[square] = root += (root + 1) * (root + 1) == square;
    bg_buffer_unmap(job, roots);
    bg_buffer *peaks = bg_buffer_from(job, self->peaks, 2 * (u64)self->rows, sizeof(u64));
    spread_job shape = self->shape;
    u32 side = shape.shape[shape.outer_axes - 1];
    u32 most_rows = MIN(self->rows / (BANDS_PER_THREAD * job->threads) + 1, MOST_BAND_ROWS);
    u32 bands = (side - 1) / most_rows + 1;
    shape.band_rows = (side - 1) / bands + 1;
    BG_LAUNCH(job, gather_band, (u64)(self->rows / side) * bands,
              cost * shape.length * shape.band_rows / 8, shape, balls, peaks, roots, totals);
}

/* A node that has only its own value keeps that exactly. */
static void write_means(void *shared, uint64_t first, uint64_t end) {
    const spreading *self = shared;
    for (uint64_t row = first; row < end; row++) {
        const node_total *step = self->totals + row * (self->shape.length + 1);
        u64 sum = 0;
        u32 count = 0;
        const node_total *last = step + self->shape.length;
        for (size_t node = first_node(self, row); step < last; step++, node += self->node_step) {
            sum += step->sum;
            count += (u32)step->count;
            double half = self->low + (double)sum / count / self->per_value;
            self->field[node * self->stride] =
                count == 1 ? self->values[self->nearest.rows[node]] : 2 * MIN(half, self->high);
        }
    }
}

void bg_spread_values(bg_job *job, const bg_lattice *grid, bg_node_sites nearest,
                      const double *values, double *field, size_t stride) {
    spreading self = {
        .grid = grid, .nearest = nearest, .values = values, .field = field, .stride = stride};
    lay_out(job, &self);
    if (!self.rows || !bg_job_ok(job))
        return;
    fit_values(&self);
    uint64_t scope = bg_scope_open(job), block = NODES_PER_BLOCK / self.shape.length + 1;
    bg_buffer *balls = bg_buffer_new(job, grid->nodes, sizeof(node_ball));
    bg_buffer *totals = bg_buffer_zeros(job, (u64)grid->nodes + self.rows, sizeof(node_total));
    self.peaks = bg_scratch_zeros(job, 2 * (u64)self.rows, sizeof(u64));
    self.balls = bg_buffer_map(job, balls, true);
    if (!self.balls)
        return;
    bg_parallel_for(job->threads, self.rows, block, write_balls, &self);
    bg_buffer_unmap(job, balls);
    add_spans(job, &self, balls, totals);
    self.totals = bg_buffer_map(job, totals, false);
    if (self.totals)
        bg_parallel_for(job->threads, self.rows, block, write_means, &self);
    bg_scope_close(job, scope);
}
