/* Void-and-cluster within strata: neighbours, energies and moves. See docs/methods.md. */
#include "lanes.h"
#include "site_tree.h"
#include "strata.h"

/* The height of the kernel's narrow part, times 4^4. A centroid stands for points that are spread
 * out, so its peak is lower than a sample's. */
#define SUPPLY_PEAK 96.0F
#define DEMAND_PEAK 88.0F

/* Energies start here, and so stay positive and far from the denormals. */
#define ENERGY_ORIGIN 128.0F

/* `scales` gets 1 / h, where h reaches the RADIUS_NEIGHBOUR-th nearest centre. */
INLINE void store_neighbours(u32 stratum, site_tree tree, const nearest_sites *found,
                             GLOBAL u32 *neighbours, GLOBAL float *scales) {
    u32 count = MIN(tree.sites - 1, (u32)MAX_NEIGHBOURS);
    for (u32 rank = 0; rank < count; rank++)
        neighbours[(size_t)stratum * count + rank] = nearest_site(found, rank);
    float radius2 = count ? nearest_distance2(found, MIN(count, (u32)RADIUS_NEIGHBOUR) - 1) : 0.0F;
    scales[stratum] = inverse_root(MAX(radius2, 1.0F));
}

INLINE void find_neighbours(u32 stratum, record_layout layout, site_tree tree,
                            GLOBAL const u32 *centres, GLOBAL const u32 *boxes,
                            GLOBAL const u32 *leaves, GLOBAL u32 *neighbours,
                            GLOBAL float *scales) {
    nearest_sites found;
    find_nearest(layout, tree, boxes, leaves, RECORD(centres, stratum), stratum, &found);
    store_neighbours(stratum, tree, &found, neighbours, scales);
}
ITEM_KERNEL(find_neighbours, site_tree, 5)

/* For a run of the strata, in a tree that lacks leaves. A scale stays zero until it is found. */
INLINE void find_neighbours_in_part(u32 stratum, record_layout layout, search_job job,
                                    GLOBAL const u32 *centres, GLOBAL const u32 *boxes,
                                    GLOBAL const u32 *leaves, GLOBAL const u32 *places,
                                    GLOBAL u32 *wanted, GLOBAL u32 *neighbours,
                                    GLOBAL float *scales) {
    nearest_sites found;
    if (scales[stratum] == 0.0F &&
        search_leaves(layout, job.tree, boxes, leaves, true, places, wanted,
                      RECORD(centres, stratum), job.strata.first + stratum, &found))
        store_neighbours(stratum, job.tree, &found, neighbours, scales);
}
ITEM_KERNEL(find_neighbours_in_part, search_job, 7)

/* An item sums the energies of one candidate on a GPU, and of all of a stratum's, as a vector, on a
 * CPU. Each candidate's terms are added in the same order either way. */
enum { MAX_LANES = GPU_SHAPE ? 1 : MAX_CANDIDATES };

#define EACH_VECTOR(vector)                                        \
    UNROLL                                                         \
    for (u32 vector = 0; (vector) < MAX_LANES / LANES; (vector)++) \
        if ((vector) < vectors)

typedef struct probe {
    lanes offsets[MAX_AXES][MAX_LANES / LANES]; /* from the centre, in units of h */
    lanes energies[MAX_LANES / LANES];
} probe;

/* Adds amount * k, where k = (1 - u)^4 + peak (1/4 - u)^4, each bracket cut off at zero. */
INLINE void add_site(record_layout layout, u32 vectors, probe *own, GLOBAL const u32 *site,
                     const u32 *centre, float scale, float amount, float peak) {
    float offset[MAX_AXES];
    EACH_AXIS (axis)
        offset[axis] = offset_from(site[axis], centre[axis]) * scale;
    EACH_VECTOR (vector) {
        lanes gap = own->offsets[0][vector] - offset[0], wide = 1.0F - gap * gap;
        UNROLL
        for (u32 axis = 1; axis < layout.dimensions; axis++) {
            gap = own->offsets[axis][vector] - offset[axis];
            wide -= gap * gap;
        }
        lanes narrow = wide - 0.75F;
        wide = POSITIVE_PART(wide);
        narrow = POSITIVE_PART(narrow);
        wide *= wide;
        narrow *= narrow;
        own->energies[vector] += amount * (wide * wide + peak * (narrow * narrow));
    }
}

