/* Classic void-and-cluster: adding a batch of samples to the sample density, or lifting one.
 *
 * Each entry marks the cells that it reaches. Every block of those then gathers from the entries,
 * so that no two items write one density, and finds its own extremes. */
#include "kernels/methods/sample/classic/classic.h"
#include "kernels/methods/sample/classic/triangle.h"

#define CLASSIC_BUFFERS                                                            \
    GLOBAL u32 *words, GLOBAL const u32 *boxes, GLOBAL extreme *extremes,          \
        GLOBAL batch_entry *batch, GLOBAL classic_state *state, GLOBAL u32 *masks, \
        GLOBAL u32 *touched
#define CLASSIC_ARGUMENTS words, boxes, extremes, batch, state, masks, touched
/* Not every kernel uses every buffer. */
#define USE_CLASSIC_BUFFERS                                                                        \
    (void)layout, (void)words, (void)boxes, (void)extremes, (void)batch, (void)state, (void)masks, \
        (void)touched

/* A cell's first word says whether it is among the touched ones. */
#define CELL_MASK(masks, cell) ((masks) + (size_t)(cell) * (1 + job.mask_words))

INLINE ball entry_ball(record_layout layout, classic_job job, GLOBAL const batch_entry *entry) {
    ball around = {{0}, job.inverse_radius2};
    EACH_AXIS (axis)
        around.centre[axis] = entry->centre[axis];
    return around;
}

/* The first lane with the key's tag; spare lanes only repeat one. */
INLINE u32 find_lane(record_layout layout, GLOBAL const u32 *block, u64 key) {
    u32 lane = 0;
    while (lane + 1 < BLOCK_POINTS && BLOCK_TAGS(block)[lane] != (u32)key)
        lane++;
    return lane;
}

/* Completes an entry of which only the place is set. */
INLINE void prepare_entry(u32 index, record_layout layout, classic_job job, CLASSIC_BUFFERS) {
    USE_CLASSIC_BUFFERS;
    GLOBAL batch_entry *entry = batch + index;
    GLOBAL const u32 *block = BLOCK(words, job.tree, entry->place.block);
    u32 lane = find_lane(layout, block, entry->place.key);
    EACH_AXIS (axis)
        entry->centre[axis] = block[axis * BLOCK_POINTS + lane];
    entry->blocked = entry->density_low = entry->density_high = 0;
}
ITEM_KERNEL(prepare_entry, classic_job, 7)

/* The entries are the best voids of the best cells, in order. One that reaches an earlier cell must
 * wait, since a point there may be filled first and raise its density. */
INLINE void test_pair(u32 index, record_layout layout, classic_job job, CLASSIC_BUFFERS) {
    USE_CLASSIC_BUFFERS;
    index_pair pair = decode_pair(index);
    ball around = entry_ball(layout, job, batch + pair.row);
    if (ball_reaches(layout, &around, CELL_BOX(boxes, job.tree, batch[pair.column].place.cell)))
        ATOMIC_OR(&batch[pair.row].blocked, 1U);
}
ITEM_KERNEL(test_pair, classic_job, 7)

/* Also makes a free point a sample, of no particular rank. */
INLINE void mark_cells(u32 index, record_layout layout, classic_job job, CLASSIC_BUFFERS) {
    USE_CLASSIC_BUFFERS;
    if (batch[index].blocked || state->finished)
        return;
    GLOBAL u32 *block = BLOCK(words, job.tree, batch[index].place.block);
    GLOBAL u32 *rank =
        BLOCK_CHANNEL(block, RANK_CHANNEL) + find_lane(layout, block, batch[index].place.key);
    *rank = job.lifting ? RANK_FREE : MIN(*rank, RANK_SPARE - 1);
    ball around = entry_ball(layout, job, batch + index);
    EACH_CELL_IN_REACH (node, job.tree, boxes, &around) {
        u32 cell = node - (1U << job.tree.depth);
        ATOMIC_OR(CELL_MASK(masks, cell) + 1 + index / 32, 1U << index % 32);
        if (!ATOMIC_OR(CELL_MASK(masks, cell), 1U))
            touched[ATOMIC_ADD(&state->touched[job.turn], 1U)] = cell;
    }
}
ITEM_KERNEL(mark_cells, classic_job, 7)

