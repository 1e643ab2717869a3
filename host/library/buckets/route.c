/* Routing. On the host, one pass finds each row's bucket, and a second writes its record there.
 * For a disk, that is done run by run. Records that are on a device are sorted by their buckets. */
#include "library/buckets/buckets.h"

#include "library/buckets/router.h"
#include "library/jobs/launch.h"
#include "library/jobs/team.h"
#include "library/spatial/radix_sort.h"

#include "kernels/buckets/route.cl"

enum { BLOCK_ROWS = 512, LEAST_CHUNK_ROWS = 1 << 14, CHUNKS_PER_THREAD = 16, COST_PER_ROW = 40 };

/* The records stay on the device if it has room for so many times as much. */
enum { RESIDENT_FACTOR = 3 };

/* A chunk is a stretch of rows that one thread takes. */
typedef struct routing {
    const bg_feed *feed;
    bg_router router;
    uint64_t first_row, end_row;
    uint64_t chunks, chunk_rows, buckets;
    uint16_t *found;  /* the bucket of each record; a chunk's start at its first row */
    uint64_t *places; /* for each chunk and bucket: its records, and later where they go */
    uint64_t *masses; /* for each chunk: that of each bucket, and then the heaviest */
    u32 *records;
} routing;

static void add_masses(const routing *self, uint64_t *masses, const u32 *records,
                       const uint16_t *found, u32 count) {
    record_layout layout = self->feed->layout;
    uint64_t heaviest = masses[self->buckets];
    for (u32 index = 0; index < count; index++) {
        u32 mass = record_mass(layout, RECORD(records, index));
        masses[found[index]] += mass;
        heaviest = MAX(heaviest, mass);
    }
    masses[self->buckets] = heaviest;
}

INLINE void scatter(record_layout layout, const u32 *restrict block, const uint16_t *found,
                    u32 count, uint64_t *restrict places, u32 *restrict records) {
    for (size_t index = 0; index < count; index++) {
        u32 *record = RECORD(records, places[found[index]]++);
        PREFETCH(RECORD(record, 4));
        copy_record(layout, record, RECORD(block, index));
    }
}

static void route_chunks(void *shared, uint64_t first, uint64_t end) {
    const routing *self = shared;
    record_layout layout = self->feed->layout;
    u32 block[BLOCK_ROWS * MAX_RECORD_WORDS];
    for (uint64_t chunk = first; chunk < end; chunk++) {
        uint64_t start = self->first_row + chunk * self->chunk_rows, row = start;
        uint64_t last = MIN(start + self->chunk_rows, self->end_row);
        uint64_t *places = self->places + chunk * self->buckets;
        for (uint16_t *found = self->found + (row - self->first_row); row < last;
             row += BLOCK_ROWS) {
            u32 count = bg_feed_read(self->feed, row, MIN(row + BLOCK_ROWS, last), block);
            if (!self->records) {
                bg_router_find(&self->router, layout, block, count, found);
                for (u32 index = 0; index < count; index++)
                    places[found[index]]++;
                if (self->masses)
                    add_masses(self, self->masses + chunk * (self->buckets + 1), block, found,
                               count);
            } else if (record_words(layout) == 4) {
                scatter((record_layout){3, 0}, block, found, count, places, self->records);
            } else {
                scatter(layout, block, found, count, places, self->records);
            }
            found += count;
        }
        bg_pager_shed(bg_feed_pager(self->feed));
    }
}

/* Adds the chunks' sizes and masses to the buckets', and writes where each bucket starts among
 * these rows. */
static void sum_chunks(const routing *self, bg_buckets *all, uint64_t *starts) {
    uint64_t total = starts[0] = 0;
    for (uint64_t index = 0; index < self->buckets; index++) {
        for (uint64_t chunk = 0; chunk < self->chunks; chunk++) {
            uint64_t *place = self->places + chunk * self->buckets + index, count = *place;
            const uint64_t *masses =
                self->masses ? self->masses + chunk * (self->buckets + 1) : NULL;
            *place = total;
            total += count;
            all->masses[index] += masses ? masses[index] : count * SAMPLE_MASS;
            all->heaviest =
                masses ? MAX(all->heaviest, (uint32_t)masses[self->buckets]) : SAMPLE_MASS;
        }
        starts[index + 1] = total;
        all->sizes[index] += total - starts[index];
    }
}

