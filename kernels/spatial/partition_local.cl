/* The last levels of the k-d partition for a GPU. A work-group holds a subtree in local memory, and
 * on each level every record counts those of its node that come before it. */
#include "kernels/core/crew_box.h"
#include "kernels/spatial/split.h"

enum { LOCAL_RECORDS = USUAL_GROUP };

#if GPU_SHAPE
/* The records stay in their slots. What moves is the slot at each place. */
typedef struct subtree_room {
    u32 words[MAX_RECORD_WORDS][LOCAL_RECORDS];
    u64 keys[LOCAL_RECORDS];
    u8 slots[2][LOCAL_RECORDS], nodes[LOCAL_RECORDS]; /* a node counts within its level */
    u32 starts[LOCAL_RECORDS + 1];
    crew_box bounds[LOCAL_RECORDS / 2];
} subtree_room;

INLINE void read_slot_record(record_layout layout, SHARED const subtree_room *room, u32 slot,
                             u32 *record) {
    EACH_WORD (word)
        record[word] = room->words[word][slot];
}

INLINE void find_local_keys(record_layout layout, SHARED subtree_room *room, u32 depth, u32 count) {
    u32 record[MAX_RECORD_WORDS];
    EACH_IN_CREW (node, 0, 1U << depth)
        EACH_AXIS (axis)
            room->bounds[node].corners[0][axis] = room->bounds[node].corners[1][axis] = 0;
    CREW_WAIT();
    EACH_IN_CREW (place, 0, count) {
        read_slot_record(layout, room, room->slots[depth % 2][place], record);
        widen_crew_box(layout, room->bounds + room->nodes[place], record, record);
    }
    CREW_WAIT();
    EACH_IN_CREW (place, 0, count) {
        box bounds = read_crew_box(layout, room->bounds + room->nodes[place]);
        read_slot_record(layout, room, room->slots[depth % 2][place], record);
        room->keys[place] = key_along(layout, record, longest_axis(layout, &bounds));
    }
    CREW_WAIT();
}

INLINE void finish_subtree(u32 root, record_layout layout, subtree_job job,
                           SHARED subtree_room *room, GLOBAL u32 *records, GLOBAL u32 *starts) {
    node_strata all = strata_of_node(job.strata, job.level, root);
    u32 base = starts[all.first], count = starts[all.end] - base, record[MAX_RECORD_WORDS];
    EACH_IN_CREW (slot, 0, count) {
        load_record(layout, RECORD(records, base + slot), record);
        EACH_WORD (word)
            room->words[word][slot] = record[word];
        room->slots[0][slot] = (u8)slot;
        room->nodes[slot] = 0;
    }
    EACH_IN_CREW (side, 0, 2)
        room->starts[side * (all.end - all.first)] = side * count;
    for (u32 depth = 0; depth < job.levels; depth++) {
        find_local_keys(layout, room, depth, count);
        EACH_IN_CREW (place, 0, count) {
            node_strata own =
                strata_of_node(job.strata, job.level + depth, (root << depth) + room->nodes[place]);
            u32 first = room->starts[own.first - all.first],
                end = room->starts[own.end - all.first];
            u32 middle = first + plan_split(job.stream, own, end - first).target, sorted = first;
            u64 key = room->keys[place];
            for (u32 other = first; other < end; other++)
                sorted += room->keys[other] < key;
            room->slots[~depth % 2][sorted] = room->slots[depth % 2][place];
            room->nodes[place] = (u8)(2 * room->nodes[place] + (place >= middle));
            if (place == first && own.end - own.first > 1)
                room->starts[own.middle - all.first] = middle;
        }
    }
    CREW_WAIT();
    EACH_IN_CREW (place, 0, count) {
        read_slot_record(layout, room, room->slots[job.levels % 2][place], record);
        store_record(layout, record, RECORD(records, base + place));
    }
    EACH_IN_CREW (stratum, all.first + 1, all.end)
        starts[stratum] = base + room->starts[stratum - all.first];
}
#endif
GROUP_KERNEL(finish_subtree, subtree_job, subtree_room, USUAL_GROUP, 2)
