#include "library/methods/poisson/board.h"

#include "library/jobs/fill.h"
#include "library/jobs/launch.h"
#include "library/methods/poisson/radii.h"
#include "library/spatial/heap.h"

#include "kernels/methods/poisson/resolve.cl"
#include "kernels/methods/poisson/throw.cl"
#include "kernels/methods/poisson/throw_abreast.cl"

/* A stranger in a list costs a cache miss, so the tables are kept sparse. */
enum { SLOTS_PER_NODE = 3 };
enum { LEAST_NODES = 256, MAX_NODES = 1 << 30, COST_PER_SEARCH = 400 };

/* Turns of judging, after which the host looks whether any dart is undecided. */
enum { TURNS_PER_LOOK = 3, GPU_TURNS_PER_LOOK = 7 };

/* With several darts a sample an item throws more, so that each obstacle rules out many. */
enum { ITEM_DARTS = 32, LATE_ITEM_DARTS = 160, LATE_DARTS = 3 };

/* Hints repay their making in up to 3 dimensions, once a cloud has this many rows a sample. */
enum { HINTED_ROWS = 16, HINT_SLOTS_PER_SAMPLE = 16, MAX_HINTED_SAMPLES = 1 << 24 };

static u32 slots_for(u32 nodes) {
    return 1U << ceiling_log2(MAX(nodes, 16));
}

/* A descent tries 2^D cells a level, and ends soon only if about one of those has a stranger's bit.
 */
static u32 slots_for_nodes(const bg_board *board, u64 nodes) {
    u32 spread = board->shape.adaptive ? MAX(board->domain->dimensions, 3) - 3 : 0;
    return slots_for((u32)MIN(nodes << spread, MAX_NODES / 16) * SLOTS_PER_NODE);
}

static u32 table_words(const bg_board *board, u32 slots) {
    return slots * table_parts(board->shape.classes, board->shape.adaptive);
}

static bg_nodes make_nodes(bg_board *board, double wanted) {
    bg_job *job = board->job;
    if (wanted > MAX_NODES / 2.0)
        bg_job_fail(job, BG_ERROR_MEMORY, "about %.3g samples are too many", wanted);
    u32 capacity = (u32)fmin(wanted + LEAST_NODES, MAX_NODES / 2.0),
        slots = slots_for_nodes(board, capacity);
    return (bg_nodes){bg_buffer_new(job, capacity, (board->domain->dimensions + 2) * sizeof(i64)),
                      bg_buffer_new(job, capacity, sizeof(node_origin)),
                      bg_buffer_zeros(job, table_words(board, slots), sizeof(u32)), capacity,
                      slots};
}

static void free_nodes(bg_job *job, const bg_nodes *nodes) {
    bg_buffer_free(job, nodes->nodes);
    bg_buffer_free(job, nodes->origins);
    bg_buffer_free(job, nodes->table);
}

static void make_pending(bg_board *board, double wanted) {
    free_nodes(board->job, &board->pending);
    bg_buffer_free(board->job, board->verdicts);
    board->pending = make_nodes(board, wanted);
    board->verdicts = bg_buffer_new(board->job, board->pending.capacity, 2 * sizeof(u32));
    board->shape.capacity = board->pending.capacity;
}

void bg_board_shrink(bg_board *board, double factor) {
    board->shape.shrink = (u32)ceil(factor * FULL_SCALE);
    for (u32 layer = 0; layer < LAYERS; layer++)
        board->shape.largest[layer] = scaled(board->largest[layer], board->shape.shrink);
}

void bg_board_open(bg_job *job, const bg_domain *domain, const double *radii, uint32_t classes,
                   double expected, bg_board *board) {
    *board = (bg_board){.job = job, .domain = domain, .shape = domain->shape};
    board->shape.classes = classes;
    board->radii = bg_radii_load(job, domain, radii, &board->shape, board->largest);
    bg_board_shrink(board, 1);
    board->tally = bg_buffer_zeros(job, 1, sizeof(dart_tally));
    board->hints = bg_buffer_new(job, 1, sizeof(u32));
    board->samples = make_nodes(board, expected);
    board->shape.sample_slots = board->samples.slots;
    make_pending(board, expected / 2);
}

