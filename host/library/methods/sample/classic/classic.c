#include "library/methods/sample/classic/classic.h"

#include "kernels/core/random.h"
#include "library/jobs/context.h"
#include "library/jobs/fill.h"
#include "library/jobs/launch.h"
#include "library/spatial/blocks.h"
#include "library/spatial/heap.h"

#include "kernels/methods/sample/classic/swap.cl"

#include <stdlib.h>

enum { CELL_SAMPLES = 4, GPU_WORKERS = 1 << 14, CPU_WORKERS_PER_THREAD = 8, SWAPS_PER_LOOK = 64 };
/* Given samples, unlike voids, can all reach one block, whose work-item then goes through them. */
enum { GPU_GIVEN_BATCH = 32 };
/* Operations for each point that a sample stands for, in one pass over its ball. */
enum { COST_PER_POINT = 200 };

typedef struct engine {
    bg_job *job;
    const bg_framed *source;
    classic_job shape;
    bg_blocks blocks;
    bg_buffer *extremes, *batch, *state, *masks, *touched;
    batch_entry *entries; /* the host's copy of the batch */
    u32 capacity, cells;
    double entry_cost;
} engine;

#define LAUNCH(self, name, items, cost)                                                            \
    BG_LAUNCH((self)->job, name, items, cost, (self)->shape, (self)->blocks.words,                 \
              (self)->blocks.boxes, (self)->extremes, (self)->batch, (self)->state, (self)->masks, \
              (self)->touched)

static uint64_t row_of(const engine *self, u64 key) {
    return random32_counter(self->source->tag_stream, (u32)key);
}

static void fill_masses(engine *self, const bg_classic *plan) {
    bg_job *job = self->job;
    uint64_t rows = self->source->points.count;
    bg_buffer *by_row = plan->chances ? bg_buffer_new(job, rows, sizeof(float)) : NULL;
    float *masses = by_row ? bg_buffer_map(job, by_row, true) : NULL;
    for (uint64_t row = 0; masses && row < rows; row++)
        masses[row] = (float)fmax(plan->chances[row] * SAMPLE_MASS, 1);
    bg_buffer_unmap(job, by_row);
    bg_blocks_fill(job, &self->blocks, MASS_CHANNEL, by_row, float_bits(SAMPLE_MASS), 0);
    bg_buffer_free(job, by_row);
}

static void fill_ranks(engine *self, const bg_classic *plan, const uint64_t *rows) {
    bg_buffer *by_row = bg_buffer_new(self->job, self->source->points.count, sizeof(u32));
    u32 *ranks = bg_buffer_map(self->job, by_row, true);
    if (ranks)
        memset(ranks, 0xff, by_row->bytes);
    for (u32 rank = 0; ranks && rank < plan->given; rank++)
        ranks[rows[rank]] = rank;
    bg_buffer_unmap(self->job, by_row);
    bg_blocks_fill(self->job, &self->blocks, RANK_CHANNEL, by_row, 0, RANK_SPARE);
    bg_buffer_free(self->job, by_row);
}

