/* Ear clipping. An ear is a convex corner whose triangle holds no other corner; every simple
 * polygon has one. Only dents, the corners that are not convex, need to be tested against the
 * triangle. */
#include "formats/common/ears.h"

#include <math.h>
#include <stddef.h>

typedef struct outline {
    ring_corner *ring;
    uint32_t *dents;
    uint32_t count, dent_count;
} outline;

/* Twice the vector area. Offsets from the first corner keep the precision of distant polygons. */
static void sum_normal(const double *positions, const uint32_t *vertices, uint32_t count,
                       double normal[3]) {
    const double *origin = positions + 3 * (size_t)vertices[0];
    for (uint32_t index = 2; index < count; index++) {
        const double *from = positions + 3 * (size_t)vertices[index - 1];
        const double *to = positions + 3 * (size_t)vertices[index];
        for (int axis = 0; axis < 3; axis++) {
            int first = (axis + 1) % 3, second = (axis + 2) % 3;
            normal[axis] += (from[first] - origin[first]) * (to[second] - origin[second]) -
                            (from[second] - origin[second]) * (to[first] - origin[first]);
        }
    }
}

/* Drops the axis along which the polygon looks largest, which rounds nothing. */
static void project(const ear_cutter *cutter, const uint32_t *vertices, uint32_t count) {
    double normal[3] = {0};
    sum_normal(cutter->positions, vertices, count, normal);
    int dropped = fabs(normal[1]) > fabs(normal[0]);
    if (fabs(normal[2]) > fabs(normal[dropped]))
        dropped = 2;
    for (uint32_t index = 0; index < count; index++) {
        const double *position = cutter->positions + 3 * (size_t)vertices[index];
        double y = position[(dropped + 2) % 3];
        cutter->ring[index] = (ring_corner){.x = position[(dropped + 1) % 3],
                                            .y = normal[dropped] < 0 ? -y : y,
                                            .previous = (index ? index : count) - 1,
                                            .next = index + 1 < count ? index + 1 : 0};
    }
}

/* Positive if `point` is to the left of the line. */
static double side(const ring_corner *from, const ring_corner *to, const ring_corner *point) {
    return (to->x - from->x) * (point->y - from->y) - (to->y - from->y) * (point->x - from->x);
}

static double turn(const outline *self, const ring_corner *corner) {
    return side(&self->ring[corner->previous], corner, &self->ring[corner->next]);
}

static bool coincide(const ring_corner *first, const ring_corner *second) {
    return first->x == second->x && first->y == second->y;
}

static void note_dent(outline *self, uint32_t index) {
    ring_corner *corner = &self->ring[index];
    if (corner->is_dent || turn(self, corner) > 0)
        return;
    corner->is_dent = true;
    self->dents[self->dent_count++] = index;
}

/* A dent at a corner of the triangle does not count: outlines meet themselves to reach holes. */
static bool is_ear(const outline *self, const ring_corner *tip) {
    const ring_corner *before = &self->ring[tip->previous], *after = &self->ring[tip->next];
    double area = turn(self, tip);
    if (area <= 0)
        return area == 0;
    for (uint32_t index = 0; index < self->dent_count; index++) {
        const ring_corner *dent = &self->ring[self->dents[index]];
        if (!dent->is_cut && side(after, before, dent) >= 0 && side(before, tip, dent) >= 0 &&
            side(tip, after, dent) >= 0 && !coincide(dent, before) && !coincide(dent, tip) &&
            !coincide(dent, after))
            return false;
    }
    return true;
}

static uint32_t *cut(outline *self, ring_corner *tip, uint32_t *triangle) {
    ring_corner *before = &self->ring[tip->previous], *after = &self->ring[tip->next];
    triangle[0] = tip->previous;
    triangle[1] = before->next;
    triangle[2] = tip->next;
    before->next = tip->next;
    after->previous = tip->previous;
    tip->is_cut = true;
    self->count--;
    return triangle + 3;
}

/* Cuts off a corner, and then the corners without area that this leaves: the sides of a passage to
 * a hole fold onto each other, and would make the corners at its ends look convex. */
static ring_corner *cut_and_tidy(outline *self, ring_corner *tip, uint32_t **triangles) {
    for (;;) {
        *triangles = cut(self, tip, *triangles);
        note_dent(self, tip->previous);
        note_dent(self, tip->next);
        ring_corner *before = &self->ring[tip->previous], *after = &self->ring[tip->next];
        if (self->count <= 3 || (turn(self, before) != 0 && turn(self, after) != 0))
            return after;
        tip = turn(self, before) == 0 ? before : after;
    }
}

uint32_t *ears_cut(const ear_cutter *cutter, const uint32_t *vertices, uint32_t count,
                   uint32_t *triangles) {
    outline self = {.ring = cutter->ring, .dents = cutter->dents, .count = count};
    project(cutter, vertices, count);
    for (uint32_t index = 0; index < count; index++)
        note_dent(&self, index);
    ring_corner *tip = &self.ring[1];
    for (uint32_t index = 0; index < count && self.count > 3; index++)
        if (!self.ring[index].is_cut && turn(&self, &self.ring[index]) == 0)
            tip = cut_and_tidy(&self, &self.ring[index], &triangles);
    for (uint32_t misses = 0; self.count > 3 && misses < self.count;) {
        bool found = is_ear(&self, tip);
        tip = found ? cut_and_tidy(&self, tip, &triangles) : &self.ring[tip->next];
        misses = found ? 0 : misses + 1;
    }
    /* What is left is a triangle, or crosses itself and has no right answer. */
    for (; self.count >= 3; tip = &self.ring[tip->next])
        triangles = cut(&self, tip, triangles);
    return triangles;
}
