/* Settling a round's pending darts as if they were thrown one by one in order of priority: a dart
 * is accepted once every conflicting dart before it has been rejected. */
#include "kernels/methods/poisson/grid.h"

/* `verdicts` has two halves, one to read and one to write. */
INLINE void link_pending(u32 index, record_layout layout, dart_job job, GLOBAL const u32 *radii,
                         GLOBAL i64 *pending, GLOBAL u32 *table, GLOBAL u32 *verdicts,
                         GLOBAL dart_tally *tally) {
    grid cells = {
        pending, table, job.pending_slots, {tally->sample_levels[0], tally->sample_levels[1]}};
    dart own = read_dart(layout, &job, radii, NODE(pending, index));
    link_node(layout, &job, &cells, tally->pending_levels, index, &own);
    verdicts[index] = UNDECIDED;
}
ITEM_KERNEL(link_pending, dart_job, 5)

INLINE void judge_dart(u32 index, record_layout layout, dart_job job, GLOBAL const u32 *radii,
                       GLOBAL i64 *pending, GLOBAL u32 *table, GLOBAL node_origin *origins,
                       GLOBAL u32 *verdicts, GLOBAL dart_tally *tally) {
    GLOBAL const u32 *before = verdicts + (size_t)(job.turn & 1) * job.capacity;
    u32 verdict = before[index];
    if (verdict == UNDECIDED) {
        grid cells = {pending,
                      table,
                      job.pending_slots,
                      {tally->sample_levels[0] | tally->pending_levels[0],
                       tally->sample_levels[1] | tally->pending_levels[1]}};
        dart own = read_dart(layout, &job, radii, NODE(pending, index));
        search state = {origins, before, 0, origins[index].priority, job.turn == 0, false, false,
                        {0},     0,      0};
        search_grid(layout, &job, radii, &cells, FIND_EARLIER, &own, &state);
        verdict = state.blocked ? REJECTED : state.opposed ? UNDECIDED : ACCEPTED;
        if (verdict == UNDECIDED && job.counting)
            ATOMIC_ADD(&tally->undecided, 1U);
    }
    verdicts[(size_t)(~job.turn & 1) * job.capacity + index] = verdict;
}
ITEM_KERNEL(judge_dart, dart_job, 6)

/* On a processor an item takes a run of pending darts, so that it touches each shared counter once.
 */
enum { PROCESSOR_RUN = 64, RUN_DARTS = GPU_SHAPE ? 1 : PROCESSOR_RUN };

#define EACH_IN_RUN(index, run) \
    for (u32 index = (run)*RUN_DARTS; (index) < MIN(((run) + 1) * RUN_DARTS, job.items); (index)++)

#define LATEST(verdicts) ((verdicts) + (size_t)(job.turn & 1) * job.capacity)

INLINE u32 class_of_node(record_layout layout, const dart_job *job, GLOBAL const i64 *nodes,
                         u32 index) {
    return job->classes > 1 ? class_of(LINKS(NODE(nodes, index))->identity) : 0;
}

INLINE void count_accepted(u32 run, record_layout layout, dart_job job, GLOBAL const i64 *pending,
                           GLOBAL const u32 *verdicts, GLOBAL dart_tally *tally) {
    u32 counted = 0, count = 0;
    EACH_IN_RUN (index, run) {
        u32 class_index = class_of_node(layout, &job, pending, index);
        if (class_index != counted && count) {
            ATOMIC_ADD(tally->accepted + counted, count);
            count = 0;
        }
        counted = class_index;
        count += LATEST(verdicts)[index] == ACCEPTED;
    }
    if (count)
        ATOMIC_ADD(tally->accepted + counted, count);
}
ITEM_KERNEL(count_accepted, dart_job, 3)

/* The priority of each accepted dart of the job's class, and all ones for the others. */
INLINE void list_accepted(u32 index, record_layout layout, dart_job job, GLOBAL const i64 *pending,
                          GLOBAL const node_origin *origins, GLOBAL const u32 *verdicts,
                          GLOBAL u64 *priorities) {
    bool is_listed = LATEST(verdicts)[index] == ACCEPTED &&
                     class_of_node(layout, &job, pending, index) == job.class_index;
    priorities[index] = is_listed ? origins[index].priority : ~(u64)0;
}
ITEM_KERNEL(list_accepted, dart_job, 4)

/* Rejects those of them beyond the job's limit. */
INLINE void reject_surplus(u32 index, record_layout layout, dart_job job,
                           GLOBAL const u64 *priorities, GLOBAL u32 *verdicts) {
    (void)layout;
    if (priorities[index] > job.limit && priorities[index] != ~(u64)0)
        LATEST(verdicts)[index] = REJECTED;
}
ITEM_KERNEL(reject_surplus, dart_job, 2)

/* Marks the samples that an accepted dart displaces. */
INLINE void doom_samples(u32 index, record_layout layout, dart_job job, GLOBAL const u32 *radii,
                         GLOBAL const i64 *pending, GLOBAL const u32 *verdicts, GLOBAL i64 *samples,
                         GLOBAL u32 *table, GLOBAL node_origin *origins, GLOBAL dart_tally *tally) {
    if (LATEST(verdicts)[index] != ACCEPTED)
        return;
    grid cells = {
        samples, table, job.sample_slots, {tally->sample_levels[0], tally->sample_levels[1]}};
    dart own = read_dart(layout, &job, radii, NODE(pending, index));
    search state = {origins, 0, tally->removed, 0, false, false, false, {0}, 0, 0};
    search_grid(layout, &job, radii, &cells, DOOM_ALL, &own, &state);
}
ITEM_KERNEL(doom_samples, dart_job, 7)

INLINE void remove_doomed(u32 index, record_layout layout, dart_job job, GLOBAL i64 *samples,
                          GLOBAL const node_origin *origins) {
    (void)job;
    if (origins[index].round & DOOMED)
        LINKS(NODE(samples, index))->identity = REMOVED;
}
ITEM_KERNEL(remove_doomed, dart_job, 2)

/* Adds the accepted darts to the samples. With `counting`, it moves the samples that are left to a
 * larger grid instead. `known_levels` spares an atomic for each node. */
INLINE void add_samples(u32 run, record_layout layout, dart_job job, GLOBAL const u32 *radii,
                        GLOBAL const i64 *from, GLOBAL const node_origin *from_origins,
                        GLOBAL const u32 *verdicts, GLOBAL i64 *samples, GLOBAL u32 *table,
                        GLOBAL node_origin *origins, GLOBAL dart_tally *tally) {
    u64 wanted = 0;
    EACH_IN_RUN (index, run) {
        bool is_wanted = job.counting ? LINKS(NODE(from, index))->identity != REMOVED
                                      : LATEST(verdicts)[index] == ACCEPTED;
        wanted |= (u64)is_wanted << index % RUN_DARTS;
    }
    if (!wanted)
        return;
    u32 place = ATOMIC_ADD(&tally->samples, count_ones(wanted));
    grid cells = {samples, table, job.sample_slots, {job.known_levels[0], job.known_levels[1]}};
    EACH_IN_RUN (index, run) {
        if (!(wanted >> index % RUN_DARTS & 1))
            continue;
        dart own = read_dart(layout, &job, radii, NODE(from, index));
        write_dart(layout, &own, NODE(samples, place));
        origins[place] = from_origins[index];
        link_node(layout, &job, &cells, tally->sample_levels, place++, &own);
    }
}
ITEM_KERNEL(add_samples, dart_job, 8)
