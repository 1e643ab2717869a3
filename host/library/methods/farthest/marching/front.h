/* Farthest-point sampling by fast marching, after Moenning and Dodgson. Each sample sends out a
 * front, which stops wherever an older one arrived sooner. docs/farthest.md defines it. */
#ifndef BG_FARTHEST_MARCHING_FRONT_H
#define BG_FARTHEST_MARCHING_FRONT_H

#include "library/methods/farthest/marching/arrival.h"
#include "library/methods/farthest/request.h"

#include <float.h>
#include <math.h>

typedef struct bg_front {
    bg_job *job;
    bg_arrival *arrivals;
    u32 sample;
    u64 *trials; /* a min-heap from place 1 on: a time above a node, some of them outdated */
    size_t trial_count, trial_room;
} bg_front;

/* A domain as nodes. The caller's elements map to them, perhaps several to one. */
typedef struct bg_terrain {
    /* Offers times to the neighbours of a node whose own time has become final. */
    void (*spread)(bg_front *front, const struct bg_terrain *terrain, u32 node, float time);
    const void *layout;
    u32 nodes;
    uint64_t elements;
    u32 *node_of, *element_of; /* BG_NO_NODE where there is none */
    const char *noun;          /* for the nodes that have an element */
    double unit;               /* the caller's length for a time of 1 */
    float *costs;              /* of each node, up to 1; set by bg_march */
} bg_terrain;

/* Fills the request's result, but for its triangles and points. Returns where each node ended up;
 * NULL if the job has failed. */
const bg_arrival *bg_march(bg_job *job, bg_farthest_request *request, bg_terrain *terrain);

bool bg_front_grow(bg_front *front);

/* Whether the current front has passed a node by `time`. Only those nodes support it. */
static inline bool bg_front_passed(const bg_front *front, u32 node, float time) {
    return (front->arrivals[node].sample == front->sample) & (front->arrivals[node].time <= time);
}

static inline void bg_front_offer(bg_front *front, u32 node, float time) {
    time = MAX(time, FLT_MIN);
    if (!(time < front->arrivals[node].time) ||
        (front->trial_count == front->trial_room && !bg_front_grow(front)))
        return;
    front->arrivals[node] = (bg_arrival){time, front->sample};
    u64 trial = (u64)float_bits(time) << 32 | node, *trials = front->trials;
    size_t place = ++front->trial_count;
    for (; trials[place / 2] > trial; place /= 2)
        trials[place] = trials[place / 2];
    trials[place] = trial;
}

/* How long after passing a neighbour a plane wave reaches a node, having passed a second neighbour
 * `lead` earlier. `own2` and `other2` are the squared distances to the two, and `product` is the
 * dot product of the ways there. Infinite unless the wave comes from between them. */
static inline double bg_cross_wedge(double own2, double other2, double product, double lead,
                                    double cost) {
    double area2 = own2 * other2 - product * product, base2 = own2 + other2 - 2 * product;
    double slack = cost * cost * base2 - lead * lead;
    if (slack <= 0 || area2 <= 1e-12 * own2 * other2)
        return INFINITY;
    double delay = (sqrt(area2 * slack) - lead * (own2 - product)) / base2;
    bool is_between =
        (other2 * delay >= product * (delay + lead)) & (own2 * (delay + lead) >= product * delay);
    return is_between ? delay : INFINITY;
}

#endif