static void set_up(engine *self, const bg_classic *plan, const uint64_t *rows) {
    bg_job *job = self->job;
    bg_cloud cloud = bg_cloud_load(job, self->source, 1, plan->chances);
    double share = (double)cloud.count / plan->count, radius = fmin(fmax(plan->radius, 1), 0x1p40);
    bg_job_stage(job, "partition", 0.3);
    self->blocks =
        bg_blocks_build(job, self->source, cloud, CELL_SAMPLES * share, CLASSIC_CHANNELS);
    fill_masses(self, plan);
    fill_ranks(self, plan, rows);
    bg_blocks_fill(job, &self->blocks, DENSITY_CHANNEL, NULL, 0, 0);

    block_tree tree = self->blocks.shape;
    self->cells = 1U << tree.depth;
    self->capacity = plan->batch;
    self->entry_cost = COST_PER_POINT * (share + BLOCK_POINTS);
    u32 workers = job->gpu_shape ? GPU_WORKERS : CPU_WORKERS_PER_THREAD * job->threads;
    self->shape = (classic_job){.tree = tree,
                                .numerator = (u64)((plan->chances ? 1 : fmin(share, 0x1p23)) *
                                                   SAMPLE_MASS * TYPICAL_DENSITY),
                                .inverse_radius2 = (float)(1 / (radius * radius)),
                                .pinned = plan->pinned,
                                .others_only = plan->others_only,
                                .mask_words = (plan->batch + 31) / 32,
                                .workers = MIN(workers, tree.blocks),
                                .swapping = plan->swaps && plan->given > plan->pinned};
    self->extremes =
        bg_buffer_zeros(job, 2 * (u64)self->cells + tree.blocks, EXTREME_KINDS * sizeof(extreme));
    self->batch = bg_buffer_zeros(job, plan->batch, sizeof(batch_entry));
    self->entries = bg_scratch_zeros(job, plan->batch, sizeof(batch_entry));
    self->state =
        bg_buffer_from(job, &(classic_state){.lifted_rank = RANK_FREE}, 1, sizeof(classic_state));
    self->masks = bg_buffer_zeros(job, self->cells, (1 + self->shape.mask_words) * sizeof(u32));
    self->touched = bg_buffer_new(job, self->cells, sizeof(u32));
}

/* Adds the marked entries to lambda, or takes them out. */
static void update_density(engine *self) {
    u32 workers = self->shape.workers;
    double cost = self->entry_cost * self->shape.entries / workers;
    LAUNCH(self, weigh_entries, workers, cost);
    LAUNCH(self, splat_entries, workers, 2 * cost);
    LAUNCH(self, reduce_cells, workers, cost / 20);
    self->shape.turn ^= 1;
}

/* Adds `count` of the host's entries; with `exclusive`, those that the pair test lets through. */
static void add_batch(engine *self, u32 count, bool exclusive) {
    self->shape.entries = count;
    bg_buffer_write(self->job, self->batch, 0, count * sizeof(batch_entry), self->entries);
    LAUNCH(self, prepare_entry, count, 200);
    if (exclusive)
        LAUNCH(self, test_pair, triangular(count), 50);
    LAUNCH(self, mark_cells, count, 3000);
    update_density(self);
}

/* The places of the given samples, by rank. */
static const extreme *find_given(engine *self, u32 given) {
    bg_buffer *places = bg_buffer_new(self->job, given, sizeof(extreme));
    extreme *copy = bg_scratch_new(self->job, given, sizeof(extreme));
    self->shape.count = given;
    BG_LAUNCH(self->job, survey_cell, self->cells, 400.0 * self->shape.tree.blocks / self->cells,
              self->shape, self->blocks.words, self->extremes, places);
    bool found = bg_buffer_read(self->job, places, 0, given * sizeof(extreme), copy);
    bg_buffer_free(self->job, places);
    return found ? copy : NULL;
}

static void add_given(engine *self, u32 given) {
    const extreme *places = find_given(self, given);
    u32 most = MIN(self->capacity, self->job->gpu_shape ? GPU_GIVEN_BATCH : ~0U);
    for (u32 first = 0; places && first < given && bg_job_ok(self->job); first += most) {
        u32 count = MIN(given - first, most);
        for (u32 index = 0; index < count; index++)
            self->entries[index].place = places[first + index];
        add_batch(self, count, false);
    }
}

static void launch_swaps(engine *self, u32 swaps) {
    self->shape.entries = 1;
    self->shape.count = swaps;
    if (!self->job->gpu_shape)
        LAUNCH(self, run_swaps, 1, 6 * self->entry_cost * swaps);
    for (u32 step = 0; self->job->gpu_shape && step < 2 * swaps; step++) {
        self->shape.lifting = step % 2 == 0;
        LAUNCH(self, pick_extreme, 1, 5000);
        update_density(self);
    }
}

static void reset_state(engine *self) {
    bg_buffer_fill(self->job, self->state, 0, offsetof(classic_state, lifted_tag) / sizeof(u32), 0);
}

