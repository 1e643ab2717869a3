#include "library/buckets/router.h"

#include "library/jobs/team.h"

/* A bucket has at least so many strata, or the rounding of their number would show in the error;
 * and so many records, which still fit a processor's second cache. */
enum { LEAST_BUCKET_STRATA = 128, LEAST_BUCKET_RECORDS = 1 << 13 };
enum { PROBES_PER_BUCKET = 32, BLOCK_ROWS = 4096, COST_PER_PROBE = 60, ABREAST = 8 };

typedef struct builder {
    const bg_feed *feed;
    u64 stream, count;
    u64 total, *masses; /* everyone's mass; and that before each own block of rows */
    u32 *probes;
    uint64_t *rows; /* of the probes, if those are to come from a device */
    u64 *nodes;
    u32 level;
} builder;

static u64 mass_of_row(const bg_feed *feed, uint64_t row) {
    if (!feed->chances)
        return feed->records || bg_framed_is_usable(feed->source, row);
    return feed->chances[row] < 1 ? (u64)(i64)ceil(feed->chances[row] * 0x1p31) : 0;
}

static bool has_even_rows(const bg_feed *feed) {
    return feed->records || (!feed->chances && feed->source->usable == feed->rows);
}

static void leave_block(const bg_feed *feed, uint64_t block) {
    if (!has_even_rows(feed))
        bg_pager_pass(bg_feed_pager(feed), block * BLOCK_ROWS);
}

static void weigh_blocks(void *shared, uint64_t first, uint64_t end) {
    const builder *self = shared;
    for (uint64_t block = first; block < end; block++) {
        uint64_t row = block * BLOCK_ROWS, last = MIN(row + BLOCK_ROWS, self->feed->rows);
        u64 mass = has_even_rows(self->feed) ? last - row : 0;
        for (row += mass; row < last; row++)
            mass += mass_of_row(self->feed, row);
        self->masses[block + 1] = mass;
        leave_block(self->feed, block);
    }
}

/* There is a probe in each of `count` even stretches of the mass, so that a few heavy rows cannot
 * hide from them. */
static u64 place_of_probe(const builder *self, u64 index) {
    __extension__ unsigned __int128 place = self->total;
    return (u64)((place * index + random64(self->stream, index) % self->total) / self->count);
}

static u64 first_probe_from(const builder *self, u64 mass) {
    __extension__ unsigned __int128 scaled = mass;
    u64 index = (u64)(scaled * self->count / self->total);
    index -= index > 0;
    while (index < self->count && place_of_probe(self, index) < mass)
        index++;
    return index;
}

static void read_probes(void *shared, uint64_t first, uint64_t end) {
    const builder *self = shared;
    const bg_feed *feed = self->feed;
    record_layout layout = feed->layout;
    uint64_t block = first, row = first * BLOCK_ROWS, reached = self->masses[first];
    for (u64 index = first_probe_from(self, reached); index < self->count; index++) {
        u64 place = place_of_probe(self, index);
        if (place >= self->masses[end])
            break;
        while (place >= self->masses[block + 1]) {
            leave_block(feed, block);
            reached = self->masses[++block];
            row = block * BLOCK_ROWS;
        }
        if (has_even_rows(feed)) {
            row += place - reached;
            reached = place;
        }
        for (; reached + mass_of_row(feed, row) <= place; row++)
            reached += mass_of_row(feed, row);
        if (feed->records)
            bg_feed_read(feed, row, row + 1, RECORD(self->probes, index));
        else if (self->rows)
            self->rows[index] = row;
        else
            bg_framed_write_records(feed->source, layout, &row, 1, RECORD(self->probes, index));
    }
}

static bool gather_probes(bg_job *job, builder *self) {
    const bg_framed *source = self->feed->source;
    u32 *places = bg_scratch_new(job, self->count, sizeof *places);
    self->probes = bg_scratch_new(job, self->count, bg_record_size(job));
    self->total = source->usable;
    for (u64 index = 0; places && index < self->count; index++)
        places[index] = (u32)place_of_probe(self, index);
    bg_gather_records(job, source->records, places, (u32)self->count, self->probes);
    return bg_job_ok(job);
}

/* Every member reads the probes that are its rows, and a sum brings them together. */
static bool draw_probes(bg_job *job, builder *self) {
    uint64_t blocks = (self->feed->rows + BLOCK_ROWS - 1) / BLOCK_ROWS;
    self->masses = bg_scratch_zeros(job, blocks + 1, sizeof *self->masses);
    self->probes = bg_scratch_zeros(job, self->count, bg_record_size(job));
    if (bg_feed_is_resident(self->feed))
        self->rows = bg_scratch_new(job, self->count, sizeof *self->rows);
    bg_job_share(job, blocks, has_even_rows(self->feed) ? 5 : 5 * BLOCK_ROWS, weigh_blocks, self);
    u64 own = 0;
    for (uint64_t block = 0; block < blocks && bg_job_ok(job); block++)
        own += self->masses[block + 1];
    const uint64_t *firsts = bg_team_firsts(job, own);
    if (!firsts || !bg_job_ok(job) || !firsts[bg_team_size(job)])
        return false;
    self->total = firsts[bg_team_size(job)];
    self->masses[0] = firsts[bg_team_rank(job)];
    for (uint64_t block = 0; block < blocks; block++)
        self->masses[block + 1] += self->masses[block];
    bg_job_share(job, blocks, 5.0 * COST_PER_PROBE * (double)self->count / (double)MAX(blocks, 1),
                 read_probes, self);
    if (self->rows && bg_job_ok(job))
        bg_framed_fetch_records(job, self->feed->source, self->rows, (u32)self->count,
                                self->probes);
    return bg_team_add(job, self->probes, self->count * bg_record_size(job));
}

