#include "buckets/router.h"

#include "core/processor.h"
#include "device/team.h"

/* A bucket has at least so many strata, or the rounding of their number would show in the error;
 * and so many records, which still fit a processor's second cache. */
enum { LEAST_BUCKET_STRATA = 128, LEAST_BUCKET_RECORDS = 1 << 13 };
enum { PROBES_PER_BUCKET = 32, COST_PER_PROBE = 60, AXIS_MASK = 7, ABREAST = 8 };

/* The tag breaks a tie of coordinates. */
INLINE u64 key_of(record_layout layout, const u32 *record, u32 axis) {
    return (u64)record[axis] << 32 | record_tag(layout, record);
}

/* Probes are weighted records whose last word is a finer mass, or 0 if the row is not fed. */
typedef struct builder {
    const bg_feed *feed;
    record_layout layout;
    u64 stream, count;
    u32 *probes, *starts; /* the latter of each bucket's */
    u64 *nodes;
    u32 levels, level;
} builder;

INLINE u32 *mass_of(record_layout layout, u32 *probe) {
    return probe + layout.dimensions + 1;
}

/* One from each of `count` even stretches of everyone's rows. */
static void read_probes(void *shared, uint64_t first, uint64_t end) {
    const builder *self = shared;
    const bg_feed *feed = self->feed;
    record_layout layout = self->layout;
    for (uint64_t index = first; index < end; index++) {
        u32 *probe = RECORD(self->probes, index);
        uint64_t row =
            (index * feed->all_rows + random64(self->stream, index) % feed->all_rows) / self->count;
        if (feed->records) {
            bg_feed_read(feed, row, row + 1, probe);
            *mass_of(layout, probe) = 1;
        } else if (bg_source_owns(feed->source, &row) && bg_source_is_usable(feed->source, row)) {
            double chance = feed->chances ? feed->chances[row] : 0x1p-31;
            bg_source_write_records(feed->source, layout, &row, 1, probe);
            *mass_of(layout, probe) = chance < 1 ? (u32)ceil(chance * 0x1p31) : 0;
        }
    }
}

static u32 drop_absent(const builder *self) {
    record_layout layout = self->layout;
    u32 found = 0;
    for (u64 index = 0; index < self->count; index++)
        if (*mass_of(layout, RECORD(self->probes, index)))
            copy_record(layout, RECORD(self->probes, found++), RECORD(self->probes, index));
    return found;
}

/* Moves the lower half of the mass to the front, and returns where it ends. That probe is the least
 * of the rest. */
static u32 select_median(record_layout layout, u32 *probes, u32 first, u32 end, u32 axis) {
    u64 wanted = 0;
    for (u32 index = first; index < end; index++)
        wanted += *mass_of(layout, RECORD(probes, index));
    wanted /= 2;
    for (u32 round = 0;; round++) {
        u32 *pivot = RECORD(probes, end - 1), middle = first;
        swap_records(layout, pivot,
                     RECORD(probes, first + random_below(mix32(round), end - first)));
        u64 limit = key_of(layout, pivot, axis), below = 0;
        for (u32 index = first; index + 1 < end; index++) {
            bool is_below = key_of(layout, RECORD(probes, index), axis) < limit;
            below += (u64)is_below * *mass_of(layout, RECORD(probes, index));
            swap_records(layout, RECORD(probes, index), RECORD(probes, middle));
            middle += is_below;
        }
        swap_records(layout, pivot, RECORD(probes, middle));
        u64 through = below + *mass_of(layout, RECORD(probes, middle));
        if (wanted < below) {
            end = middle;
        } else if (wanted >= through) {
            wanted -= through;
            first = middle + 1;
        } else {
            return middle;
        }
    }
}

static void split_nodes(void *shared, uint64_t first, uint64_t end) {
    const builder *self = shared;
    record_layout layout = self->layout;
    u32 span = 1U << (self->levels - self->level);
    for (uint64_t node = first; node < end; node++) {
        u32 *starts = self->starts + node * span;
        u64 *word = self->nodes + ((size_t)1 << self->level) + node;
        starts[span / 2] = starts[0];
        *word = 0;
        if (starts[span] - starts[0] < 2)
            continue;
        box bounds = bound_records(layout, self->probes, starts[0], starts[span], 1);
        u32 axis = longest_axis(layout, &bounds);
        starts[span / 2] = select_median(layout, self->probes, starts[0], starts[span], axis);
        *word =
            (key_of(layout, RECORD(self->probes, starts[span / 2]), axis) & ~(u64)AXIS_MASK) | axis;
    }
}

static u32 levels_for(uint64_t buckets) {
    return bit_length((u32)MIN(buckets, 1U << BG_MOST_ROUTER_LEVELS) / 2);
}

bg_router bg_router_build(bg_job *job, const bg_feed *feed, uint64_t strata, uint64_t seed) {
    builder self = {feed,
                    {feed->layout.dimensions, 1},
                    random_stream(seed, RANDOM_PROBE),
                    .levels = levels_for(
                        MIN(strata / LEAST_BUCKET_STRATA, feed->expected / LEAST_BUCKET_RECORDS))};
    if (!self.levels)
        return (bg_router){0};
    size_t size = record_words(self.layout) * sizeof(u32);
    self.count = (u64)PROBES_PER_BUCKET << self.levels;
    self.nodes = bg_scratch_zeros(job, (u64)1 << self.levels, sizeof *self.nodes);
    uint64_t scope = bg_scope_open(job);
    self.probes = bg_scratch_zeros(job, self.count, size);
    self.starts = bg_scratch_zeros(job, ((u64)1 << self.levels) + 1, sizeof *self.starts);
    bg_job_share(job, self.count, 5 * COST_PER_PROBE, read_probes, &self);
    if (!bg_team_add(job, self.probes, self.count * size))
        return (bg_router){0};
    u32 found = drop_absent(&self);
    self.levels = MIN(self.levels, levels_for(2 * found / PROBES_PER_BUCKET));
    self.starts[(size_t)1 << self.levels] = found;
    for (; self.level < self.levels; self.level++)
        bg_job_share(job, (u64)1 << self.level, COST_PER_PROBE * (found >> self.level), split_nodes,
                     &self);
    bg_scope_close(job, scope);
    return (bg_router){self.levels, self.nodes};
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
                    key_of(layout, RECORD(records, MIN(first + lane, count - 1)), axis);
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