/* Terms are at most SAMPLE_MASS, so a block's sum fits. */
INLINE void weigh_block(record_layout layout, const ball *around, GLOBAL const u32 *block,
                        GLOBAL batch_entry *entry) {
    u32 sum = 0;
    for (size_t lane = 0; lane < BLOCK_POINTS; lane++)
        sum += (u32)(i32)(ball_weight(layout, around, block, lane) *
                          float_from_bits(BLOCK_CHANNEL(block, MASS_CHANNEL)[lane]));
    if (sum && ATOMIC_ADD(&entry->density_low, sum) > ~sum)
        ATOMIC_ADD(&entry->density_high, 1U);
}

INLINE void splat_block(record_layout layout, classic_job job, const ball *around,
                        GLOBAL u32 *block, GLOBAL const batch_entry *entry) {
    u64 density = (u64)entry->density_high << 32 | entry->density_low;
    u64 share = job.numerator / MAX(density, 1);
    float amount = (float)(i32)MIN(share, (u64)MAX_AMOUNT);
    u32 flip = job.lifting ? ~0U : 0, terms[BLOCK_POINTS];
    u32 own_tag = (u32)entry->place.key, own_mask = job.others_only ? 0 : ~0U;
    for (size_t lane = 0; lane < BLOCK_POINTS; lane++)
        terms[lane] = (u32)(i32)(ball_weight(layout, around, block, lane) * amount) &
                      (BLOCK_TAGS(block)[lane] == own_tag ? own_mask : ~0U);
    GLOBAL u32 *densities = BLOCK_CHANNEL(block, DENSITY_CHANNEL);
    for (size_t lane = 0; lane < BLOCK_POINTS; lane++) {
        u32 before = densities[lane] ^ flip; /* subtracting is adding to the complement */
        densities[lane] = (before + MIN(terms[lane], ~before)) ^ flip;
    }
}

/* Among the points whose rank is from `least_rank` to `last_rank`. */
INLINE u64 least_key(record_layout layout, GLOBAL const u32 *block, u32 flip, u32 least_rank,
                     u32 last_rank) {
    u64 best = NO_KEY;
    for (size_t lane = 0; lane < BLOCK_POINTS; lane++) {
        u32 rank = BLOCK_CHANNEL(block, RANK_CHANNEL)[lane];
        u32 density = MIN(BLOCK_CHANNEL(block, DENSITY_CHANNEL)[lane] ^ flip, ~1U);
        u64 key = (u64)density << 32 | BLOCK_TAGS(block)[lane];
        key |= rank - least_rank <= last_rank - least_rank ? 0 : NO_KEY;
        best = MIN(best, key);
    }
    return best;
}

INLINE void find_block_extremes(record_layout layout, classic_job job, GLOBAL const u32 *block,
                                GLOBAL extreme *found) {
    found[LARGEST_VOID].key = least_key(layout, block, 0, RANK_FREE, RANK_FREE);
    found[TIGHTEST_CLUSTER].key =
        job.swapping ? least_key(layout, block, ~0U, job.pinned, RANK_SPARE - 1) : NO_KEY;
}

