/* One pass of a stable radix sort of items by their keys. A work-group takes a chunk, and sorts a
 * tile of it at a time in local memory, so that it writes whole runs. */
#include "kernels/core/arithmetic.h"
#include "kernels/core/crew_sums.h"

enum { DIGIT_BITS = 6, DIGITS = 1 << DIGIT_BITS, TILE_ITEMS_EACH = 2, KEEP_KEYS = 0xff };

typedef struct sort_job {
    u32 count, words; /* of the items; and of each, up to those of a record */
    u32 chunk, chunks;
    u32 shift, mask; /* of the digit */
    u32 next_key;    /* the item's word that becomes its key, or KEEP_KEYS */
} sort_job;

/* A tile costs a pass over the digits, so even a small group takes as many items. */
INLINE u32 tile_items(u32 group_size) {
    return MAX(TILE_ITEMS_EACH * group_size, (u32)DIGITS);
}

#if GPU_SHAPE
enum { MOST_TILE_ITEMS = TILE_ITEMS_EACH * USUAL_GROUP, TILE_MASKS = MOST_TILE_ITEMS / 32 };

typedef struct counting_room {
    u32 counts[DIGITS];
} counting_room;

INLINE u32 digit_of(sort_job job, u32 key) {
    return key >> job.shift & job.mask;
}

INLINE u32 chunk_end(sort_job job, u32 chunk) {
    return chunk * job.chunk + MIN(job.chunk, job.count - chunk * job.chunk);
}

INLINE void count_digits(u32 chunk, record_layout layout, sort_job job, SHARED counting_room *room,
                         GLOBAL const u32 *keys, GLOBAL u32 *counts) {
    EACH_IN_CREW (digit, 0, DIGITS)
        room->counts[digit] = 0;
    CREW_WAIT();
    EACH_IN_CREW (index, chunk * job.chunk, chunk_end(job, chunk))
        atomic_inc(room->counts + digit_of(job, keys[index]));
    CREW_WAIT();
    EACH_IN_CREW (digit, 0, DIGITS)
        counts[chunk * DIGITS + digit] = room->counts[digit];
}

typedef struct sort_room {
    u32 next[DIGITS];                   /* each digit's next free place in the output */
    u32 counts[DIGITS], firsts[DIGITS]; /* in the tile */
    u32 holders[TILE_MASKS][DIGITS];    /* a bit for each of the tile's items that has the digit */
    u16 before[TILE_MASKS][DIGITS], order[MOST_TILE_ITEMS];
    u32 keys[MOST_TILE_ITEMS], words[MOST_TILE_ITEMS * MAX_RECORD_WORDS];
    scan_room scan;
} sort_room;

INLINE void find_first_places(sort_job job, SHARED sort_room *room, u32 chunk,
                              GLOBAL const u32 *counts) {
    EACH_IN_CREW (digit, 0, DIGITS)
        room->counts[digit] = room->next[digit] = 0;
    CREW_WAIT();
    EACH_IN_CREW (entry, 0, job.chunks * DIGITS) {
        u32 count = counts[entry];
        atomic_add(room->counts + entry % DIGITS, count);
        atomic_add(room->next + entry % DIGITS, entry / DIGITS < chunk ? count : 0);
    }
    CREW_WAIT();
    crew_scan(&room->scan, room->counts, DIGITS, 0, room->firsts);
    EACH_IN_CREW (digit, 0, DIGITS)
        room->next[digit] += room->firsts[digit];
}

/* Fills `order` from the tile's keys. */
INLINE void order_tile(sort_job job, SHARED sort_room *room, u32 count) {
    u32 masks = (count + 31) / 32;
    EACH_IN_CREW (entry, 0, masks * DIGITS)
        room->holders[entry / DIGITS][entry % DIGITS] = 0;
    CREW_WAIT();
    EACH_IN_CREW (index, 0, count)
        atomic_or(room->holders[index / 32] + digit_of(job, room->keys[index]), 1U << index % 32);
    CREW_WAIT();
    EACH_IN_CREW (digit, 0, DIGITS) {
        u32 sum = 0;
        for (u32 mask = 0; mask < masks; mask++) {
            room->before[mask][digit] = (u16)sum;
            sum += count_ones(room->holders[mask][digit]);
        }
        room->counts[digit] = sum;
    }
    CREW_WAIT();
    crew_scan(&room->scan, room->counts, DIGITS, 0, room->firsts);
    EACH_IN_CREW (index, 0, count) {
        u32 digit = digit_of(job, room->keys[index]);
        u32 earlier = count_ones(room->holders[index / 32][digit] & ((1U << index % 32) - 1));
        room->order[room->firsts[digit] + room->before[index / 32][digit] + earlier] = (u16)index;
    }
    CREW_WAIT();
}

INLINE size_t place_of_rank(sort_job job, SHARED const sort_room *room, u32 rank) {
    u32 digit = digit_of(job, room->keys[room->order[rank]]);
    return room->next[digit] + rank - room->firsts[digit];
}

INLINE void scatter_digits(u32 chunk, record_layout layout, sort_job job, SHARED sort_room *room,
                           GLOBAL const u32 *counts, GLOBAL const u32 *keys,
                           GLOBAL const u32 *items, GLOBAL u32 *sorted_keys, GLOBAL u32 *sorted) {
    find_first_places(job, room, chunk, counts);
    u32 end = chunk_end(job, chunk), tile = tile_items(CREW_SIZE);
    for (u32 first = chunk * job.chunk; first < end; first += tile) {
        u32 count = MIN(tile, end - first);
        EACH_IN_CREW (index, 0, count)
            room->keys[index] = keys[first + index];
        EACH_IN_CREW (word, 0, count * job.words)
            room->words[word] = items[(size_t)first * job.words + word];
        order_tile(job, room, count);
        EACH_IN_CREW (rank, 0, count) {
            u32 index = room->order[rank];
            sorted_keys[place_of_rank(job, room, rank)] =
                job.next_key == KEEP_KEYS ? room->keys[index]
                                          : room->words[index * job.words + job.next_key];
        }
        EACH_IN_CREW (entry, 0, count * job.words) {
            u32 rank = entry / job.words, word = entry - rank * job.words;
            sorted[place_of_rank(job, room, rank) * job.words + word] =
                room->words[room->order[rank] * job.words + word];
        }
        CREW_WAIT();
        EACH_IN_CREW (digit, 0, DIGITS)
            room->next[digit] += room->counts[digit];
    }
}
#endif
GROUP_KERNEL(count_digits, sort_job, counting_room, USUAL_GROUP, 2)
GROUP_KERNEL(scatter_digits, sort_job, sort_room, USUAL_GROUP, 5)
