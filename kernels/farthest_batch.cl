/* Farthest points of many small clouds, for a GPU: a work-group takes one cloud and goes through
 * all its points for each sample. */
#include "random.h"
#include "wide_tree.h"

typedef struct batch_job {
    u64 tag_stream;
    u32 points, parts; /* `places` has a channel of all the points for each part of each axis */
    u32 first, end;    /* the samples of each cloud that this launch takes */
} batch_job;

typedef struct batch_cloud {
    u32 first_point, points, first_sample, samples;
} batch_cloud;

#ifdef __OPENCL_VERSION__
/* The highest of the group's priorities, for all of its work-items. */
INLINE u64 share_top(LOCAL u32 *words, u64 own) {
    u32 index = (u32)get_local_id(0);
    barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE);
    words[2 * index] = (u32)own;
    words[2 * index + 1] = (u32)(own >> 32);
    for (u32 step = 1; step < get_local_size(0); step *= 2) {
        barrier(CLK_LOCAL_MEM_FENCE);
        u64 other = words[2 * (index ^ step)] | (u64)words[2 * (index ^ step) + 1] << 32;
        own = MAX(own, other);
        barrier(CLK_LOCAL_MEM_FENCE);
        words[2 * index] = (u32)own;
        words[2 * index + 1] = (u32)(own >> 32);
    }
    return own;
}

/* `taken` has each sample's priority, and the host has written each cloud's first. */
INLINE void sample_small_cloud(u32 group, record_layout layout, batch_job job, LOCAL u32 *words,
                               GLOBAL const batch_cloud *clouds, GLOBAL const float *places,
                               GLOBAL i32 *keys, GLOBAL u64 *taken) {
    batch_cloud cloud = clouds[group];
    places += cloud.first_point;
    keys += cloud.first_point;
    taken += cloud.first_sample;
    u32 end = MIN(job.end, cloud.samples);
    u64 top = taken[MIN(job.first, end) - 1];
    for (u32 turn = job.first; turn < end; turn++) {
        u32 last = random32_counter(job.tag_stream, (u32)top);
        spot sample = read_spot(layout, job.parts, places + last, job.points);
        u64 best = 0;
        EACH_IN_GROUP (row, 0, cloud.points) {
            i32 distance = distance_to(layout, job.parts > 1, places + row, job.points, &sample);
            i32 key = keys[row] = row == last ? NO_KEY : MIN(keys[row], distance);
            if (key >= key_of(best))
                best = MAX(best, priority_of(key, random32(job.tag_stream, row)));
        }
        top = share_top(words, best);
        if (best == top)
            taken[turn] = top;
    }
}
#endif
GROUP_KERNEL(sample_small_cloud, batch_job, 4)
