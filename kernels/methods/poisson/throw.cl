/* Throwing one class's darts of a round on a processor. Those that no sample blocks become pending.
 */
#include "kernels/methods/poisson/shortcuts.h"
#include "kernels/methods/poisson/source.h"

#if !GPU_SHAPE
/* Late in the filling of a box, a handful of samples cover a whole tile. So each one that blocks a
 * dart strikes out, as vectors, the item's other darts that it surely blocks too. */
typedef struct tile_darts {
    float offsets[MAX_AXES][ITEM_ROWS]; /* from the tile's corner */
} tile_darts;

INLINE void list_tile_darts(record_layout layout, const patch *own_patch, u32 count,
                            tile_darts *all) {
    EACH_AXIS (axis) {
        float unit = (float)own_patch->length[axis] * 0x1p-31F;
        for (u32 index = 0; index < (count + 31) / 32 * 32; index++)
            all->offsets[axis][index] =
                (float)(i32)(random32(own_patch->streams[axis], index) >> 1) * unit;
    }
}

INLINE void strike_out(record_layout layout, const tile_darts *all, const float *obstacle,
                       float radius2, u32 first, u32 count, u32 *due) {
    for (size_t word = first / 32; 32 * word < count; word++) {
        u32 bits = 0;
        for (u32 bit = 0; bit < 32; bit++) {
            float sum = 0.0F;
            EACH_AXIS (axis) {
                float gap = (all->offsets[axis] + 32 * word)[bit] - obstacle[axis];
                sum += gap * gap;
            }
            bits |= (u32)(sum < radius2) << bit;
        }
        due[word] &= ~bits;
    }
}

/* A bit for each of an item's darts: all of them, or the rows whose draw is in this round's range.
 */
INLINE void find_due(const dart_job *job, u32 item, u32 count, u32 *due) {
    for (u32 word = 0; word < ITEM_ROWS / 32; word++) {
        u32 bits = 0, first = item * ITEM_ROWS + 32 * word;
        if (job->every_row && 32 * word < count)
            for (u32 bit = 0; bit < 32; bit++)
                bits |= (u32)is_row_due(job, first + bit) << bit;
        due[word] = job->every_row ? bits : ~0U;
    }
}

INLINE u32 next_due(const u32 *due, u32 index) {
    while (index < ITEM_ROWS && !(due[index / 32] >> index % 32))
        index = index / 32 * 32 + 32;
    return index < ITEM_ROWS ? index + trailing_zeros(due[index / 32] >> index % 32) : index;
}

/* While stirring, a sample of the dart's own class blocks only what is too near to replace it. */
INLINE u32 surely_blocked_within(const dart_job *job, const dart *own, const search *found) {
    bool may_be_replaced = job->stirring && found->kept >= own->radii[OWN_CLASS];
    return may_be_replaced ? least_move(found->kept) : found->kept;
}

INLINE void throw_darts(u32 item, record_layout layout, dart_job job, GLOBAL const u64 *cumulative,
                        GLOBAL const u32 *corners, GLOBAL const u32 *scales,
                        GLOBAL const i64 *places, GLOBAL const u32 *radii, GLOBAL i64 *samples,
                        GLOBAL u32 *sample_table, GLOBAL const u32 *hints, GLOBAL i64 *pending,
                        GLOBAL node_origin *origins, GLOBAL dart_tally *tally) {
    domain_arrays space = arrays_of(&job, cumulative, corners, scales, places);
    grid cells = {samples,
                  sample_table,
                  job.sample_slots,
                  {tally->sample_levels[0], tally->sample_levels[1]}};
    patch own_patch = find_patch(layout, &job, &space, item);
    u32 count = darts_of_item(&job, item);
    bool striking = job.domain == BOX_DOMAIN;
    EACH_AXIS (axis)
        striking &= own_patch.length[axis] < 8 * (u64)job.largest[OWN_CLASS];
    bool remembering = !striking && !job.every_row && (job.classes == 1 || !job.adaptive);
    tile_darts all;
    if (striking)
        list_tile_darts(layout, &own_patch, count, &all);

    u32 due[ITEM_ROWS / 32], unopposed = 0;
    find_due(&job, item, count, due);
    for (u32 word = 0; job.hint_slots && 32 * word < count; word++)
        due[word] = drop_hinted_rows(
            layout, &job,
            places + ((size_t)item * ITEM_ROWS + (size_t)32 * word) * layout.dimensions, hints,
            samples, due[word] & ~0U >> (32 - MIN(count - 32 * word, 32)));
    recent_obstacles recent = {{0}, {{0}}, {0}, 0};
    for (u32 index = next_due(due, 0); index < count; index = next_due(due, index + 1)) {
        dart own;
        node_origin origin;
        if (!make_dart(layout, &job, &space, radii, &own_patch, item, index, &own, &origin))
            continue;
        if (recent.count && recently_blocked(layout, &job, &recent, &own))
            continue;
        search state = {0, 0, 0, 0, false, false, false, {0}, 0, 0};
        search_grid(layout, &job, radii, &cells, FIND_OBSTACLE, &own, &state);
        state.kept = surely_blocked_within(&job, &own, &state);
        if (state.blocked && striking) {
            float obstacle[MAX_AXES], radius2 = 0.999F * (float)state.kept * (float)state.kept;
            EACH_AXIS (axis)
                obstacle[axis] = all.offsets[axis][index] + (float)state.obstacle[axis];
            strike_out(layout, &all, obstacle, radius2, index, count, due);
        }
        if (state.blocked && remembering)
            remember_obstacle(layout, &job, &recent, &own, &state);
        if (state.blocked)
            continue;
        unopposed += !state.opposed;
        add_pending(layout, &job, &own, origin, pending, origins, tally);
    }
    if (unopposed)
        ATOMIC_ADD(tally->unopposed + job.class_index, unopposed);
}
ITEM_KERNEL(throw_darts, dart_job, 11)
#endif