static void swap_samples(engine *self, const bg_classic *plan, uint64_t *rows) {
    for (u32 level = self->shape.tree.depth; level-- > 0;)
        BG_LAUNCH(self->job, play_level, 1U << level, 20, level, self->extremes);
    reset_state(self);
    classic_state state = {0};
    u32 stretch = 2;
    for (u64 done = 0; done < plan->swaps && !state.finished && bg_job_ok(self->job);) {
        u32 swaps = (u32)MIN(plan->swaps - done, stretch);
        bg_job_progress(self->job, (double)done / (double)plan->swaps);
        launch_swaps(self, swaps);
        bg_buffer_read(self->job, self->state, 0, sizeof state, &state);
        done += swaps;
        stretch = MIN(2 * stretch, SWAPS_PER_LOOK);
    }
    reset_state(self);
    self->shape.swapping = 0;
    const extreme *places = find_given(self, plan->given);
    for (u32 rank = 0; places && rank < plan->given; rank++)
        rows[rank] = row_of(self, places[rank].key);
}

static int compare_entries(const void *a, const void *b) {
    u64 left = ((const batch_entry *)a)->place.key, right = ((const batch_entry *)b)->place.key;
    return (left > right) - (left < right);
}

/* Makes the best voids of the best cells the host's entries, in order, if they are below `limit`.
 */
static u32 gather_voids(engine *self, extreme *cells, bg_heap *best, u64 limit) {
    size_t bytes = self->cells * (size_t)EXTREME_KINDS * sizeof *cells;
    if (!bg_buffer_read(self->job, self->extremes, bytes, bytes, cells))
        return 0;
    best->count = 0;
    for (u32 cell = 0; cell < self->cells; cell++)
        bg_heap_offer(best, NODE_EXTREMES(cells, cell)[LARGEST_VOID].key);
    u32 count = 0;
    for (u32 cell = 0; cell < self->cells; cell++) {
        extreme place = NODE_EXTREMES(cells, cell)[LARGEST_VOID];
        if (place.key < limit && place.key <= best->keys[0])
            self->entries[count++].place = place;
    }
    qsort(self->entries, count, sizeof *self->entries, compare_entries);
    return count;
}

/* Lambda only rises. So a void below all points within its reach is filled at its present key in
 * the sequential loop too, and sorting the keys gives that loop's order. */
static void fill_voids(engine *self, u32 wanted, uint64_t *rows) {
    bg_job *job = self->job;
    extreme *cells = bg_scratch_new(job, self->cells, EXTREME_KINDS * sizeof *cells);
    bg_heap best = bg_heap_new(job, self->capacity), filled = bg_heap_new(job, wanted);
    while (wanted && bg_job_ok(job)) {
        u32 count = gather_voids(self, cells, &best, bg_heap_limit(&filled));
        if (!count)
            break;
        add_batch(self, count, true);
        bg_buffer_read(job, self->batch, 0, count * sizeof(batch_entry), self->entries);
        for (u32 index = 0; index < count; index++)
            if (!self->entries[index].blocked)
                bg_heap_offer(&filled, self->entries[index].place.key);
        bg_job_progress(job, (double)filled.count / wanted);
    }
    bg_heap_sort(&filled);
    for (u32 index = 0; index < filled.count; index++)
        rows[index] = row_of(self, filled.keys[index]);
}

void bg_classic_run(bg_job *job, const bg_framed *source, const bg_classic *plan, uint64_t *rows) {
    if (!bg_job_ok(job))
        return;
    uint64_t scope = bg_scope_open(job);
    engine self = {.job = job, .source = source};
    job->program = bg_program_classic;
    set_up(&self, plan, rows);
    bg_job_stage(job, "initial", 0.35);
    add_given(&self, plan->given);
    bg_job_stage(job, "swap", 0.5);
    if (self.shape.swapping)
        swap_samples(&self, plan, rows);
    bg_job_stage(job, "fill", 1);
    fill_voids(&self, plan->count - plan->given, rows + plan->given);
    bg_scope_close(job, scope);
}