static void sum_members(bg_job *job, const bg_feed *feed, bg_buckets *all) {
    uint64_t heaviest = feed->chances ? all->heaviest : SAMPLE_MASS;
    for (uint32_t index = 0; index < all->count && bg_job_ok(job); index++)
        all->starts[index + 1] = all->starts[index] + all->sizes[index];
    bg_team_reduce(job, all->sizes, all->count, BG_REDUCE_SUM);
    bg_team_reduce(job, all->masses, all->count, BG_REDUCE_SUM);
    bg_team_reduce(job, &heaviest, 1, BG_REDUCE_MAX);
    all->heaviest = (uint32_t)heaviest;
    for (uint32_t index = 0; index < all->count && bg_job_ok(job); index++)
        bg_check_row_count(job, all->sizes[index]);
}

bool bg_routes_on_device(const bg_job *job, const bg_input *input, bool is_weighted) {
    size_t record =
        record_words((record_layout){input->points.dimensions, is_weighted}) * sizeof(u32);
    return bg_may_reside(job) && bg_input_fits(job, input, RESIDENT_FACTOR * record);
}

static bg_buffer *make_room(bg_job *job, uint64_t count) {
    uint64_t bytes = count * bg_record_size(job);
    bool was_on_device = job->opencl != NULL;
    bg_job_use_device(job, bg_may_reside(job) && count <= BG_MAX_ROWS &&
                               bg_job_fits(job, RESIDENT_FACTOR * bytes, bytes));
    bg_buffer *records = bg_buffer_records(job, count);
    bg_job_use_device(job, was_on_device);
    return records;
}

static void pass_chunks(bg_job *job, routing *self) {
    bg_job_share(job, self->chunks, COST_PER_ROW * (double)self->chunk_rows, route_chunks, self);
}

/* The first pass, over the own rows from `first` up to `end`. */
static routing find_places(bg_job *job, const bg_feed *feed, bg_router router, uint64_t first,
                           uint64_t end, bg_buckets *all, uint64_t *starts) {
    uint64_t rows = end - first;
    routing self = {
        feed,
        router,
        first,
        end,
        .chunks = MIN(rows / LEAST_CHUNK_ROWS + 1, (uint64_t)job->threads * CHUNKS_PER_THREAD),
        .buckets = all->count};
    self.chunk_rows = (rows + self.chunks - 1) / self.chunks;
    self.chunks = self.chunk_rows ? (rows + self.chunk_rows - 1) / self.chunk_rows : 0;
    self.found = bg_scratch_new(job, rows, sizeof *self.found);
    self.places = bg_scratch_zeros(job, self.chunks * self.buckets, sizeof *self.places);
    if (feed->chances)
        self.masses = bg_scratch_zeros(job, self.chunks * (self.buckets + 1), sizeof *self.masses);
    pass_chunks(job, &self);
    if (bg_job_ok(job))
        sum_chunks(&self, all, starts);
    return self;
}

static void place_records(bg_job *job, routing *self, u32 *records) {
    self->records = records;
    pass_chunks(job, self);
    bg_scratch_free(job, self->masses);
    bg_scratch_free(job, self->places);
    bg_scratch_free(job, self->found);
}

static void route_on_host(bg_job *job, const bg_feed *feed, bg_router router, bg_buckets *all) {
    routing self = find_places(job, feed, router, 0, feed->rows, all, all->starts);
    sum_members(job, feed, all);
    if (!bg_job_ok(job))
        return;
    bg_job_progress(job, 0.6);
    all->records = make_room(job, all->starts[all->count]);
    place_records(job, &self, bg_buffer_map(job, all->records, true));
    bg_buffer_unmap(job, all->records);
}

/* A run's rows take their records, their buckets and, while they are read, their mapped pages. */
static uint64_t count_run_rows(const bg_job *job, const bg_feed *feed) {
    uint64_t bytes = bg_pager_working_bytes(bg_feed_pager(feed)) / 2;
    return MAX(bytes / (bg_record_size(job) + sizeof(uint16_t)), BLOCK_ROWS);
}

static void route_to_disk(bg_job *job, const bg_feed *feed, bg_router router, bg_buckets *all) {
    size_t size = bg_record_size(job), each = all->count + 1;
    uint64_t run_rows = count_run_rows(job, feed), written = 0;
    all->file = bg_buffer_file(job, feed->rows, size);
    all->runs = (feed->rows + run_rows - 1) / run_rows;
    all->run_starts = bg_scratch_new(job, all->runs, each * sizeof *all->run_starts);
    u32 *records = bg_scratch_new(job, MIN(run_rows, feed->rows), size);
    for (uint64_t run = 0; run < all->runs && bg_job_ok(job); run++) {
        uint64_t *starts = all->run_starts + run * each, first = run * run_rows;
        routing self =
            find_places(job, feed, router, first, MIN(first + run_rows, feed->rows), all, starts);
        place_records(job, &self, records);
        if (!bg_job_ok(job))
            break;
        bg_pager_write(job->pager, (char *)all->file->host + written * size, records,
                       starts[all->count] * size, &job->error);
        for (size_t index = 0; index < each; index++)
            starts[index] += written;
        written = starts[all->count];
        bg_job_progress(job, (double)(run + 1) / (double)all->runs);
    }
    bg_scratch_free(job, records);
    sum_members(job, feed, all);
}

