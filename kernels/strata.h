/* What the kernels of the stratified sampler share. */
#ifndef BG_KERNELS_STRATA_H
#define BG_KERNELS_STRATA_H

#include "random.h"
#include "site_tree.h"

enum { FEW_CANDIDATES = 4, SOME_CANDIDATES = 16, MAX_CANDIDATES = 32 };
enum { MAX_NEIGHBOURS = NEAREST_SITES, RADIUS_NEIGHBOUR = 26, KEPT_NEIGHBOURS = 12 };
enum { SWEEPS = 4, PHASES = 8 };

typedef struct strata_job {
    u64 stream;
    u32 strata;
    u32 candidates; /* a stratum: one of the three sizes above */
    u32 neighbours; /* a stratum */
    u32 sweep, phase;
    u32 first;    /* these strata are a run of all, from this one on */
    u32 gathered; /* the candidates are records, and not their numbers */
    u32 unused;
} strata_job;

typedef struct search_job {
    strata_job strata;
    site_tree tree;
} search_job;

/* A stratum's candidates as offsets from its centre, axis by axis. */
#define CANDIDATE_OFFSETS(offsets, stratum) \
    ((offsets) + (size_t)(stratum)*job.candidates * layout.dimensions)

/* A half is its centroid, then the bits of its share of the stratum's mass. */
#define HALF(halves, stratum, side) RECORD(halves, 2 * (size_t)(stratum) + (side))

#endif
