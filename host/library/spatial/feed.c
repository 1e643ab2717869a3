#include "library/spatial/feed.h"

#include "library/core/processor.h"

/* Rows are quantised this many at a time where they lie packed. */
enum { RUN_ROWS = 64 };

bg_feed bg_feed_rows(const bg_job *job, const bg_framed *source, double share,
                     const double *chances) {
    share = MIN(share, 1);
    return (bg_feed){.source = source,
                     .layout = job->layout,
                     .rows = source->points.count,
                     .expected = (uint64_t)(share * (double)source->survey.usable),
                     .threshold = chances ? 1ULL << 32 : (uint64_t)(share * 0x1p32),
                     .chances = chances};
}

bg_feed bg_feed_records(const bg_job *job, const u32 *records, uint64_t count) {
    return (bg_feed){.layout = job->layout,
                     .rows = count,
                     .expected = count,
                     .threshold = 1ULL << 32,
                     .records = records};
}

bool bg_feed_is_whole(const bg_feed *feed) {
    return feed->records ||
           (feed->threshold > UINT32_MAX && !feed->chances && feed->source->usable == feed->rows);
}

INLINE void write_record(record_layout layout, const bg_framed *source, uint64_t row,
                         const double *point, u32 mass, u32 *restrict record) {
    row += source->first_row;
    uint64_t high = row >> source->tag_bits;
    EACH_AXIS (axis)
        record[axis] = bg_frame_map(&source->frame, axis, point[axis]);
    record[layout.dimensions] =
        random32(source->tag_stream, (u32)(row - (high << source->tag_bits)));
    for (u32 word = layout.dimensions + 1; word < record_words(layout); word++)
        record[word] = layout.weighted ? (u32)high << MASS_BITS | (mass - 1) : 0;
}

/* Each run of 2^32 rows has a stream of its own. */
INLINE u32 thinning_bits(u64 stream, uint64_t row) {
    return random32(stream ^ mix64(row >> 32), (u32)row);
}

/* Zero for a row that is left out. A chance is rounded at random, so that none gains on average. */
INLINE u32 row_mass(record_layout layout, const bg_feed *feed, u64 stream, uint64_t row) {
    uint64_t counted = feed->source->first_row + row;
    if (!feed->chances)
        return feed->threshold > UINT32_MAX || thinning_bits(stream, counted) < feed->threshold
                   ? SAMPLE_MASS
                   : 0;
    double chance = feed->chances[row];
    if (!layout.weighted)
        return chance > 0;
    double draw = thinning_bits(stream, counted) * 0x1p-32;
    if (chance * BG_MAX_STRATUM_POINTS >= 1)
        return chance < 1 ? MIN((u32)(chance * SAMPLE_MASS + draw), SAMPLE_MASS) : 0;
    return draw < chance * BG_MAX_STRATUM_POINTS ? SAMPLE_MASS / BG_MAX_STRATUM_POINTS : 0;
}

/* The rows that thinning leaves, found in vectors and without a branch. */
BG_WIDE_PROCESSOR static u32 list_survivors(u64 stream, u32 first, u32 count, u32 threshold,
                                            u32 *places) {
    u32 bits[RUN_ROWS], found = 0;
    for (u32 index = 0; index < RUN_ROWS; index++)
        bits[index] = random32(stream, first + index);
    for (u32 index = 0; index < count; index++) {
        places[found] = index;
        found += bits[index] < threshold;
    }
    return found;
}

INLINE void read_thinned(bg_points points, bg_feed feed, uint64_t first, uint64_t end,
                         u32 *restrict records, u32 *count) {
    record_layout layout = {points.dimensions, 0};
    u64 stream = random_stream(feed.source->seed, RANDOM_THINNING);
    u32 written = 0, places[RUN_ROWS];
    for (uint64_t run = first; run < end; run += RUN_ROWS) {
        u32 found = list_survivors(stream, (u32)(feed.source->first_row + run),
                                   (u32)MIN(end - run, RUN_ROWS), (u32)feed.threshold, places);
        for (u32 index = 0; index < found; index++) {
            double point[BG_MAX_DIMENSIONS];
            if (bg_point_read(&points, run + places[index], point))
                write_record(layout, feed.source, run + places[index], point, 0,
                             RECORD(records, written++));
        }
    }
    *count = written;
}

INLINE void read_rows(bg_points points, u32 weighted, bg_feed feed, uint64_t first, uint64_t end,
                      u32 *restrict records, u32 *count) {
    record_layout layout = {points.dimensions, weighted};
    u64 stream = random_stream(feed.source->seed, RANDOM_THINNING);
    u32 written = 0;
    for (uint64_t row = first; row < end; row++) {
        double point[BG_MAX_DIMENSIONS];
        u32 mass = row_mass(layout, &feed, stream, row);
        if (mass && bg_point_read(&points, row, point))
            write_record(layout, feed.source, row, point, mass, RECORD(records, written++));
    }
    *count = written;
}