/* Visits a worker's share of the blocks of the touched cells, with each entry that reaches them. */
INLINE void visit_blocks(u32 worker, record_layout layout, classic_job job, bool splatting,
                         CLASSIC_BUFFERS) {
    u32 most = ((job.tree.blocks - 1) >> job.tree.depth) + 1,
        total = state->touched[job.turn] * most;
    u32 share = (total + job.workers - 1) / job.workers, end = MIN((worker + 1) * share, total);
    for (u32 task = worker * share; task < end; task++) {
        u32 cell = touched[task / most], index = cell_first_block(job.tree, cell) + task % most;
        if (index >= cell_first_block(job.tree, cell + 1))
            continue;
        GLOBAL u32 *block = BLOCK(words, job.tree, index);
        bool reached = false;
        for (u32 word = 0; word < job.mask_words; word++) {
            for (u32 bits = CELL_MASK(masks, cell)[1 + word]; bits; bits &= bits - 1) {
                GLOBAL batch_entry *entry = batch + 32 * word + trailing_zeros(bits);
                ball around = entry_ball(layout, job, entry);
                if (!ball_reaches(layout, &around, BLOCK_BOX(boxes, job.tree, index)))
                    continue;
                reached = true;
                if (splatting)
                    splat_block(layout, job, &around, block, entry);
                else
                    weigh_block(layout, &around, block, entry);
            }
        }
        if (splatting && reached)
            find_block_extremes(layout, job, block, BLOCK_EXTREMES(extremes, job.tree, index));
    }
}

/* Sums rho at each entry. */
INLINE void weigh_entries(u32 worker, record_layout layout, classic_job job, CLASSIC_BUFFERS) {
    visit_blocks(worker, layout, job, false, CLASSIC_ARGUMENTS);
}
ITEM_KERNEL(weigh_entries, classic_job, 7)

INLINE void splat_entries(u32 worker, record_layout layout, classic_job job, CLASSIC_BUFFERS) {
    visit_blocks(worker, layout, job, true, CLASSIC_ARGUMENTS);
}
ITEM_KERNEL(splat_entries, classic_job, 7)

INLINE void find_cell_extremes(classic_job job, u32 cell, GLOBAL extreme *extremes) {
    u32 first = cell_first_block(job.tree, cell), end = cell_first_block(job.tree, cell + 1);
    for (u32 kind = 0; kind < EXTREME_KINDS; kind++) {
        extreme best = {NO_KEY, first, cell};
        for (u32 block = first; block < end; block++) {
            u64 key = BLOCK_EXTREMES(extremes, job.tree, block)[kind].key;
            best.block = key < best.key ? block : best.block;
            best.key = MIN(key, best.key);
        }
        NODE_EXTREMES(extremes, (1U << job.tree.depth) + cell)[kind] = best;
    }
}

/* Also clears the marks for the next batch. */
INLINE void reduce_cells(u32 worker, record_layout layout, classic_job job, CLASSIC_BUFFERS) {
    USE_CLASSIC_BUFFERS;
    for (u32 task = worker; task < state->touched[job.turn]; task += job.workers) {
        find_cell_extremes(job, touched[task], extremes);
        for (u32 word = 0; word <= job.mask_words; word++)
            CELL_MASK(masks, touched[task])[word] = 0;
    }
    if (worker == 0)
        state->touched[job.turn ^ 1] = 0;
}
ITEM_KERNEL(reduce_cells, classic_job, 7)

/* Finds the first extremes, and lists the places of the given samples by rank. */
INLINE void survey_cell(u32 cell, record_layout layout, classic_job job, GLOBAL const u32 *words,
                        GLOBAL extreme *extremes, GLOBAL extreme *places) {
    for (u32 index = cell_first_block(job.tree, cell); index < cell_first_block(job.tree, cell + 1);
         index++) {
        GLOBAL const u32 *block = BLOCK(words, job.tree, index);
        find_block_extremes(layout, job, block, BLOCK_EXTREMES(extremes, job.tree, index));
        for (u32 lane = 0; lane < BLOCK_POINTS; lane++) {
            u32 rank = BLOCK_CHANNEL(block, RANK_CHANNEL)[lane];
            extreme place = {BLOCK_TAGS(block)[lane], index, cell};
            if (rank < job.count)
                places[rank] = place;
        }
    }
    find_cell_extremes(job, cell, extremes);
}
ITEM_KERNEL(survey_cell, classic_job, 3)
