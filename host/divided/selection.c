/* All members sum histograms of a node's keys, and step into the bin that holds its pivot, until
 * that is alone. No record moves between them. */
#define SPLIT_COUNT u64
#include "split.h"

#include "core/parallel.h"
#include "divided/selection.h"

enum { BIN_BITS = 8, BINS = 1 << BIN_BITS };

typedef struct search {
    split plan;
    u64 first, end;            /* the member's records that are undecided */
    u64 undecided, their_mass; /* everyone's */
    u32 word, low, high;       /* their keys */
} search;

typedef struct level_task {
    record_layout layout;
    bg_load own;
    const u64 *starts;
    search *searches;
    u64 *maxima; /* for each node: the complement of its low corner, and its high one */
    u64 *sums;   /* for each node: its count and mass, or later those of each bin */
} level_task;

static u32 *record_at(const level_task *task, u64 index) {
    return task->own.records + index * task->own.words;
}

static u32 bin_shift(const search *node) {
    return bit_length((node->high - node->low) >> BIN_BITS);
}

static void survey_nodes(void *shared, uint64_t first, uint64_t end) {
    const level_task *task = shared;
    record_layout layout = task->layout;
    for (uint64_t node = first; node < end; node++) {
        u32 maxima[2][MAX_AXES] = {{0}};
        u64 mass = 0;
        for (u64 index = task->starts[node]; index < task->starts[node + 1]; index++) {
            const u32 *record = record_at(task, index);
            for (u32 axis = 0; axis < layout.dimensions; axis++) {
                maxima[0][axis] = MAX(maxima[0][axis], ~record[axis]);
                maxima[1][axis] = MAX(maxima[1][axis], record[axis]);
            }
            mass += record_mass(layout, record);
        }
        for (u32 word = 0; word < 2 * MAX_AXES; word++)
            task->maxima[2 * MAX_AXES * node + word] = maxima[word / MAX_AXES][word % MAX_AXES];
        task->sums[2 * node] = task->starts[node + 1] - task->starts[node];
        task->sums[2 * node + 1] = mass;
    }
}

static search start_search(const level_task *task, const bg_kd_tree *tree, u32 level, u32 node) {
    const u64 *maxima = task->maxima + 2 * MAX_AXES * (size_t)node,
              *sums = task->sums + 2 * (size_t)node;
    box bounds;
    for (u32 axis = 0; axis < MAX_AXES; axis++) {
        bounds.low[axis] = ~(u32)maxima[axis];
        bounds.high[axis] = (u32)maxima[MAX_AXES + axis];
    }
    u32 axis = longest_axis(task->layout, &bounds);
    return (search){
        plan_split(tree->stream, strata_of_node(tree->strata, level, node), sums[0], sums[1]),
        task->starts[node],
        task->starts[node + 1],
        sums[0],
        sums[1],
        axis,
        bounds.low[axis],
        bounds.high[axis]};
}

/* The tag breaks a tie of coordinates, and the row's high word one of tags. */
static void count_nodes(void *shared, uint64_t first, uint64_t end) {
    const level_task *task = shared;
    for (search *node = task->searches + first; node < task->searches + end; node++) {
        u64 *bins = task->sums + 2 * BINS * (node - task->searches);
        memset(bins, 0, 2 * BINS * sizeof *bins);
        if (node->undecided == 1)
            continue;
        if (node->low == node->high) {
            node->word = node->word < task->layout.dimensions ? task->layout.dimensions
                                                              : task->own.words - 1;
            node->low = 0;
            node->high = ~0U;
        }
        const search own = *node;
        const u32 shift = bin_shift(node), words = task->own.words,
                  *last = record_at(task, own.end);
        for (const u32 *record = record_at(task, own.first); record < last; record += words) {
            u64 *bin = bins + 2 * (size_t)((record[own.word] - own.low) >> shift);
            bin[0]++;
            bin[1] += record_mass(task->layout, record);
        }
    }
}

