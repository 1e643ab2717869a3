#include "library/methods/farthest/marching/front.h"

#include "library/core/elementary.h"
#include "library/methods/farthest/marching/peaks.h"

#include <inttypes.h>

enum { FIRST_TRIAL_ROOM = 1 << 12, STEPS_PER_POLL = 1 << 19 };
static const double LEAST_COST = 1e-6;

typedef struct march {
    bg_front front;
    bg_peaks peaks;
    const bg_terrain *terrain;
    bg_farthest_result *result;
    uint64_t room, steps;
} march;

/* Place 0 holds zero, which ends every climb. There is one spare place at the end. */
bool bg_front_grow(bg_front *front) {
    size_t room = MAX(2 * front->trial_room, FIRST_TRIAL_ROOM);
    u64 *trials = bg_scratch_zeros(front->job, room + 2, sizeof *trials);
    if (!trials)
        return false;
    if (front->trials)
        memcpy(trials, front->trials, (front->trial_count + 1) * sizeof *trials);
    bg_scratch_free(front->job, front->trials);
    front->trials = trials;
    front->trial_room = room;
    return true;
}

/* The hole goes all the way down, which needs no unpredictable branch; the last trial then climbs.
 */
static u64 pop_trial(bg_front *front) {
    u64 *trials = front->trials, first = trials[1], last = trials[front->trial_count];
    size_t count = --front->trial_count, place = 1;
    for (size_t child = 2; child <= count; place = child, child *= 2) {
        child += trials[child + 1] < trials[child];
        trials[place] = trials[child];
    }
    for (; trials[place / 2] > last; place /= 2)
        trials[place] = trials[place / 2];
    trials[place] = last;
    return first;
}

static void add_sample(march *self, uint64_t element) {
    bg_front *front = &self->front;
    bg_farthest_result *result = self->result;
    u32 node = self->terrain->node_of[element];
    float time = front->arrivals[node].time;
    front->sample = (u32)result->count;
    result->indices[result->count] = element;
    result->distances[result->count++] = time * self->terrain->unit;
    if (time == 0)
        return;
    front->arrivals[node] = (bg_arrival){0, front->sample};
    front->trials[front->trial_count = 1] = node;
    while (front->trial_count && bg_job_ok(front->job)) {
        u64 trial = pop_trial(front);
        node = (u32)trial;
        time = float_from_bits((u32)(trial >> 32));
        if (time != front->arrivals[node].time)
            continue;
        bg_peaks_lowered(&self->peaks, node);
        self->terrain->spread(front, self->terrain, node, time);
        if (++self->steps % STEPS_PER_POLL == 0)
            bg_job_progress(front->job,
                            bg_log((double)result->count) / bg_log((double)self->room + 1));
    }
}

static void load_costs(bg_job *job, const double *costs, bg_terrain *terrain) {
    double highest = costs ? 0 : 1;
    for (u32 node = 0; costs && node < terrain->nodes && bg_job_ok(job); node++) {
        u32 element = terrain->element_of[node];
        double cost = element == BG_NO_NODE ? 0 : costs[element];
        if (!(cost >= 0) || isinf(cost))
            bg_job_fail(job, BG_ERROR_DATA,
                        "element %u has the cost %g; costs must be finite and not negative",
                        element, cost);
        highest = fmax(highest, cost);
    }
    if (highest == 0)
        bg_job_fail(job, BG_ERROR_DATA, "every cost is zero");
    terrain->unit *= highest;
    terrain->costs = bg_scratch_new(job, terrain->nodes, sizeof(float));
    for (u32 node = 0; terrain->costs && node < terrain->nodes; node++) {
        u32 element = terrain->element_of[node];
        terrain->costs[node] =
            costs && element != BG_NO_NODE ? (float)fmax(costs[element] / highest, LEAST_COST) : 1;
    }
}

