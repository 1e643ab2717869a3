/* Puts a bucket's records in order: along a line that fills space, or stratum by stratum.
 *
 * Both are trees of tasks. Each sorts a run of records into bins, stably, and leaves smaller tasks
 * that do not overlap or that must come first. So the result depends only on the order at the
 * start.
 */
#include "kernels/buckets/sort.h"
#include "kernels/core/crew_box.h"

/* A task that is a number below these sorts along that axis. */
enum { ORDER_CELLS = 8, CUT_SLABS };

/* A bin with more records than the first is sorted in its turn. */
enum { CELL_RECORDS = 8, MOST_SLABS = 8 };

typedef struct task {
    u32 first, end, kind;
} task;

typedef struct arrange_job {
    piece_job piece;
    u32 kind; /* of the first task: ORDER_CELLS or CUT_SLABS */
    u32 unused;
} arrange_job;

typedef struct arrange_room {
    sorter bins;
    crew_box bounds;
    u32 waiting;
    u8 spread[MAX_AXES][MOST_BINS]; /* what a cell's place along an axis adds to its bin */
} arrange_room;

/* Even bins along one word of the records. */
typedef struct ruler {
    u32 low;
    u64 scale;
} ruler;

INLINE ruler ruler_over(u32 low, u32 high, u32 bins) {
    ruler made = {low, ((u64)bins << 32) / ((u64)(high - low) + 1)};
    return made;
}

INLINE u32 bin_on(ruler along, u32 value) {
    return (u32)((value - along.low) * along.scale >> 32);
}

/* The place of a byte in Gray's code. It distributes over exclusive or. */
INLINE u8 gray_rank(u32 code) {
    code ^= code >> 1;
    code ^= code >> 2;
    return (u8)(code ^ code >> 4);
}

/* Halves the longest side of the cells `bits` times, and each halving is a bit of a cell's code.
 * Cells come in Gray's order of those, in which the line jumps less than in Morton's. */
INLINE void plan_cells(record_layout layout, SHARED arrange_room *room, box bounds, u32 bits,
                       ruler *rulers) {
    box cell = bounds;
    u32 masks[MAX_AXES] = {0};
    UNROLL
    for (u32 bit = 0; bit < BIN_BITS; bit++) {
        u32 longest = longest_axis(layout, &cell), flag = (1U << bits >> 1) >> bit;
        EACH_AXIS (axis) {
            u32 is_halved = axis == longest;
            masks[axis] |= is_halved * flag;
            cell.high[axis] = cell.low[axis] + ((cell.high[axis] - cell.low[axis]) >> is_halved);
        }
    }
    EACH_AXIS (axis) {
        u32 cells = 1U << count_ones(masks[axis]);
        rulers[axis] = ruler_over(bounds.low[axis], bounds.high[axis], cells);
        for (u32 index = 0, spread = 0; CREW_LEADS && index < cells; index++) {
            room->spread[axis][index] = gray_rank(spread);
            spread = (spread - masks[axis]) & masks[axis];
        }
    }
}

INLINE u32 cell_of(record_layout layout, SHARED const arrange_room *room, const ruler *rulers,
                   GLOBAL const u32 *stored) {
    u32 bin = 0, record[MAX_RECORD_WORDS];
    load_record(layout, stored, record);
    EACH_AXIS (axis)
        bin ^= room->spread[axis][bin_on(rulers[axis], record[axis])];
    return bin;
}

/* As many slabs across the longest side as there would be if the `units` were cubes. */
INLINE u32 count_slabs(record_layout layout, box bounds, u32 length, u32 units) {
    float unit = reciprocal((float)length + 1.0F);
    u32 slabs = 2;
    UNROLL
    for (u32 more = 3; more <= MOST_SLABS; more++) {
        float cubes = 1.0F, across = ((float)more - 0.5F) * unit;
        EACH_AXIS (axis)
            cubes *= MAX((float)(bounds.high[axis] - bounds.low[axis]) * across, 1.0F);
        slabs += length && cubes < (float)units;
    }
    return slabs;
}

INLINE void add_task(SHARED arrange_room *room, GLOBAL task *tasks, u32 first, u32 end, u32 kind) {
    task added = {first, end, kind};
    tasks[CREW_NEXT(&room->waiting)] = added;
}

/* The slabs are equally thick, as far as whole groups allow, or within a group whole strata. Equal
 * counts would give needles that reach from a cluster's core far out. Where a crowded bin lies
 * across a cut, it is first sorted further. */
INLINE void add_slabs(record_layout layout, SHARED arrange_room *room, GLOBAL task *tasks, task own,
                      box bounds, u32 axis, u32 length, u32 bins, u32 width) {
    SHARED const u32 *ends = room->bins.ends;
    u32 count = own.end - own.first;
    u32 unit = count > GROUP_STRATA * width ? GROUP_STRATA * width : width;
    u32 units = (count + unit - 1) / unit, cuts[MOST_SLABS + 1], made = 0;
    u32 slabs = units > 2 ? count_slabs(layout, bounds, length, units) : 2;
    cuts[0] = own.first;
    for (u32 slab = 1; slab <= slabs; slab++) {
        u32 below = length ? ends[MAX(bins * slab / slabs, 1) - 1] - own.first : count / 2;
        u32 whole = MAX(MIN((below + unit / 2) / unit, units - 1), 1);
        u32 cut = slab < slabs ? own.first + whole * unit : own.end;
        if (cut - cuts[made] > width)
            add_task(room, tasks, cuts[made], cut, CUT_SLABS);
        made += cut > cuts[made];
        cuts[made] = cut;
    }
    for (u32 slab = 1, done = own.first; length && slab < made; slab++) {
        u32 bin = 0;
        for (u32 step = bins / 2; step; step /= 2)
            bin += ends[bin + step - 1] <= cuts[slab] ? step : 0;
        u32 first = bin ? ends[bin - 1] : own.first;
        if (first >= done && first < cuts[slab] && ends[bin] - first > MAX(unit / 4, 3)) {
            add_task(room, tasks, first, ends[bin], axis);
            done = ends[bin];
        }
    }
}

