/* Throwing one class's darts of a round on a GPU. A work-group finds the patches of a few items,
 * and then each of their darts has a work-item. */
#include "kernels/core/crew.h"
#include "kernels/methods/poisson/shortcuts.h"
#include "kernels/methods/poisson/source.h"

enum { MOST_GROUP_PATCHES = 7 };

/* As many items as leave the group few darts for a second turn. */
INLINE u32 count_group_patches(const dart_job *job) {
    u32 fitting = USUAL_GROUP / 8 * 7 / job->item_darts;
    return job->every_row ? 1 : MAX(MIN(fitting, (u32)MOST_GROUP_PATCHES), 1);
}

#if GPU_SHAPE
typedef struct throw_room {
    patch patches[MOST_GROUP_PATCHES];
    u32 counts[MOST_GROUP_PATCHES];
    /* These are parked here, since the search needs the registers. */
    node_origin origins[USUAL_GROUP];
    i64 positions[MAX_AXES][USUAL_GROUP];
} throw_room;

INLINE void throw_abreast(u32 group, record_layout layout, dart_job job, SHARED throw_room *room,
                          GLOBAL const u64 *cumulative, GLOBAL const u32 *corners,
                          GLOBAL const u32 *scales, GLOBAL const i64 *places,
                          GLOBAL const u32 *radii, GLOBAL i64 *samples, GLOBAL u32 *sample_table,
                          GLOBAL const u32 *hints, GLOBAL i64 *pending, GLOBAL node_origin *origins,
                          GLOBAL dart_tally *tally) {
    domain_arrays space = arrays_of(&job, cumulative, corners, scales, places);
    u32 first_item = group * count_group_patches(&job);
    u32 patches = MIN(count_group_patches(&job), job.items - first_item);
    EACH_IN_CREW (place, 0, patches) {
        room->patches[place] = find_patch(layout, &job, &space, first_item + place);
        room->counts[place] = darts_of_item(&job, first_item + place);
    }
    CREW_WAIT();
    for (u32 number = CREW_PLACE;; number += CREW_SIZE) {
        u32 place = 0, index = number;
        while (place < patches && index >= room->counts[place])
            index -= room->counts[place++];
        if (place == patches)
            return;
        if (job.every_row && !is_row_due(&job, first_item * ITEM_ROWS + index))
            continue;
        dart own;
        node_origin origin;
        patch own_patch = room->patches[place];
        if (!make_dart(layout, &job, &space, radii, &own_patch, first_item + place, index, &own,
                       &origin) ||
            (job.hint_slots && is_hinted(layout, &job, own.position, hints, samples)))
            continue;
        room->origins[CREW_PLACE] = origin;
        EACH_AXIS (axis)
            room->positions[axis][CREW_PLACE] = own.position[axis];
        grid cells = {samples,
                      sample_table,
                      job.sample_slots,
                      {tally->sample_levels[0], tally->sample_levels[1]}};
        search state = {0, 0, 0, 0, false, false, false, {0}, 0, 0};
        search_grid(layout, &job, radii, &cells, FIND_OBSTACLE, &own, &state);
        if (!state.replaced) /* as with `opposed`, in one register less */
            atomic_inc(tally->unopposed + job.class_index);
        if (state.blocked)
            continue;
        EACH_AXIS (axis)
            own.position[axis] = room->positions[axis][CREW_PLACE];
        add_pending(layout, &job, &own, room->origins[CREW_PLACE], pending, origins, tally);
    }
}
#endif
GROUP_KERNEL(throw_abreast, dart_job, throw_room, USUAL_GROUP, 11)
