/* The steps of the default sampler, for data that is spread over a team or too large for its
 * device. They give what the undivided ones would. See docs/large-data.md.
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

/* Surveys everyone's points, and fits one frame to them. */
void bg_source_open_divided(bg_job *job, const bg_points *points, uint64_t seed,
                            bg_numbering numbering, bg_source *source);

/* The same in a team, and otherwise bg_source_open. `digest` is of the arguments that all members
 * must have alike, besides the seed and the dimensions. */
void bg_source_open_together(bg_job *job, const bg_points *points, uint64_t seed, uint64_t digest,
                             bg_source *source);

/* Takes more words into such a digest. */
uint64_t bg_digest(uint64_t digest, const uint64_t *words, uint64_t count);

/* bg_sample_strata and bg_order_progressively. `rows` is the first member's alone. */
void bg_sample_divided_strata(bg_job *job, const bg_source *source, const double *chances,
                              const uint64_t *kept, uint32_t kept_count, uint32_t count,
                              uint64_t *rows);
void bg_order_divided(bg_job *job, const bg_source *source, uint64_t *rows, uint32_t count);

/* Writes the centres of everyone's `count` regions, and the region of each own usable row. */
void bg_divide_into_regions(bg_job *job, const bg_source *source, uint32_t count, u32 *centres,
                            u32 *region_of_row);

typedef struct bg_unit {
    u32 *records;
    uint32_t count;
    const uint64_t *rows; /* by the number in a tag; NULL if that is the row */
} bg_unit;

/* What a member knows of the work, and holds of it. */
typedef struct bg_division {
    const bg_source *source;
    bg_kd_tree tree;
    uint32_t level; /* of the units */
    uint32_t first_unit, unit_count;
    bg_unit *units;
} bg_division;

/* Where each member's share of `total` things starts, if the units divide those evenly. */
const uint64_t *bg_division_firsts(bg_job *job, const bg_division *division, uint32_t total);

typedef struct bg_piece {
    const struct bg_piece *next;
    uint32_t first, strata; /* counted from the member's first */
    uint32_t count;
    u32 *records, starts[];
} bg_piece;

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

/* Loads the rows as bg_cloud_load does. Then splits the levels above the units, by exact selection
 * over everyone's records, and moves each unit's records to its member. */
bg_division bg_form_units(bg_job *job, const bg_source *source, double share, const double *chances,
                          uint32_t strata);

void bg_free_units(bg_job *job, const bg_division *division);

/* In a weighted layout, this also gives each of the member's strata its share. */
const bg_piece *bg_partition_units(bg_job *job, const bg_division *division, u32 *shares);

/* Partitions the units and summarises their strata, piece by piece. Frees the units' records. */
bg_summaries bg_summarise_units(bg_job *job, const bg_division *division);

void bg_link_summaries(bg_job *job, const bg_division *division, bg_summaries *own);

void bg_sweep_summaries(bg_job *job, const bg_source *source, const uint64_t *kept,
                        uint32_t kept_count, bg_summaries *own);

#endif
