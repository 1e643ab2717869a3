/* Each stratum's nearest strata. Those of a group share one search. */
#include "kernels/core/shorts.h"
#include "kernels/methods/sample/strata/strata.h"
#include "kernels/spatial/site_tree.h"

/* A record at the middle of the group's centres, whose tag is its number. */
INLINE void locate_group(u32 group, record_layout layout, u32 first_group,
                         GLOBAL const u32 *summaries, GLOBAL u32 *sites) {
    GLOBAL const u32 *summary = SUMMARY(summaries, group);
    EACH_WORD (word)
        RECORD(sites, group)[word] = first_group + group;
    EACH_AXIS (axis) {
        u32 sum = 0;
        UNROLL
        for (u32 member = 0; member < GROUP_STRATA; member++)
            sum += summary[axis * GROUP_STRATA + member] / GROUP_STRATA;
        RECORD(sites, group)[axis] = sum;
    }
}
ITEM_KERNEL(locate_group, u32, 2)

typedef struct near_job {
    site_tree tree;
    u32 first_group, unused;
} near_job;

/* The group itself, and then the nearest others. `sites` are everyone's, in the tree's order. */
INLINE void find_near_groups(u32 group, record_layout layout, near_job job, GLOBAL const u32 *own,
                             GLOBAL const u32 *sites, GLOBAL const u32 *boxes,
                             GLOBAL const u32 *leaves, GLOBAL u32 *near) {
    nearest_sites found;
    find_nearest(layout, job.tree, boxes, leaves, RECORD(own, group), NO_SITE, &found);
    u32 count = MIN(job.tree.sites, (u32)NEAR_GROUPS), listed = 1;
    near += (size_t)group * count;
    near[0] = job.first_group + group;
    for (u32 rank = 0; listed < count; rank++) {
        u32 other = record_tag(layout, RECORD(sites, nearest_site(&found, rank)));
        near[listed] = other;
        listed += other != job.first_group + group;
    }
}
ITEM_KERNEL(find_near_groups, near_job, 5)

/* Keys lie in the KEY_BITS from LEAST_KEY, or are NO_KEY. */
enum {
    LEAST_KEY = 0x3f80,
    KEY_BITS = 13,
    MOST_KEY = LEAST_KEY + (1 << KEY_BITS) - 1,
    NO_KEY = 0x7fff
};

/* How much smaller a stratum may count as, and how much nearer than the last a neighbour. */
enum { SMALLEST_SPREAD = 256, NEAREST_NEIGHBOUR = 512 };

typedef struct __attribute__((aligned(64))) link_room {
    float offsets[MAX_AXES][NEAR_STRATA]; /* from the group's first centre */
    u32 traits[NEAR_STRATA];
    i16 spreads[NEAR_STRATA];
    i16 floors[NEAR_STRATA]; /* LEAST_KEY, or NO_KEY for an absent stratum */
    i16 distances[GROUP_STRATA][NEAR_STRATA], keys[GROUP_STRATA][NEAR_STRATA];
    u32 counts[GROUP_STRATA]; /* of each member's neighbours, */
    i16 lasts[GROUP_STRATA];  /* and the key of the last */
} link_room;

INLINE void gather_centres(record_layout layout, strata_job job, SHARED link_room *room,
                           GLOBAL const u32 *near, GLOBAL const u32 *summaries) {
    GLOBAL const u32 *origin = SUMMARY(summaries, near[0]);
    u32 run = GPU_SHAPE ? 1 : GROUP_STRATA; /* what one of the crew takes at once */
    EACH_IN_CREW (part, 0, NEAR_STRATA / run) {
        size_t first = part * run, rank = first / GROUP_STRATA;
        GLOBAL const u32 *summary =
            SUMMARY(summaries, near[MIN(rank, job.near_groups - 1)]) + first % GROUP_STRATA;
        u32 is_near = rank < job.near_groups;
        EACH_AXIS (axis) {
            UNROLL
            for (size_t member = 0; member < run; member++)
                room->offsets[axis][first + member] = offset_from(
                    (summary + axis * GROUP_STRATA)[member], origin[axis * GROUP_STRATA]);
        }
        UNROLL
        for (size_t member = 0; member < run; member++)
            room->traits[first + member] = TRAITS(summary)[member] & -is_near;
    }
}

/* A wide stratum counts as nearer, since its sample varies more: the squared distance is divided by
 * the ratio of the two strata's radii. */