#define TALLY_WORD(field) ((u32)(offsetof(dart_tally, field) / sizeof(u32)))

static bool read_tally(bg_board *board) {
    return bg_buffer_read(board->job, board->tally, 0, sizeof board->last, &board->last);
}

/* Cuts the box into about `items` tiles, as near to cubes as its sides allow. */
static double tile_box(dart_job *shape, uint32_t dimensions, double items) {
    double total = 1;
    for (uint32_t axis = 0; axis < dimensions; axis++)
        shape->tiles[axis] = 1;
    while (total < items) {
        uint32_t longest = 0;
        for (uint32_t axis = 1; axis < dimensions; axis++)
            if (shape->sides[axis] / shape->tiles[axis] >
                shape->sides[longest] / shape->tiles[longest])
                longest = axis;
        u32 more = 1 + shape->tiles[longest] / 64;
        total += total / shape->tiles[longest] * more;
        shape->tiles[longest] += more;
    }
    return round(total);
}

/* For one class of one radius, whose samples stay for good. */
static void update_hints(bg_board *board, const bg_volley *volley) {
    dart_job *shape = &board->shape;
    u32 samples = board->last.samples,
        slots = slots_for(HINT_SLOTS_PER_SAMPLE * MIN(samples, MAX_HINTED_SAMPLES));
    double rows = (double)shape->sources * (double)(volley->end - volley->first) * 0x1p-32;
    if (shape->classes > 1 || shape->adaptive || board->domain->dimensions > 3 || !samples ||
        samples > MAX_HINTED_SAMPLES || rows < HINTED_ROWS * (double)(samples - board->hinted) ||
        shape->shrink != FULL_SCALE)
        return;
    if (!shape->hint_slots || slots > 2 * shape->hint_slots) {
        bg_buffer_free(board->job, board->hints);
        shape->hint_slots = 2 * slots;
        board->hints = bg_buffer_zeros(board->job, shape->hint_slots, sizeof(u32));
        board->hinted = 0;
    }
    shape->items = board->hinted;
    BG_LAUNCH(board->job, hint_at_sample, samples - board->hinted, 2000, *shape,
              board->samples.nodes, board->hints);
    board->hinted = samples;
}

static void launch_throw(const bg_board *board, dart_job shape, double item_cost) {
    const bg_domain *domain = board->domain;
    u32 each = count_group_patches(&shape);
#define THROW(kernel, items, cost)                                                              \
    BG_LAUNCH(board->job, kernel, items, cost, shape, domain->cumulative, domain->corners,      \
              domain->scales, domain->places, board->radii, board->samples.nodes,               \
              board->samples.table, board->hints, board->pending.nodes, board->pending.origins, \
              board->tally)
    if (board->job->gpu_shape)
        THROW(throw_abreast, (shape.items + each - 1) / each, each * item_cost);
    else
        THROW(throw_darts, shape.items, item_cost);
#undef THROW
}

static void throw_volley(bg_board *board, uint32_t class_index, bg_volley *volley) {
    const bg_domain *domain = board->domain;
    if (volley->end)
        update_hints(board, volley);
    dart_job shape = board->shape;
    u64 stream = random_stream(domain->call->options.seed, RANDOM_DARTS);
    shape.class_index = class_index;
    shape.removable = volley->removable;
    shape.stream = random64(stream, (u64)shape.round * MAX_CLASSES + class_index);
    shape.row_stream = stream;
    shape.every_row = volley->end != 0;
    shape.hint_slots = shape.every_row ? shape.hint_slots : 0;
    bool is_late = shape.domain != CLOUD_DOMAIN &&
                   volley->darts > LATE_DARTS * (double)board->counts[class_index] + 1e5;
    shape.item_darts = is_late ? LATE_ITEM_DARTS : ITEM_DARTS;
    double darts_per_item = shape.item_darts,
           items = ceil(fmin(volley->darts / darts_per_item, 0x1p30));
    if (shape.every_row) {
        items = ceil((double)shape.sources / ITEM_ROWS);
        shape.least = volley->first;
        shape.limit = volley->end;
        volley->darts = (double)shape.sources * (double)(volley->end - volley->first) * 0x1p-32;
        darts_per_item = volley->darts / items + 4;
    } else {
        items = shape.domain == BOX_DOMAIN ? tile_box(&shape, domain->dimensions, items) : items;
        volley->darts = fmin(volley->darts, items * darts_per_item);
        shape.limit = (u64)(volley->darts / (items * darts_per_item) * 0x1p32);
    }
    shape.items = (u32)items;
    launch_throw(board, shape, darts_per_item * COST_PER_SEARCH);
}

