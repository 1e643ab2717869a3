/* Samples on the host, in hashed cells, for asking whether any is near a place. */
#ifndef BG_POISSON_DISK_GRID_H
#define BG_POISSON_DISK_GRID_H

#include "library/methods/poisson/domain.h"

typedef struct bg_disk_grid {
    uint32_t dimensions;
    double sides[BG_MAX_DIMENSIONS];  /* of a periodic box; else zero */
    double widths[BG_MAX_DIMENSIONS]; /* of a cell */
    int64_t cells[BG_MAX_DIMENSIONS]; /* along a side of that box */
    uint32_t count, capacity;
    double *places;
    uint32_t *heads, *next; /* of lists, as numbers from 1; there are 2 * `capacity` heads */
} bg_disk_grid;

/* For distances of up to `reach`. Places count from the domain's low corner, and lie within it. */
bg_disk_grid bg_disk_grid_new(const bg_domain *domain, double reach);

void bg_disk_grid_add(bg_job *job, bg_disk_grid *self, const double *place);
bool bg_disk_grid_has_within(const bg_disk_grid *self, const double *place, double distance);

#endif