/* Gives the resident records their rows' masses. Rows that are left out get a key of 1. */
static void weigh_on_device(bg_job *job, const bg_feed *feed, route_job work, bg_buckets *all,
                            bg_sorting *routed) {
    bg_buffer *plain = routed->items;
    routed->items = bg_buffer_records(job, work.count);
    uint64_t scope = bg_scope_open(job);
    u32 *masses = bg_scratch_new(job, feed->rows, sizeof *masses);
    bg_feed_weigh(job, feed, masses);
    all->heaviest = 0;
    for (uint64_t row = 0; masses && row < feed->rows; row++)
        all->heaviest = MAX(all->heaviest, masses[row]);
    bg_buffer *by_row = bg_buffer_from(job, masses, feed->rows, sizeof *masses);
    BG_LAUNCH(job, weigh_record, work.count, COST_PER_ROW, work, plain, by_row, routed->items,
              routed->keys);
    bg_scope_close(job, scope);
    bg_buffer_free(job, plain);
}

static void sum_masses_on_device(bg_job *job, route_job work, bg_buffer *starts, bg_buckets *all) {
    uint64_t count = (uint64_t)all->count * MASS_LANES;
    bg_buffer *sums = bg_buffer_new(job, count, sizeof(u64));
    BG_LAUNCH(job, sum_bucket_masses, count, 4.0 * work.count / (double)count, work, all->records,
              starts, sums);
    const u64 *found = bg_buffer_map(job, sums, false);
    memset(all->masses, 0, all->count * sizeof *all->masses);
    for (uint64_t index = 0; found && index < count; index++)
        all->masses[index / MASS_LANES] += found[index];
    bg_buffer_free(job, sums);
}

static void route_on_device(bg_job *job, const bg_feed *feed, bg_router router, bg_buckets *all) {
    const bg_framed *source = feed->source;
    route_job work = {source->tag_stream, random_stream(source->seed, RANDOM_THINNING),
                      feed->threshold, router.levels, (u32)source->usable};
    bg_sorting routed = {bg_buffer_new(job, work.count, sizeof(u32)), source->records, work.count,
                         record_words(job->layout)};
    all->heaviest = SAMPLE_MASS;
    if (feed->chances)
        weigh_on_device(job, feed, work, all, &routed);
    bg_buffer *nodes =
        bg_buffer_from(job, router.nodes, router.levels ? all->count : 0, sizeof(u64));
    bg_buffer *starts = bg_buffer_new(job, all->count + 1, sizeof(u64));
    BG_LAUNCH(job, find_bucket, work.count, COST_PER_ROW, work, routed.items, nodes, routed.keys);
    bg_radix_sort(job, &routed, router.levels + (feed->threshold <= UINT32_MAX || feed->chances));
    BG_LAUNCH(job, find_bucket_start, all->count + 1, COST_PER_ROW, work, routed.keys, starts);
    bg_buffer_read(job, starts, 0, (all->count + 1) * sizeof(u64), all->starts);
    for (uint32_t index = 0; index < all->count && bg_job_ok(job); index++) {
        all->sizes[index] = all->starts[index + 1] - all->starts[index];
        all->masses[index] = all->sizes[index] * SAMPLE_MASS;
    }
    all->records = routed.items;
    if (feed->chances && bg_job_ok(job))
        sum_masses_on_device(job, work, starts, all);
    bg_buffer_free(job, starts);
    bg_buffer_free(job, nodes);
    bg_buffer_free(job, routed.keys);
}

bg_buckets bg_route(bg_job *job, const bg_feed *feed, uint64_t strata, uint64_t seed) {
    bg_router router = bg_router_build(job, feed, strata, seed);
    uint32_t count = 1U << router.levels;
    bg_buckets all = {seed, count, .sizes = bg_scratch_zeros(job, count, sizeof(uint64_t)),
                      .masses = bg_scratch_zeros(job, count, sizeof(uint64_t)),
                      .starts = bg_scratch_zeros(job, count + 1, sizeof(uint64_t))};
    if (bg_feed_is_resident(feed))
        route_on_device(job, feed, router, &all);
    else if (feed->rows > count_run_rows(job, feed))
        route_to_disk(job, feed, router, &all);
    else
        route_on_host(job, feed, router, &all);
    return all;
}