INLINE void measure_keys(record_layout layout, SHARED link_room *room, u32 member) {
    float own[MAX_AXES];
    EACH_AXIS (axis)
        own[axis] = room->offsets[axis][member];
    i16 spread = room->spreads[member];
    EACH_IN_CREW (other, 0, NEAR_STRATA) {
        float sum = 0.0F;
        EACH_AXIS (axis)
            sum +=
                (room->offsets[axis][other] - own[axis]) * (room->offsets[axis][other] - own[axis]);
        i16 smaller = (i16)(spread - room->spreads[other]);
        i16 key = (i16)(length_key(sum) + (u32)(MAX(smaller, (i16)-SMALLEST_SPREAD) >> 1));
        room->distances[member][other] = (i16)length_key(sum);
        key = MIN(key, (i16)MOST_KEY);
        room->keys[member][other] = MAX(key, room->floors[other]);
    }
}

INLINE u32 count_below(SHARED const i16 *keys, i16 limit) {
    shorts counts = all_shorts(0);
    UNROLL_16
    for (size_t first = 0; first < NEAR_STRATA; first += SHORTS)
        counts -= where_below(SHORTS_AT(keys + first), all_shorts((u16)limit));
    return sum_of_lanes(counts);
}

/* A bit for each of 64 keys that is below the limit. */
INLINE u64 mark_below(SHARED const i16 *keys, i16 limit) {
    u64 marks = 0;
    UNROLL_16
    for (size_t first = 0; first < 64; first += SHORTS)
        marks |= (u64)bits_of_lanes(where_below(SHORTS_AT(keys + first), all_shorts((u16)limit)))
                 << first;
    return marks;
}

/* Lists the keys up to `last`, but only as many that equal it as fit. The scale follows the
 * geometric mean of their distances, which a gap between clusters does not throw off. */
INLINE void list_nearest(strata_job job, SHARED const i16 *keys, SHARED const i16 *distances,
                         u32 count, i16 last, GLOBAL u32 *words) {
    GLOBAL u8 *places = (GLOBAL u8 *)(words + link_words(0));
    u32 kept = 0, sum = 0, ties = count - count_below(keys, last);
    for (u32 first = 0; first < NEAR_STRATA; first += 64) {
        for (u64 marks = mark_below(keys + first, (i16)(last + 1)); marks; marks &= marks - 1) {
            u32 place = first + trailing_zeros64(marks), is_tie = keys[place] == last;
            if (is_tie > ties)
                continue;
            ties -= is_tie;
            places[kept++] = (u8)place;
            i32 distance = MAX(distances[place], last - NEAREST_NEIGHBOUR);
            sum += (u32)distance;
        }
    }
    float distance2 = float_from_bits(sum / MAX(count, 1) << 16);
    stratum_link link = {REACH_UNITS * inverse_root(MAX(distance2 * job.reach, 1.0F)), count};
    *(GLOBAL stratum_link *)words = link;
}

INLINE void link_group(u32 group, record_layout layout, strata_job job, SHARED link_room *room,
                       GLOBAL const u32 *near, GLOBAL const u32 *summaries, GLOBAL u32 *links) {
    gather_centres(layout, job, room, near + (size_t)group * job.near_groups, summaries);
    CREW_WAIT();
    EACH_IN_CREW (other, 0, NEAR_STRATA) {
        room->spreads[other] = (i16)(room->traits[other] >> 16);
        room->floors[other] = (u16)room->traits[other] == STRATUM_ABSENT ? NO_KEY : LEAST_KEY;
    }
    CREW_WAIT();
    for (u32 member = 0; member < GROUP_STRATA; member++)
        measure_keys(layout, room, member);
    CREW_WAIT();
    EACH_IN_CREW (member, 0, GROUP_STRATA) {
        room->keys[member][member] = NO_KEY;
        room->counts[member] = MIN(count_below(room->keys[member], NO_KEY), job.neighbours);
        room->lasts[member] = LEAST_KEY;
    }
    for (u32 bit = KEY_BITS; bit-- > 0;) {
        EACH_IN_CREW (member, 0, GROUP_STRATA) {
            u32 fits = count_below(room->keys[member], (i16)(room->lasts[member] + (1 << bit))) <
                       room->counts[member];
            room->lasts[member] = (i16)(room->lasts[member] + (i32)(fits << bit));
        }
    }
    EACH_IN_CREW (member, 0, GROUP_STRATA)
        list_nearest(job, room->keys[member], room->distances[member], room->counts[member],
                     room->lasts[member],
                     links + ((size_t)group * GROUP_STRATA + member) * link_words(job.neighbours));
}
CREW_KERNEL(link_group, strata_job, link_room, 3)