INLINE void sum_lanes(record_layout layout, strata_job job, u32 count, u32 stratum, u32 slot,
                      bool demand, GLOBAL const u32 *centres, GLOBAL const float *offsets,
                      GLOBAL const u32 *neighbours, GLOBAL const float *scales,
                      GLOBAL const u32 *sites, GLOBAL float *energies) {
    probe own;
    u32 centre[MAX_AXES], vectors = (count + LANES - 1) / LANES;
    float scale = scales[stratum];
    offsets = CANDIDATE_OFFSETS(offsets, stratum) + slot;
    EACH_AXIS (axis)
        centre[axis] = RECORD(centres, stratum)[axis];
    EACH_VECTOR (vector) {
        own.energies[vector] = ALL_LANES(ENERGY_ORIGIN);
        EACH_AXIS (axis) {
            LOAD_LANES(own.offsets[axis][vector], offsets + axis * job.candidates + vector * LANES,
                       count);
            own.offsets[axis][vector] *= scale;
        }
    }
    neighbours += (size_t)stratum * job.neighbours;
    if (demand) {
        for (u32 term = 0; term < 2 * (job.neighbours + 1); term++) {
            u32 owner = term < 2 ? stratum : neighbours[term / 2 - 1];
            GLOBAL const u32 *site = HALF(sites, owner, term & 1);
            add_site(layout, vectors, &own, site, centre, scale,
                     float_from_bits(site[layout.dimensions]), DEMAND_PEAK);
        }
    } else {
        for (u32 rank = 0; rank < job.neighbours; rank++)
            add_site(layout, vectors, &own, RECORD(sites, neighbours[rank]), centre, scale, 1.0F,
                     SUPPLY_PEAK);
    }
    EACH_VECTOR (vector)
        STORE_LANES(own.energies[vector], energies + slot + vector * LANES, count);
}

/* Gives sum_lanes a constant lane count, so that it compiles to whole vectors. */
INLINE void sum_density(record_layout layout, strata_job job, u32 stratum, u32 slot, bool demand,
                        GLOBAL const u32 *centres, GLOBAL const float *offsets,
                        GLOBAL const u32 *neighbours, GLOBAL const float *scales,
                        GLOBAL const u32 *sites, GLOBAL float *energies) {
#define SUM_LANES(count)                                                                       \
    sum_lanes(layout, job, count, stratum, slot, demand, centres, offsets, neighbours, scales, \
              sites, energies)
#if GPU_SHAPE
    SUM_LANES(1);
#else
    if (job.candidates == FEW_CANDIDATES)
        SUM_LANES(FEW_CANDIDATES);
    else if (job.candidates == SOME_CANDIDATES)
        SUM_LANES(SOME_CANDIDATES);
    else
        SUM_LANES(MAX_CANDIDATES);
#endif
#undef SUM_LANES
}

INLINE u32 items_per_stratum(strata_job job) {
    return GPU_SHAPE ? job.candidates : 1;
}

/* The density that the data asks for at each candidate. */
INLINE void sum_demand(u32 item, record_layout layout, strata_job job, GLOBAL const u32 *centres,
                       GLOBAL const float *offsets, GLOBAL const u32 *neighbours,
                       GLOBAL const float *scales, GLOBAL const u32 *halves,
                       GLOBAL float *demands) {
    u32 stratum = item / items_per_stratum(job);
    sum_density(layout, job, stratum, item % items_per_stratum(job), true, centres, offsets,
                neighbours, scales, halves, demands + (size_t)stratum * job.candidates);
}
ITEM_KERNEL(sum_demand, strata_job, 6)

/* Kept rows have met the demand around them already, so only the kernel's narrow part is left to
 * keep the samples at a distance. */
