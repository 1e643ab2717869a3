/* A wedge is a node and two neighbours that a front can reach it from. Each corner of a triangle is
 * one. An obtuse corner could be reached before one of its neighbours, so the triangles beyond it
 * are unfolded into its plane until a vertex turns up that splits it in two acute wedges. */
#include "library/methods/farthest/marching/wedges.h"

enum { MAX_UNFOLDINGS = 32 };

/* A wedge as one of its two neighbours sees it. */
typedef struct support {
    u32 target, other;
    float own_length, other_length, cosine;
} support;

typedef struct wedges {
    const bg_vector *places;
    const u32 *corners;
    uint64_t *fan_starts, *starts; /* of each node's triangles, and of its supports */
    u32 *fans;
    support *supports; /* NULL while they are counted */
} wedges;

/* A node in the plane of a wedge, whose own node is the origin. */
typedef struct flat_node {
    u32 node;
    double x, y;
} flat_node;

static double distance2(const wedges *self, u32 a, u32 b) {
    bg_vector way = bg_way(self->places[a], self->places[b]);
    return bg_dot(way, way);
}

/* The third corner of a triangle on the edge from `a` to `b`, other than `behind`. Of several, as
 * on an edge that is not manifold, the first. */
static u32 corner_beyond(const wedges *self, u32 a, u32 b, u32 behind) {
    const uint64_t *starts = self->fan_starts;
    u32 hub = starts[a + 1] - starts[a] < starts[b + 1] - starts[b] ? a : b, spoke = a ^ b ^ hub;
    for (uint64_t place = starts[hub]; place < starts[hub + 1]; place++) {
        const u32 *corners = self->corners + 3 * (size_t)self->fans[place];
        u32 third = corners[0] ^ corners[1] ^ corners[2] ^ a ^ b;
        if ((corners[0] == spoke || corners[1] == spoke || corners[2] == spoke) && third != behind)
            return third;
    }
    return BG_NO_NODE;
}

/* Lays `node` to the right of the way from `a` to `b`, at its true distances from both. */
static flat_node unfold(const wedges *self, flat_node a, flat_node b, u32 node) {
    double x = b.x - a.x, y = b.y - a.y, base2 = x * x + y * y,
           from_a = distance2(self, a.node, node);
    double along = (from_a - distance2(self, b.node, node) + base2) / (2 * base2);
    double across = sqrt(fmax(from_a / base2 - along * along, 0));
    return (flat_node){node, a.x + along * x + across * y, a.y + along * y - across * x};
}

static double flat_dot(flat_node a, flat_node b) {
    return a.x * b.x + a.y * b.y;
}

/* `b` is anticlockwise from `a`. The result has no node at a border, or too far away. */
static flat_node find_splitter(const wedges *self, u32 tip, flat_node a, flat_node b) {
    flat_node right = a, left = b;
    u32 behind = tip;
    for (int step = 0; step < MAX_UNFOLDINGS; step++) {
        u32 node = corner_beyond(self, right.node, left.node, behind);
        if (node == BG_NO_NODE || node == tip)
            break;
        flat_node next = unfold(self, right, left, node);
        if (flat_dot(next, a) >= 0 && flat_dot(next, b) >= 0 && flat_dot(next, next) > 0)
            return next;
        flat_node *replaced = flat_dot(next, b) < 0 ? &right : &left;
        behind = replaced->node;
        *replaced = next;
    }
    return (flat_node){BG_NO_NODE, 0, 0};
}

static void add_wedge(wedges *self, u32 tip, flat_node a, flat_node b) {
    uint64_t for_a = self->starts[1 + a.node]++, for_b = self->starts[1 + b.node]++;
    if (!self->supports)
        return;
    double to_a = sqrt(flat_dot(a, a)), to_b = sqrt(flat_dot(b, b));
    float cosine = to_a * to_b > 0 ? (float)(flat_dot(a, b) / (to_a * to_b)) : 1;
    self->supports[for_a] = (support){tip, b.node, (float)to_a, (float)to_b, cosine};
    self->supports[for_b] = (support){tip, a.node, (float)to_b, (float)to_a, cosine};
}

static void add_corner(wedges *self, u32 tip, u32 first, u32 second) {
    bg_vector way = bg_way(self->places[tip], self->places[first]);
    double length = fmax(sqrt(bg_dot(way, way)), DBL_MIN);
    double along = bg_dot(way, bg_way(self->places[tip], self->places[second])) / length;
    flat_node a = {first, length, 0},
              b = {second, along, sqrt(fmax(distance2(self, tip, second) - along * along, 0))};
    flat_node middle =
        along < -1e-6 * b.y ? find_splitter(self, tip, a, b) : (flat_node){BG_NO_NODE, 0, 0};
    if (middle.node == BG_NO_NODE) {
        add_wedge(self, tip, a, b);
        return;
    }
    add_wedge(self, tip, a, middle);
    add_wedge(self, tip, middle, b);
}

static void add_corners(wedges *self, uint64_t count) {
    for (const u32 *corners = self->corners; corners < self->corners + 3 * count; corners += 3)
        for (int corner = 0; corner < 3; corner++)
            add_corner(self, corners[corner], corners[(corner + 1) % 3], corners[(corner + 2) % 3]);
}

static void spread_over_wedges(bg_front *front, const bg_terrain *terrain, u32 node, float time) {
    const wedges *self = terrain->layout;
    for (uint64_t place = self->starts[node]; place < self->starts[node + 1]; place++) {
        const support *next = self->supports + place;
        if (front->arrivals[next->target].time <= time)
            continue;
        double cost = terrain->costs[next->target], own = next->own_length,
               other = next->other_length;
        double delay = cost * own;
        if (bg_front_passed(front, next->other, time)) {
            double across = bg_cross_wedge(own * own, other * other, own * other * next->cosine,
                                           time - front->arrivals[next->other].time, cost);
            delay = MAX(MIN(delay, across), 0);
        }
        bg_front_offer(front, next->target, (float)(time + delay));
    }
}

void bg_lay_wedges(bg_job *job, const bg_vector *places, const u32 *corners, uint64_t count,
                   bg_terrain *terrain) {
    wedges *self = bg_scratch_new(job, 1, sizeof *self);
    if (!self)
        return;
    *self = (wedges){.places = places,
                     .corners = corners,
                     .fan_starts = bg_scratch_zeros(job, terrain->nodes + 1, sizeof(uint64_t)),
                     .starts = bg_scratch_zeros(job, terrain->nodes + 1, sizeof(uint64_t)),
                     .fans = bg_scratch_new(job, count, 3 * sizeof(u32))};
    if (!bg_job_ok(job))
        return;
    for (uint64_t corner = 0; corner < 3 * count; corner++)
        self->fan_starts[1 + corners[corner]]++;
    bg_open_lists(self->fan_starts, terrain->nodes);
    for (uint64_t corner = 0; corner < 3 * count; corner++)
        self->fans[self->fan_starts[1 + corners[corner]]++] = (u32)(corner / 3);
    add_corners(self, count);
    self->supports =
        bg_scratch_new(job, bg_open_lists(self->starts, terrain->nodes), sizeof(support));
    if (self->supports)
        add_corners(self, count);
    bg_scratch_free(job, self->fans);
    bg_scratch_free(job, self->fan_starts);
    terrain->spread = spread_over_wedges;
    terrain->layout = self;
}
