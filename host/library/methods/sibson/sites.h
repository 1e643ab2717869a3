/* The sites of an interpolation, placed on its grid. */
#ifndef BG_SIBSON_SITES_H
#define BG_SIBSON_SITES_H

#include "library/methods/sibson/spread.h"

typedef struct bg_sites {
    /* The caller's, moved to the origin and scaled so that its longest side is 1, or each side. */
    bg_lattice grid;
    double unit;                     /* the caller's length for 1; 1 if each side is */
    double units[BG_MAX_DIMENSIONS]; /* along each axis */
    uint64_t count;
    double *places; /* packed; NaN for a row that is not usable */
    u32 *firsts;    /* the first row at each one's place */
} bg_sites;

/* Checks the arguments that all interpolation takes. */
bg_status bg_sites_check(const bg_points *points, const bg_grid *grid, const double *field,
                         bg_points *checked, bg_lattice *lattice, bg_error *error);

bg_sites bg_sites_place(bg_job *job, const bg_points *points, const bg_lattice *grid,
                        bool normalize);

/* Finds each node's nearest among the sites whose value is not NaN. Of equally near ones, it is the
 * first. */
void bg_sites_find_nearest(bg_job *job, const bg_sites *sites, const double *values,
                           bg_node_sites *nearest);

/* A copy of their places, which is NaN where the value is. */
bg_points bg_sites_with_values(bg_job *job, const bg_sites *sites, const double *values);

#endif