INLINE void add_crowded_bins(SHARED arrange_room *room, GLOBAL task *tasks, task own, u32 bins) {
    EACH_IN_CREW (bin, 0, bins) {
        u32 first = bin ? room->bins.ends[bin - 1] : own.first, end = room->bins.ends[bin];
        if (end - first > CELL_RECORDS)
            add_task(room, tasks, first, end, own.kind);
    }
}

INLINE void do_task(record_layout layout, SHARED arrange_room *room, task own, u32 width,
                    GLOBAL u32 *records, GLOBAL u32 *spare, GLOBAL u8 *bin_of, GLOBAL task *tasks) {
    bool has_cells = own.kind == ORDER_CELLS;
    box bounds = bound_together(layout, &room->bounds, records, own.first, own.end);
    u32 word = own.kind < ORDER_CELLS ? own.kind : longest_axis(layout, &bounds);
    u32 low = word_among(bounds.low, layout.dimensions, word);
    u32 high = word_among(bounds.high, layout.dimensions, word);
    u32 bits = MIN(ceiling_log2(own.end - own.first), (u32)BIN_BITS), bins = 1U << bits;
    ruler along = {0, 0}, rulers[MAX_AXES];
    if (has_cells)
        plan_cells(layout, room, bounds, bits, rulers);
    else
        along = ruler_over(low, high, bins);
    EACH_IN_CREW (bin, 0, bins)
        room->bins.ends[bin] = 0;
    CREW_WAIT();

    if (CREW_LEADS)
        room->waiting--;
    u32 cells_end = has_cells ? own.end : 0, slabs_end = own.end - cells_end;
    UNROLL_4
    EACH_IN_CREW (index, own.first, cells_end) {
        u32 bin = cell_of(layout, room, rulers, RECORD(records, index));
        bin_of[index] = (u8)bin;
        CREW_NEXT(room->bins.ends + bin);
    }
    UNROLL_4
    EACH_IN_CREW (index, own.first, slabs_end) {
        u32 bin = bin_on(along, word_of_record(layout, RECORD(records, index), word));
        bin_of[index] = (u8)bin;
        CREW_NEXT(room->bins.ends + bin);
    }
    CREW_WAIT();
    sort_into_bins(layout, &room->bins, bins, bin_of, own.first, own.end, records, spare);

    if (own.kind == CUT_SLABS && CREW_LEADS)
        add_slabs(layout, room, tasks, own, bounds, word, high - low, bins, width);
    else if (own.kind != CUT_SLABS && low < high)
        add_crowded_bins(room, tasks, own, bins);
    CREW_WAIT();
}

INLINE void arrange_bucket(record_layout layout, arrange_job job, SHARED arrange_room *room,
                           bucket own, GLOBAL u32 *records, GLOBAL u32 *scratch) {
    record_run run = records_of(job.piece, own);
    GLOBAL u32 *bin_of = RECORD(scratch, run.count);
    GLOBAL task *tasks = (GLOBAL task *)(bin_of + run.count / 4 + 1);
    if (CREW_LEADS) {
        room->waiting = 0;
        if (own.strata && run.count > (job.kind == CUT_SLABS ? job.piece.width : 1))
            add_task(room, tasks, 0, run.count, job.kind);
    }
    CREW_WAIT();
    while (room->waiting)
        do_task(layout, room, tasks[room->waiting - 1], job.piece.width, RECORD(records, run.first),
                scratch, (GLOBAL u8 *)bin_of, tasks);
}

/* On a GPU an item is a bucket. On a CPU it takes one bucket after another from `taken`, so that
 * its scratch memory stays in the cache. */
INLINE void arrange_buckets(u32 item, record_layout layout, arrange_job job,
                            SHARED arrange_room *room, GLOBAL const bucket *buckets,
                            GLOBAL u32 *records, GLOBAL u32 *scratch, GLOBAL u32 *taken) {
#if GPU_SHAPE
    u32 before = records_of(job.piece, buckets[item]).first - records_of(job.piece, *buckets).first;
    arrange_bucket(layout, job, room, buckets[item], records,
                   scratch + scratch_words(layout, before, item));
#else
    scratch += item * scratch_words(layout, job.piece.largest, 1);
    for (u32 next = ATOMIC_ADD(taken, 1); next < job.piece.buckets; next = ATOMIC_ADD(taken, 1))
        arrange_bucket(layout, job, room, buckets[next], records, scratch);
#endif
}
CREW_KERNEL(arrange_buckets, arrange_job, arrange_room, 4)
