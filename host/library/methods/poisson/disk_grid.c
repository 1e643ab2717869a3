#include "library/methods/poisson/disk_grid.h"

enum { LEAST_CAPACITY = 256 };

/* A cell is this much more than twice the reach, so that rounding hides no neighbour. */
static const double CELL_MARGIN = 1.01, MOST_CELLS = 0x1p40;

bg_disk_grid bg_disk_grid_new(const bg_domain *domain, double reach) {
    bg_disk_grid self = {.dimensions = domain->dimensions};
    for (uint32_t axis = 0; axis < self.dimensions; axis++) {
        double side = domain->high[axis] - domain->low[axis];
        self.widths[axis] = fmax(2 * CELL_MARGIN * reach, side / MOST_CELLS);
        if (domain->call->box.periodic) {
            self.sides[axis] = side;
            self.cells[axis] = (int64_t)fmax(side / self.widths[axis], 1);
            self.widths[axis] = side / (double)self.cells[axis];
        }
    }
    return self;
}

static uint32_t *head_of(const bg_disk_grid *self, const int64_t *cell) {
    uint64_t key = 0;
    for (uint32_t axis = 0; axis < self->dimensions; axis++) {
        int64_t cells = self->cells[axis];
        key = mix64(key) + (uint64_t)(cells ? (cell[axis] + cells) % cells : cell[axis]);
    }
    return self->heads + (key & (2 * (uint64_t)self->capacity - 1));
}

static void link_sample(bg_disk_grid *self, uint32_t sample) {
    int64_t cell[BG_MAX_DIMENSIONS] = {0};
    for (uint32_t axis = 0; axis < self->dimensions; axis++)
        cell[axis] =
            (int64_t)(self->places[(size_t)sample * self->dimensions + axis] / self->widths[axis]);
    uint32_t *head = head_of(self, cell);
    self->next[sample] = *head;
    *head = sample + 1;
}

static void enlarge(bg_job *job, bg_disk_grid *self) {
    bg_disk_grid larger = *self;
    larger.capacity = MAX(2 * self->capacity, LEAST_CAPACITY);
    larger.places = bg_scratch_new(job, larger.capacity, self->dimensions * sizeof(double));
    larger.heads = bg_scratch_zeros(job, larger.capacity, 2 * sizeof(uint32_t));
    larger.next = bg_scratch_new(job, larger.capacity, sizeof(uint32_t));
    if (!bg_job_ok(job))
        return;
    if (self->count)
        memcpy(larger.places, self->places,
               (size_t)self->count * self->dimensions * sizeof(double));
    bg_scratch_free(job, self->next);
    bg_scratch_free(job, self->heads);
    bg_scratch_free(job, self->places);
    *self = larger;
    for (uint32_t sample = 0; sample < self->count; sample++)
        link_sample(self, sample);
}

void bg_disk_grid_add(bg_job *job, bg_disk_grid *self, const double *place) {
    if (self->count == self->capacity)
        enlarge(job, self);
    if (!bg_job_ok(job))
        return;
    memcpy(self->places + (size_t)self->count * self->dimensions, place,
           self->dimensions * sizeof *place);
    link_sample(self, self->count++);
}

static bool list_has_within(const bg_disk_grid *self, uint32_t link, const double *place,
                            double distance) {
    for (; link; link = self->next[link - 1]) {
        const double *other = self->places + (size_t)(link - 1) * self->dimensions;
        double sum = 0;
        for (uint32_t axis = 0; axis < self->dimensions; axis++) {
            double gap = fabs(other[axis] - place[axis]);
            gap = self->cells[axis] ? MIN(gap, self->sides[axis] - gap) : gap;
            sum += gap * gap;
        }
        if (sum < distance * distance)
            return true;
    }
    return false;
}

/* Along each axis, only the place's own cell and the one across its nearer wall can be in reach. */
bool bg_disk_grid_has_within(const bg_disk_grid *self, const double *place, double distance) {
    int64_t own[BG_MAX_DIMENSIONS], beside[BG_MAX_DIMENSIONS], cell[BG_MAX_DIMENSIONS] = {0};
    uint32_t near_walls = 0, crossed = 0;
    if (!self->count)
        return false;
    for (uint32_t axis = 0; axis < self->dimensions; axis++) {
        double scaled = place[axis] / self->widths[axis];
        own[axis] = (int64_t)scaled;
        double within = scaled - (double)own[axis];
        beside[axis] = own[axis] + (within < 0.5 ? -1 : 1);
        near_walls |=
            (uint32_t)(MIN(within, 1 - within) * self->widths[axis] < CELL_MARGIN * distance)
            << axis;
    }
    do {
        for (uint32_t axis = 0; axis < self->dimensions; axis++)
            cell[axis] = crossed >> axis & 1 ? beside[axis] : own[axis];
        if (list_has_within(self, *head_of(self, cell), place, distance))
            return true;
        crossed = (crossed - near_walls) & near_walls;
    } while (crossed);
    return false;
}
