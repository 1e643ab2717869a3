/* Routing records that are on a GPU already: their buckets become the keys of a sort. */
#include "kernels/core/random.h"
#include "kernels/core/record.h"

typedef struct route_job {
    u64 tag_stream, thinning_stream, threshold; /* as a bg_feed's */
    u32 levels;                                 /* of the bg_router */
    u32 count;
} route_job;

/* So many work-items share the sum of a bucket's masses. */
enum { MASS_LANES = 32 };

#if GPU_SHAPE
/* From a record without a mass to one with its row's. The key says whether it is left out. */
INLINE void weigh_record(u32 index, record_layout layout, route_job job, GLOBAL const u32 *plain,
                         GLOBAL const u32 *masses, GLOBAL u32 *records, GLOBAL u32 *keys) {
    record_layout unweighted = {layout.dimensions, 0};
    u32 record[MAX_RECORD_WORDS] = {0};
    plain += (size_t)index * record_words(unweighted);
    EACH_AXIS (axis)
        record[axis] = plain[axis];
    record[layout.dimensions] = plain[layout.dimensions];
    u32 mass = masses[random32_counter(job.tag_stream, record[layout.dimensions])];
    record[layout.dimensions + 1] = MAX(mass, 1U) - 1;
    store_record(layout, record, RECORD(records, index));
    keys[index] = !mass;
}

INLINE void sum_bucket_masses(u32 item, record_layout layout, route_job job,
                              GLOBAL const u32 *records, GLOBAL const u64 *starts,
                              GLOBAL u64 *sums) {
    u32 bucket = item / MASS_LANES, end = (u32)starts[bucket + 1];
    u64 sum = 0;
    for (u32 index = (u32)starts[bucket] + item % MASS_LANES; index < end; index += MASS_LANES)
        sum += record_mass(layout, RECORD(records, index));
    sums[item] = sum;
}

/* A record that is thinned out goes after the last bucket. */
INLINE void find_bucket(u32 index, record_layout layout, route_job job, GLOBAL const u32 *records,
                        GLOBAL const u64 *nodes, GLOBAL u32 *keys) {
    u32 record[MAX_RECORD_WORDS], node = 1;
    load_record(layout, RECORD(records, index), record);
    for (u32 level = 0; level < job.levels; level++) {
        u64 word = nodes[node];
        node = 2 * node + (key_along(layout, record, (u32)word & AXIS_MASK) >= word);
    }
    u32 row = random32_counter(job.tag_stream, record[layout.dimensions]);
    bool stays =
        layout.weighted ? !keys[index] : random32(job.thinning_stream, row) < job.threshold;
    keys[index] = stays ? node - (1U << job.levels) : 1U << job.levels;
}

INLINE void find_bucket_start(u32 bucket, record_layout layout, route_job job,
                              GLOBAL const u32 *keys, GLOBAL u64 *starts) {
    u32 first = 0, end = job.count;
    while (first < end) {
        u32 middle = (first + end) / 2;
        bool is_before = keys[middle] < bucket;
        first = is_before ? middle + 1 : first;
        end = is_before ? end : middle;
    }
    starts[bucket] = first;
}
#endif
GPU_KERNEL(weigh_record, route_job, 4)
GPU_KERNEL(sum_bucket_masses, route_job, 3)
GPU_KERNEL(find_bucket, route_job, 3)
GPU_KERNEL(find_bucket_start, route_job, 2)