/* Puts the probe of that rank at `wanted`, with no greater one before it and no less one after it.
 */
static void select_rank(record_layout layout, u32 *probes, u32 first, u32 end, u32 wanted,
                        u32 axis) {
    for (u32 round = 0; end - first > 1; round++) {
        u32 *pivot = RECORD(probes, end - 1), middle = first;
        swap_records(layout, pivot,
                     RECORD(probes, first + random_below(mix32(round), end - first)));
        u64 limit = key_along(layout, pivot, axis);
        for (u32 index = first; index + 1 < end; index++) {
            bool is_below = key_along(layout, RECORD(probes, index), axis) < limit;
            swap_records(layout, RECORD(probes, index), RECORD(probes, middle));
            middle += is_below;
        }
        swap_records(layout, pivot, RECORD(probes, middle));
        if (wanted == middle)
            return;
        if (wanted < middle)
            end = middle;
        else
            first = middle + 1;
    }
}

static void split_nodes(void *shared, uint64_t first, uint64_t end) {
    const builder *self = shared;
    record_layout layout = self->feed->layout;
    u32 size = (u32)(self->count >> self->level);
    for (uint64_t node = first; node < end; node++) {
        u32 *probes = RECORD(self->probes, node * size);
        box bounds = bound_records(layout, probes, 0, size, 1);
        u32 axis = longest_axis(layout, &bounds);
        select_rank(layout, probes, 0, size, size / 2, axis);
        self->nodes[((size_t)1 << self->level) + node] =
            (key_along(layout, RECORD(probes, size / 2), axis) & ~(u64)AXIS_MASK) | axis;
    }
}

bg_router bg_router_build(bg_job *job, const bg_feed *feed, uint64_t strata, uint64_t seed) {
    uint64_t most = MIN(strata / LEAST_BUCKET_STRATA, feed->expected / LEAST_BUCKET_RECORDS);
    u32 levels = bit_length((u32)MIN(most, 1U << BG_MOST_ROUTER_LEVELS) / 2);
    if (!levels)
        return (bg_router){0};
    builder self = {feed, random_stream(seed, RANDOM_PROBE), (u64)PROBES_PER_BUCKET << levels,
                    .nodes = bg_scratch_zeros(job, (u64)1 << levels, sizeof(u64))};
    uint64_t scope = bg_scope_open(job);
    bool is_even_on_device = bg_feed_is_resident(feed) && !feed->chances;
    if (!(is_even_on_device ? gather_probes : draw_probes)(job, &self))
        return (bg_router){0};
    for (; self.level < levels; self.level++)
        bg_job_share(job, (u64)1 << self.level, COST_PER_PROBE * (double)(self.count >> self.level),
                     split_nodes, &self);
    bg_scope_close(job, scope);
    return (bg_router){levels, self.nodes};
}

/* Several records go down abreast, so that their waits for memory overlap. */
INLINE void find_buckets(bg_router router, record_layout layout, const u32 *records, uint32_t count,
                         uint16_t *buckets) {
    for (size_t first = 0; first < count; first += ABREAST) {
        u64 keys[ABREAST][MAX_AXES];
        size_t nodes[ABREAST];
        for (size_t lane = 0; lane < ABREAST; lane++) {
            nodes[lane] = 1;
            EACH_AXIS (axis)
                keys[lane][axis] =
                    key_along(layout, RECORD(records, MIN(first + lane, count - 1)), axis);
        }
        for (u32 level = 0; level < router.levels; level++) {
            for (size_t lane = 0; lane < ABREAST; lane++) {
                u64 word = router.nodes[nodes[lane]];
                nodes[lane] = 2 * nodes[lane] + (keys[lane][word & AXIS_MASK] >= word);
            }
        }
        for (size_t lane = 0; lane < ABREAST; lane++)
            buckets[MIN(first + lane, count - 1)] = (uint16_t)(nodes[lane] - (1U << router.levels));
    }
}

void bg_router_find(const bg_router *router, record_layout layout, const u32 *records,
                    uint32_t count, uint16_t *buckets) {
    if (layout.dimensions == 3 && !layout.weighted)
        find_buckets(*router, (record_layout){3, 0}, records, count, buckets);
    else
        find_buckets(*router, layout, records, count, buckets);
}
