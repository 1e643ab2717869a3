/* The default sampler, for data that is spread over a team or too large for its device. It gives
 * the rows that the undivided one would. See docs/large-data.md.
 *
 * A unit is a subtree of the k-d partition that one member holds on its host, and a piece is a
 * subtree of that which fits the device. */
#ifndef BG_DIVIDED_DIVIDED_H
#define BG_DIVIDED_DIVIDED_H

#include "device/team.h"
#include "sample/steps.h"
#include "spatial/partition.h"

/* Above `narrow_rows`, a 32-bit tag cannot tell the rows apart. The units are then the subtrees of
 * `unit_levels` levels, whatever the team, and each numbers its own points. Tests lower both. */
typedef struct bg_numbering {
    uint64_t narrow_rows;
    uint32_t unit_levels;
} bg_numbering;

#define BG_USUAL_NUMBERING ((bg_numbering){BG_MAX_ROWS, 14})

/* Only the first member gets the rows and the weights. */
void bg_sample_divided(bg_job *job, const bg_points *points, const bg_sample_options *options,
                       bg_numbering numbering, uint64_t *rows, double *weights);

typedef struct bg_unit {
    u32 *records;
    uint32_t count;
    const uint64_t *rows; /* by the number in a tag; NULL if that is the row */
} bg_unit;

/* What a member knows of the work, and holds of it. */
typedef struct bg_division {
    const bg_source *source;
    bool is_wide;
    bg_kd_tree tree;
    uint32_t level; /* of the units */
    uint32_t first_unit, unit_count;
    bg_unit *units;
} bg_division;

/* Where each member's share of `total` things starts, if the units divide those evenly. */
const uint64_t *bg_division_firsts(bg_job *job, const bg_division *division, uint32_t total);

/* A member's strata, on the host; see bg_strata. `candidates` are records. After linking, the
 * neighbours count from the member's first stratum, and `halves` and `samples` go on with the halo:
 * those of other members' strata that are neighbours of its own. */
typedef struct bg_summaries {
    strata_job shape;
    u32 *centres, *halves, *candidates, *samples, *neighbours;
    float *offsets, *scales;
    uint32_t halo_count;
    bg_requests halo;
} bg_summaries;

/* The steps, in their order. */

/* Surveys everyone's points, and fits one frame to them. `source->usable` stays the member's own
 * count, and the survey has everyone's. Returns where each member's rows start. */
const uint64_t *bg_source_open_together(bg_job *job, const bg_points *points, uint64_t seed,
                                        bg_source *source);

/* Splits the levels above the units, by exact selection over everyone's records, and moves each
 * unit's records to its member. */
void bg_form_units(bg_job *job, bg_division *division, bg_load loaded);

/* Partitions the units and summarises their strata, piece by piece. Frees the units' records. */
bg_summaries bg_summarise_units(bg_job *job, const bg_division *division);

void bg_link_summaries(bg_job *job, const bg_division *division, bg_summaries *own);

void bg_sweep_summaries(bg_job *job, bg_summaries *own);

#endif