INLINE void avoid_kept(u32 stratum, record_layout layout, search_job kept,
                       GLOBAL const u32 *centres, GLOBAL const float *offsets,
                       GLOBAL const float *scales, GLOBAL const u32 *sites, GLOBAL const u32 *boxes,
                       GLOBAL const u32 *leaves, GLOBAL float *demands) {
    strata_job job = kept.strata;
    GLOBAL const u32 *centre = RECORD(centres, stratum);
    nearest_sites found;
    find_nearest(layout, kept.tree, boxes, leaves, centre, NO_SITE, &found);
    for (u32 rank = 0; rank < MIN(kept.tree.sites, (u32)KEPT_NEIGHBOURS); rank++) {
        GLOBAL const u32 *site = RECORD(sites, nearest_site(&found, rank));
        for (u32 slot = 0; slot < job.candidates; slot++) {
            float narrow = 0.25F;
            EACH_AXIS (axis) {
                float gap = (CANDIDATE_OFFSETS(offsets, stratum)[axis * job.candidates + slot] -
                             offset_from(site[axis], centre[axis])) *
                            scales[stratum];
                narrow -= gap * gap;
            }
            narrow = MAX(narrow, 0.0F);
            demands[(size_t)stratum * job.candidates + slot] -=
                SUPPLY_PEAK * ((narrow * narrow) * (narrow * narrow));
        }
    }
}
ITEM_KERNEL(avoid_kept, search_job, 7)

/* Of each run of PHASES strata, which are close in space, one moves in each phase. It may lie
 * outside the job's strata, at either end. */
INLINE u32 moving_stratum(strata_job job, u32 run) {
    run += job.first / PHASES;
    return run * PHASES + ((random32(job.stream + job.sweep, run) ^ job.phase) & (PHASES - 1)) -
           job.first;
}

INLINE void prefetch_words(GLOBAL const u32 *words, u32 count) {
    for (u32 word = 0; word < count; word += 16)
        PREFETCH(words + word);
}

/* The density of the other samples at each candidate of the strata that move in this phase. */
INLINE void sum_supply(u32 item, record_layout layout, strata_job job, GLOBAL const u32 *centres,
                       GLOBAL const float *offsets, GLOBAL const u32 *neighbours,
                       GLOBAL const float *scales, GLOBAL const u32 *samples,
                       GLOBAL float *supplies) {
    u32 run = item / items_per_stratum(job), stratum = moving_stratum(job, run);
    if (!GPU_SHAPE && (run + 2) * PHASES <= job.strata) {
        u32 next = moving_stratum(job, run + 1);
        prefetch_words((GLOBAL const u32 *)CANDIDATE_OFFSETS(offsets, next),
                       job.candidates * layout.dimensions);
        prefetch_words(neighbours + (size_t)next * job.neighbours, job.neighbours);
    }
    if (stratum < job.strata)
        sum_density(layout, job, stratum, item % items_per_stratum(job), false, centres, offsets,
                    neighbours, scales, samples, supplies + (size_t)run * job.candidates);
}
ITEM_KERNEL(sum_supply, strata_job, 6)

/* Drops the sample in the stratum's largest void: the first candidate of least energy. */
INLINE void move_sample(u32 run, record_layout layout, strata_job job, GLOBAL const float *supplies,
                        GLOBAL const float *demands, GLOBAL const u32 *candidates,
                        GLOBAL const u32 *records, GLOBAL u32 *samples) {
    u32 stratum = moving_stratum(job, run);
    if (stratum >= job.strata)
        return;
    size_t first = (size_t)stratum * job.candidates;
    supplies += (size_t)run * job.candidates;
    demands += first;
    u32 best = ~0U;
    for (size_t slot = 0; slot < job.candidates; slot++) {
        /* A float's bits rise with its value, and those in which energies can differ fit in 27. */
        u32 energy = float_bits(ENERGY_ORIGIN + (supplies[slot] - demands[slot]));
        u32 key = (energy - float_bits(0.125F * ENERGY_ORIGIN)) * MAX_CANDIDATES + (u32)slot;
        best = MIN(best, key);
    }
    size_t chosen = first + best % MAX_CANDIDATES;
    chosen = job.gathered ? chosen : candidates[chosen];
    copy_record(layout, RECORD(samples, stratum), RECORD(records, chosen));
}
ITEM_KERNEL(move_sample, strata_job, 5)