/* The same for a whole feed of unweighted records in a frame that is not bent, in vectors. */
INLINE void read_runs(bg_points points, const bg_framed *source, uint64_t first, uint64_t end,
                      u32 *restrict records) {
    record_layout layout = {points.dimensions, 0};
    size_t size = bg_value_size(&points);
    double lows[RUN_ROWS * BG_MAX_DIMENSIONS], scale = source->frame.scale;
    for (size_t row = 0; row < RUN_ROWS; row++)
        EACH_AXIS (axis)
            lows[row * layout.dimensions + axis] = source->frame.pieces[axis][0].low;
    for (uint64_t run = first; run < end; run += RUN_ROWS) {
        const char *values = (const char *)points.data + (ptrdiff_t)run * points.stride;
        size_t rows = MIN(end - run, RUN_ROWS);
        u32 words[RUN_ROWS * BG_MAX_DIMENSIONS + 2], tags[RUN_ROWS];
        for (size_t word = 0; word < rows * layout.dimensions; word++)
            words[word] =
                bg_frame_place(bg_load_value(values + word * size, points.type), lows[word], scale);
        for (u32 row = 0; row < RUN_ROWS; row++)
            tags[row] = random32(source->tag_stream, (u32)(source->first_row + run) + row);
        for (size_t row = 0; row < rows; row++) {
            u32 *record = RECORD(records, run - first + row);
            EACH_WORD (word)
                record[word] = word < layout.dimensions ? words[row * layout.dimensions + word] : 0;
            record[layout.dimensions] = tags[row];
        }
    }
}

BG_WIDE_PROCESSOR static void read_packed(const bg_framed *source, uint64_t first, uint64_t end,
                                          u32 *records) {
    BG_WITH_CONSTANT_POINTS(&source->points, read_runs, source, first, end, records);
}

uint32_t bg_feed_read(const bg_feed *feed, uint64_t first, uint64_t end, u32 *records) {
    record_layout layout = feed->layout;
    const bg_framed *source = feed->source;
    u32 count = (u32)(end - first);
    if (feed->records)
        memcpy(records, RECORD(feed->records, first), count * sizeof(u32) * record_words(layout));
    else if (layout.weighted)
        BG_WITH_CONSTANT_POINTS(&source->points, read_rows, 1, *feed, first, end, records, &count);
    else if (feed->threshold <= UINT32_MAX && BG_ON_WIDE_PROCESSOR)
        BG_WITH_CONSTANT_POINTS(&source->points, read_thinned, *feed, first, end, records, &count);
    else if (bg_feed_is_whole(feed) && !source->frame.is_bent &&
             bg_points_are_packed(&source->points) && BG_ON_WIDE_PROCESSOR)
        read_packed(source, first, end, records);
    else
        BG_WITH_CONSTANT_POINTS(&source->points, read_rows, 0, *feed, first, end, records, &count);
    return count;
}

void bg_framed_write_records(const bg_framed *source, record_layout layout, const uint64_t *rows,
                             uint32_t count, u32 *records) {
    layout.dimensions = source->points.dimensions;
    for (uint32_t index = 0; index < count; index++) {
        double point[BG_MAX_DIMENSIONS];
        bg_framed_read(source, rows[index], point);
        write_record(layout, source, rows[index], point, SAMPLE_MASS, RECORD(records, index));
    }
}

void bg_framed_fetch_records(bg_job *job, const bg_framed *source, const uint64_t *rows,
                             uint32_t count, u32 *records) {
    record_layout layout = job->layout;
    if (source->points.data || !count) {
        bg_framed_write_records(source, layout, rows, count, records);
        return;
    }
    double(*points)[BG_MAX_DIMENSIONS] = bg_scratch_new(job, count, sizeof *points);
    bg_resident_read(job, &source->resident, rows, count, points);
    for (uint32_t index = 0; index < count && bg_job_ok(job); index++)
        write_record(layout, source, rows[index], points[index], SAMPLE_MASS,
                     RECORD(records, index));
    bg_scratch_free(job, points);
}

typedef struct weighing {
    const bg_feed *feed;
    u32 *masses;
} weighing;

static void weigh_rows(void *shared, uint64_t first, uint64_t end) {
    const weighing *self = shared;
    u64 stream = random_stream(self->feed->source->seed, RANDOM_THINNING);
    for (uint64_t row = first; row < end; row++)
        self->masses[row] = row_mass(self->feed->layout, self->feed, stream, row);
}

void bg_feed_weigh(bg_job *job, const bg_feed *feed, u32 *masses) {
    bg_job_share(job, feed->rows, 10, weigh_rows, &(weighing){feed, masses});
}