/* The darts are a pure function of the round, so if they overflow they are simply thrown again. */
static void gather_pending(bg_board *board, bg_volley *volleys) {
    for (;;) {
        bg_buffer_fill(board->job, board->tally, 0, TALLY_WORD(sample_levels), 0);
        for (uint32_t index = 0; index < board->shape.classes; index++)
            if (volleys[index].darts > 0 || volleys[index].end)
                throw_volley(board, index, volleys + index);
        if (!read_tally(board) || board->last.pending <= board->pending.capacity)
            return;
        make_pending(board, 2.0 * board->last.pending);
    }
}

static u32 run_length(const bg_job *job) {
    return job->gpu_shape ? 1 : PROCESSOR_RUN;
}

static u32 count_runs(const bg_job *job, u32 nodes) {
    return (nodes + run_length(job) - 1) / run_length(job);
}

/* Leaves the accepted darts' numbers in the tally. */
static void judge_pending(bg_board *board) {
    bg_job *job = board->job;
    dart_job *shape = &board->shape;
    const bg_nodes *pending = &board->pending;
    u32 count = shape->items = board->last.pending;
    shape->pending_slots = MIN(slots_for_nodes(board, 2 * (u64)count), pending->slots);
    bg_buffer_fill(job, pending->table, 0, table_words(board, shape->pending_slots), 0);
    BG_LAUNCH(job, link_pending, count, 100, *shape, board->radii, pending->nodes, pending->table,
              board->verdicts, board->tally);
    shape->turn = 0;
    u32 turns = job->gpu_shape ? GPU_TURNS_PER_LOOK : TURNS_PER_LOOK;
    do {
        bg_buffer_fill(job, board->tally, TALLY_WORD(undecided), 1 + MAX_CLASSES, 0);
        for (u32 turn = 0; turn < turns; turn++, shape->turn++) {
            shape->counting = turn + 1 == turns;
            BG_LAUNCH(job, judge_dart, count, COST_PER_SEARCH / (1.0 + shape->turn), *shape,
                      board->radii, pending->nodes, pending->table, pending->origins,
                      board->verdicts, board->tally);
        }
        BG_LAUNCH(job, count_accepted, count_runs(job, count), 4 * run_length(job), *shape,
                  pending->nodes, board->verdicts, board->tally);
    } while (read_tally(board) && board->last.undecided);
    shape->counting = 0;
}

/* Of a class's accepted darts, only the first `room` by priority stay so. */
static void keep_first(bg_board *board, u32 class_index, u32 room) {
    bg_job *job = board->job;
    uint64_t scope = bg_scope_open(job);
    dart_job shape = board->shape;
    shape.class_index = class_index;
    bg_buffer *listed = bg_buffer_new(job, shape.items, sizeof(u64));
    BG_LAUNCH(job, list_accepted, shape.items, 10, shape, board->pending.nodes,
              board->pending.origins, board->verdicts, listed);
    const u64 *priorities = bg_buffer_map(job, listed, false);
    bg_heap first = bg_heap_new(job, room);
    for (u32 index = 0; first.capacity && index < shape.items; index++)
        if (priorities[index] != UINT64_MAX)
            bg_heap_offer(&first, priorities[index]);
    shape.limit = first.count ? first.keys[0] : 0;
    bg_buffer_unmap(job, listed);
    BG_LAUNCH(job, reject_surplus, shape.items, 2, shape, listed, board->verdicts);
    bg_scope_close(job, scope);
}

