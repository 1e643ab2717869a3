/* A cost from the gradient of values on a grid. */
#include "library/core/elementary.h"
#include "library/core/grid.h"
#include "library/core/parallel.h"
#include "library/jobs/buffer.h"
#include "library/jobs/run.h"

enum {
    MAX_SIGMA = 64,
    SIGMAS_IN_REACH = 3,
    MAX_REACH = MAX_SIGMA * SIGMAS_IN_REACH,
    BLOCK_NODES = 1 << 14
};

/* Samples are as dense as the cost to the power of the dimensions. That density is this plus the
 * gradient over its mean, so flat regions keep some. */
static const double FLAT_DENSITY = 0.25;

typedef struct gradient_call {
    bg_lattice grid;
    bg_values values;
    double sigma, *costs;
} gradient_call;

/* Taps from the centre outwards. Those on the other side are `mirror` times these. */
typedef struct filter {
    const bg_lattice *grid;
    u32 axis, reach;
    double taps[MAX_REACH + 1], mirror;
    const double *from;
    double *to;
} filter;

static void set_taps(filter *self, double sigma, bool derivative) {
    double total = 0;
    self->reach = (u32)ceil(SIGMAS_IN_REACH * sigma);
    self->mirror = derivative ? -1 : 1;
    for (u32 offset = 0; offset <= self->reach; offset++) {
        self->taps[offset] = bg_exp(-0.5 * offset * offset / (sigma * sigma)) * (derivative ? offset
                                                                                 : offset   ? 1
                                                                                            : 0.5);
        total += 2 * self->taps[offset] * (derivative ? offset * self->grid->steps[self->axis] : 1);
    }
    for (u32 offset = 0; offset <= self->reach; offset++)
        self->taps[offset] = total > 0 ? self->taps[offset] / total : 0;
}

/* Beyond the border, the last value repeats. */
static void apply_filter(void *shared, uint64_t first, uint64_t end) {
    const filter *self = shared;
    u32 stride = self->grid->strides[self->axis], last = self->grid->shape[self->axis] - 1;
    for (u32 node = (u32)first; node < end; node++) {
        u32 index = bg_grid_index(self->grid, node, self->axis);
        double sum = 0;
        for (u32 offset = 0; offset <= self->reach; offset++)
            sum += self->taps[offset] *
                   (self->from[node + MIN(offset, last - index) * stride] +
                    self->mirror * self->from[node - MIN(offset, index) * stride]);
        self->to[node] = sum;
    }
}

static void add_squared_slope(bg_job *job, const gradient_call *call, u32 column, u32 along,
                              double *const work[2]) {
    const bg_values *values = &call->values;
    for (u32 node = 0; node < call->grid.nodes; node++)
        work[0][node] = bg_value_at(values, node, column);
    filter self = {.grid = &call->grid};
    for (; self.axis < call->grid.dimensions; self.axis++) {
        self.from = work[self.axis % 2];
        self.to = work[1 - self.axis % 2];
        set_taps(&self, call->sigma, self.axis == along);
        bg_parallel_for(job->threads, call->grid.nodes, BLOCK_NODES, apply_filter, &self);
    }
    const double *slopes = work[call->grid.dimensions % 2];
    for (u32 node = 0; node < call->grid.nodes; node++)
        call->costs[node] += slopes[node] * slopes[node];
}

static void find_costs(bg_job *job, void *argument) {
    const gradient_call *call = argument;
    u32 nodes = call->grid.nodes, axes = call->grid.dimensions,
        passes = call->values.dimensions * axes;
    double *work[] = {bg_scratch_new(job, nodes, sizeof(double)),
                      bg_scratch_new(job, nodes, sizeof(double))},
           mean = 0;
    bg_job_stage(job, "gradient", 1);
    memset(call->costs, 0, nodes * sizeof *call->costs);
    for (u32 pass = 0; pass < passes && bg_job_ok(job); pass++) {
        add_squared_slope(job, call, pass / axes, pass % axes, work);
        bg_job_progress(job, (double)pass / passes);
    }
    for (u32 node = 0; node < nodes; node++)
        mean += (call->costs[node] = sqrt(call->costs[node])) / nodes;
    if (!isfinite(mean))
        bg_job_fail(job, BG_ERROR_DATA, "a gradient needs values that are all finite");
    for (u32 node = 0; node < nodes; node++)
        call->costs[node] =
            bg_pow((FLAT_DENSITY + (mean > 0 ? call->costs[node] / mean : 1)) / (FLAT_DENSITY + 1),
                   1.0 / axes);
}

bg_status bg_gradient_cost(bg_context *context, const bg_grid *grid, const bg_values *values,
                           double sigma, double *costs, bg_error *error) {
    gradient_call call = {.sigma = sigma == 0 ? 2 : sigma, .costs = costs};
    TRY(bg_grid_check(grid, BG_MAX_DIMENSIONS, &call.grid, error));
    TRY(bg_grid_check_values(&call.grid, values, &call.values, error));
    if (!costs || !(call.sigma >= 0.1 && call.sigma <= MAX_SIGMA))
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       costs ? "sigma is 0.1 to %d" : "costs is NULL; sigma is 0.1 to %d",
                       MAX_SIGMA);
    return bg_job_run(context, 0, find_costs, &call, error);
}