INLINE void swap_words(u32 *a, u32 *b, u32 words) {
    u32 from_a[MAX_RECORD_WORDS + 1], from_b[MAX_RECORD_WORDS + 1];
    memcpy(from_a, a, words * sizeof *a);
    memcpy(from_b, b, words * sizeof *a);
    memcpy(a, from_b, words * sizeof *a);
    memcpy(b, from_a, words * sizeof *a);
}

/* Moves the records whose key is at most `limit` to the front, and returns where they end. */
INLINE u64 move_forward(u32 *records, u32 words, u64 first, u64 end, u32 word, i64 limit) {
    for (u64 index = first; index < end; index++) {
        bool is_within = records[index * words + word] <= limit;
        swap_words(records + index * words, records + first * words, words);
        first += is_within;
    }
    return first;
}

INLINE void close_in(u32 *records, u32 words, search *node) {
    node->end = move_forward(records, words, node->first, node->end, node->word, node->high);
    node->first =
        move_forward(records, words, node->first, node->end, node->word, (i64)node->low - 1);
}

static void narrow_nodes(void *shared, uint64_t first, uint64_t end) {
    const level_task *task = shared;
    for (search *node = task->searches + first; node < task->searches + end; node++) {
        if (node->undecided == 1)
            continue;
        const u64 *bin = task->sums + 2 * BINS * (node - task->searches);
        u32 width = 1U << bin_shift(node);
        for (; take_if_all_left(&node->plan, bin[0], bin[1]); bin += 2)
            node->low += width;
        node->high = node->low + MIN(width - 1, node->high - node->low);
        node->undecided = bin[0];
        node->their_mass = bin[1];
        if (task->own.words == 4)
            close_in(task->own.records, 4, node);
        else
            close_in(task->own.records, task->own.words, node);
    }
}

static bool is_decided(const search *searches, u32 nodes) {
    for (u32 node = 0; node < nodes; node++)
        if (searches[node].undecided > 1)
            return false;
    return true;
}

/* `starts` is spread out to take in the nodes of the next level. */
static void split_level(bg_job *job, const bg_kd_tree *tree, u32 level, level_task *task,
                        u64 *starts) {
    u32 nodes = 1U << level;
    bg_parallel_for(job->threads, nodes, 1, survey_nodes, task);
    bg_team_reduce(job, task->maxima, 2 * MAX_AXES * (size_t)nodes, BG_REDUCE_MAX);
    if (!bg_team_reduce(job, task->sums, 2 * (size_t)nodes, BG_REDUCE_SUM))
        return;
    for (u32 node = 0; node < nodes; node++)
        task->searches[node] = start_search(task, tree, level, node);
    while (!is_decided(task->searches, nodes)) {
        bg_parallel_for(job->threads, nodes, 1, count_nodes, task);
        if (!bg_team_reduce(job, task->sums, 2 * BINS * (size_t)nodes, BG_REDUCE_SUM))
            return;
        bg_parallel_for(job->threads, nodes, 1, narrow_nodes, task);
    }
    for (size_t node = nodes; node-- > 0;) {
        const search *done = task->searches + node;
        starts[2 * node + 2] = starts[node + 1];
        starts[2 * node + 1] =
            pivot_goes_left(&done->plan, done->their_mass) ? done->end : done->first;
    }
}

const uint64_t *bg_split_together(bg_job *job, const bg_kd_tree *tree, uint32_t level,
                                  bg_load own) {
    u64 *starts = bg_scratch_zeros(job, ((u64)1 << level) + 1, sizeof *starts);
    u64 scope = bg_scope_open(job), most = ((u64)1 << level) / 2;
    level_task task = {job->layout,
                       own,
                       starts,
                       bg_scratch_new(job, most, sizeof(search)),
                       bg_scratch_new(job, most, 2 * MAX_AXES * sizeof(u64)),
                       bg_scratch_new(job, most, 2 * BINS * sizeof(u64))};
    if (!bg_job_ok(job))
        return NULL;
    starts[1] = own.count;
    for (u32 above = 0; above < level && bg_job_ok(job); above++) {
        split_level(job, tree, above, &task, starts);
        bg_job_progress(job, (above + 1.0) / level);
    }
    bg_scope_close(job, scope);
    return starts;
}
