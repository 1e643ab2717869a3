#include "library/methods/farthest/marching/band.h"

#include "kernels/core/random.h"
#include "library/core/sort.h"
#include "library/spatial/nearest.h"

/* The default cell is the median distance to this neighbour, over this many probes. It shrinks
 * until there are this many cells a sample. */
enum { SPACING_RANK = 6, SPACING_PROBES = 1001, CELLS_PER_SAMPLE = 4, MAX_SHRINKS = 6 };

enum { MORTON_BITS = 21 };

typedef struct cells {
    const bg_points *points;
    double size; /* zero makes each distinct place a cell */
    bg_keyed *order;
    uint64_t usable;
} cells;

static double find_spacing(bg_job *job, const bg_points *points) {
    uint64_t rows[SPACING_PROBES], found = 0;
    for (uint64_t probe = 0; probe < SPACING_PROBES; probe++)
        rows[probe] = random64(0, probe) % points->count;
    double *distances = bg_scratch_new(job, SPACING_PROBES, (SPACING_RANK + 1) * sizeof *distances);
    bg_find_nearest(job, &(bg_nearest_query){*points,
                                             bg_gather_points(job, points, rows, SPACING_PROBES),
                                             .count = SPACING_RANK + 1, .distances = distances});
    if (!bg_job_ok(job))
        return 0;
    for (size_t probe = 0; probe < SPACING_PROBES; probe++) {
        double distance = distances[probe * (SPACING_RANK + 1) + SPACING_RANK];
        if (distance > 0 && isfinite(distance))
            distances[found++] = distance;
    }
    bg_sort_doubles(distances, found);
    return found ? distances[found / 2] : 0;
}

/* Puts two zeros between the bits, in steps that halve the runs of bits. */
static u64 spread_bits(u64 bits) {
    static const u64 MASKS[] = {0x1f00000000ffff, 0x1f0000ff0000ff, 0x100f00f00f00f00f,
                                0x10c30c30c30c30c3, 0x1249249249249249};
    for (int step = 0; step < 5; step++)
        bits = (bits | bits << (32 >> step)) & MASKS[step];
    return bits;
}

/* Returns a key that is the same throughout a cell, and close for close cells: the low bits of the
 * cell's place interleaved, offset by a hash of the high ones. */
static u64 locate(const cells *self, const double *point, double *from_centre2) {
    u64 near = 0, far = 0;
    *from_centre2 = 0;
    for (uint32_t axis = 0; axis < self->points->dimensions; axis++) {
        double steps = point[axis] / self->size, cell = floor(steps);
        if (!(fabs(steps) < 0x1p62)) {
            far = mix64(far + bg_double_key(point[axis]));
            continue;
        }
        u64 place = (u64)(i64)cell + (1 << (MORTON_BITS - 1));
        near |= spread_bits(place & ((1 << MORTON_BITS) - 1)) << axis;
        far = random64(far, place >> MORTON_BITS);
        *from_centre2 += (steps - cell - 0.5) * (steps - cell - 0.5);
    }
    return near + far;
}

/* Sorts the usable rows by cell, and returns how many cells there are. */
static uint64_t sort_into_cells(cells *self) {
    uint64_t count = 0;
    self->usable = 0;
    for (uint64_t row = 0; row < self->points->count; row++) {
        double point[BG_MAX_DIMENSIONS], unused;
        if (bg_point_read(self->points, row, point))
            self->order[self->usable++] = (bg_keyed){locate(self, point, &unused), row};
    }
    bg_sort_keyed(self->order, self->order + self->points->count, self->usable);
    for (uint64_t index = 0; index < self->usable; index++)
        count += !index || self->order[index].key != self->order[index - 1].key;
    return count;
}

static void choose_cells(bg_job *job, cells *self, const bg_farthest_options *options) {
    self->size = options->cell_size > 0 ? options->cell_size : find_spacing(job, self->points);
    if (options->cell_size == 0 && options->radius > 0 && !options->costs)
        self->size = fmin(self->size, options->radius / CELLS_PER_SAMPLE);
    for (int shrinks = 1; bg_job_ok(job); shrinks++) {
        uint64_t count = sort_into_cells(self);
        if (options->cell_size > 0 || self->size == 0 || count / CELLS_PER_SAMPLE >= options->count)
            return;
        bool is_hopeless =
            shrinks == MAX_SHRINKS || self->usable / CELLS_PER_SAMPLE < options->count;
        self->size = is_hopeless ? 0 : self->size / 2;
        bg_job_progress(job, 0);
    }
}

static void number_cells(const cells *self, bg_terrain *terrain) {
    double best = 0;
    memset(terrain->node_of, 0xff, terrain->elements * sizeof(u32));
    for (uint64_t index = 0; index < self->usable; index++) {
        double point[BG_MAX_DIMENSIONS], from_centre2;
        u32 row = (u32)self->order[index].item;
        bg_point_read(self->points, row, point);
        locate(self, point, &from_centre2);
        bool is_first = !index || self->order[index].key != self->order[index - 1].key;
        terrain->nodes += is_first;
        terrain->node_of[row] = terrain->nodes - 1;
        if (is_first || from_centre2 < best) {
            best = from_centre2;
            terrain->element_of[terrain->nodes - 1] = row;
        }
    }
}

void bg_find_band(bg_job *job, const bg_points *points, const bg_farthest_options *options,
                  bg_terrain *terrain) {
    bg_check_row_count(job, points->count);
    *terrain = (bg_terrain){.elements = points->count,
                            .node_of = bg_scratch_new(job, points->count, sizeof(u32)),
                            .element_of = bg_scratch_new(job, points->count, sizeof(u32)),
                            .noun = options->cell_size > 0 ? "cells that hold points"
                                                           : "distinct usable points"};
    uint64_t scope = bg_scope_open(job);
    cells self = {.points = points,
                  .order = bg_scratch_new(job, points->count, 2 * sizeof(bg_keyed))};
    if (points->count)
        choose_cells(job, &self, options);
    if (!bg_job_ok(job))
        return;
    number_cells(&self, terrain);
    for (uint64_t index = options->keep_count; index-- > 0;) {
        uint64_t row = options->keep[index];
        if (row < points->count && terrain->node_of[row] != BG_NO_NODE)
            terrain->element_of[terrain->node_of[row]] = (u32)row;
    }
    bg_scope_close(job, scope);
}