/* Writes how many darts of each class are accepted, and returns their sum. */
static u32 limit_accepted(bg_board *board, const bg_volley *volleys, u32 *accepted) {
    u32 total = 0;
    for (u32 index = 0; index < board->shape.classes; index++) {
        total += accepted[index] = (u32)MIN(board->last.accepted[index], volleys[index].room);
        if (accepted[index] < board->last.accepted[index])
            keep_first(board, index, accepted[index]);
    }
    return total;
}

static void remove_displaced(bg_board *board) {
    const bg_nodes *samples = &board->samples;
    BG_LAUNCH(board->job, doom_samples, board->shape.items, COST_PER_SEARCH, board->shape,
              board->radii, board->pending.nodes, board->verdicts, samples->nodes, samples->table,
              samples->origins, board->tally);
    BG_LAUNCH(board->job, remove_doomed, board->last.samples, 4, board->shape, samples->nodes,
              samples->origins);
}

static void add_to_samples(bg_board *board, const bg_nodes *from, u32 count) {
    dart_job shape = board->shape;
    shape.items = count;
    shape.counting = from != &board->pending;
    memcpy(shape.known_levels, board->last.sample_levels, sizeof shape.known_levels);
    BG_LAUNCH(board->job, add_samples, count_runs(board->job, count), 100 * run_length(board->job),
              shape, board->radii, from->nodes, from->origins, board->verdicts,
              board->samples.nodes, board->samples.table, board->samples.origins, board->tally);
}

static void enlarge_samples(bg_board *board, u32 needed) {
    bg_nodes old = board->samples;
    board->shape.hint_slots = board->hinted = 0; /* the samples get new numbers */
    board->samples = make_nodes(board, 2.0 * needed);
    board->shape.sample_slots = board->samples.slots;
    bg_buffer_fill(board->job, board->tally, TALLY_WORD(samples), 1, 0);
    add_to_samples(board, &old, board->last.samples);
    free_nodes(board->job, &old);
}

/* Returns whether any dart is pending. */
static bool throw_and_judge(bg_board *board, bg_volley *volleys) {
    gather_pending(board, volleys);
    board->shape.round++;
    if (!board->last.pending || !bg_job_ok(board->job))
        return false;
    judge_pending(board);
    return true;
}

static void admit_accepted(bg_board *board, const bg_volley *volleys, bool may_remove) {
    u32 accepted[MAX_CLASSES] = {0};
    u32 samples = board->last.samples + limit_accepted(board, volleys, accepted);
    if (may_remove)
        remove_displaced(board);
    bool outgrows = samples > board->samples.capacity;
    if (outgrows)
        enlarge_samples(board, samples);
    add_to_samples(board, &board->pending, board->shape.items);
    board->last.samples = samples;
    if (may_remove || outgrows) /* which drops the samples that have been removed */
        read_tally(board);
    memcpy(board->last.accepted, accepted, sizeof accepted);
    for (u32 index = 0; index < board->shape.classes && bg_job_ok(board->job); index++)
        board->counts[index] = board->counts[index] + accepted[index] - board->last.removed[index];
}

void bg_board_throw(bg_board *board, bg_volley *volleys) {
    u32 removable = 0;
    for (u32 index = 0; index < board->shape.classes; index++)
        removable |= volleys[index].removable;
    if (throw_and_judge(board, volleys))
        admit_accepted(board, volleys, removable != 0);
}

/* The replaced samples go first, since they add to a class's room. */
void bg_board_stir(bg_board *board, bg_volley *volleys) {
    board->shape.stirring = true;
    if (throw_and_judge(board, volleys)) {
        remove_displaced(board);
        read_tally(board);
        for (u32 index = 0; index < board->shape.classes; index++)
            volleys[index].room += board->last.removed[index];
        admit_accepted(board, volleys, false);
    }
    board->shape.stirring = false;
}