static void check_kept(bg_job *job, const bg_farthest_options *options, const bg_terrain *terrain) {
    bool *seen =
        options->keep_count ? bg_scratch_zeros(job, terrain->elements, sizeof *seen) : NULL;
    for (uint64_t index = 0; seen && index < options->keep_count && bg_job_ok(job); index++) {
        uint64_t element = options->keep[index];
        const char *problem = element >= terrain->elements              ? "does not exist"
                              : terrain->node_of[element] == BG_NO_NODE ? "is not on the surface"
                              : seen[element]                           ? "is listed twice"
                                                                        : NULL;
        if (problem)
            bg_job_fail(job, BG_ERROR_DATA, "element %" PRIu64 ", which is to be kept, %s", element,
                        problem);
        else
            seen[element] = true;
    }
    bg_scratch_free(job, seen);
}

static bool is_in_domain(const void *terrain, uint64_t node) {
    return ((const bg_terrain *)terrain)->element_of[node] != BG_NO_NODE;
}

static void open_march(bg_job *job, bg_farthest_request *request, march *self) {
    const bg_terrain *terrain = self->terrain;
    u32 runs = terrain->nodes / BG_RUN_NODES + 1;
    uint64_t available = 0;
    bg_arrival *arrivals = bg_scratch_new(job, runs, BG_RUN_NODES * sizeof *arrivals);
    for (u32 node = 0; arrivals && node < runs * BG_RUN_NODES; node++) {
        bool is_part = node < terrain->nodes && is_in_domain(terrain, node);
        arrivals[node] = (bg_arrival){is_part ? INFINITY : -1, BG_NO_NODE};
        available += is_part;
    }
    self->front = (bg_front){.job = job, .arrivals = arrivals};
    self->room = bg_farthest_prepare(job, request, terrain->elements, available, terrain->noun);
    self->result = request->result;
    bg_front_grow(&self->front);
    bg_peaks_open(job, arrivals, runs, request->options.seed, &self->peaks);
}

static void write_cells(const march *self) {
    bg_farthest_result *result = self->result;
    for (uint64_t element = 0; element < result->element_count; element++) {
        u32 node = self->terrain->node_of[element];
        bool is_reached = node != BG_NO_NODE && self->front.arrivals[node].sample != BG_NO_NODE;
        result->labels[element] = is_reached ? (int64_t)self->front.arrivals[node].sample : -1;
        result->field[element] =
            is_reached ? self->front.arrivals[node].time * self->terrain->unit : INFINITY;
    }
    for (uint64_t index = 0; index < result->count; index++)
        result->labels[result->indices[index]] = (int64_t)index;
}

const bg_arrival *bg_march(bg_job *job, bg_farthest_request *request, bg_terrain *terrain) {
    const bg_farthest_options *options = &request->options;
    march self = {.terrain = terrain};
    if (!bg_job_ok(job))
        return NULL;
    bg_job_stage(job, "march", 1);
    open_march(job, request, &self);
    check_kept(job, options, terrain);
    load_costs(job, options->costs, terrain);
    for (uint64_t index = 0; index < options->keep_count && bg_job_ok(job); index++)
        add_sample(&self, options->keep[index]);
    if (!options->keep_count && bg_job_ok(job))
        add_sample(&self, terrain->element_of[bg_farthest_draw(options->seed, terrain->nodes,
                                                               is_in_domain, terrain)]);
    while (bg_job_ok(job)) {
        u32 top = bg_peaks_top(&self.peaks);
        float time = self.peaks.heap[0].priority >> 32 ? self.front.arrivals[top].time : 0;
        self.result->radius = time * terrain->unit;
        if (self.result->count == self.room || self.result->radius <= options->radius)
            break;
        add_sample(&self, terrain->element_of[top]);
    }
    if (options->with_cells && bg_job_ok(job))
        write_cells(&self);
    return bg_job_ok(job) ? self.front.arrivals : NULL;
}
