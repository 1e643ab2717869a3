/* The kernel size of classic void-and-cluster, estimated from the data. */
#include "library/core/elementary.h"
#include "library/methods/sample/classic/classic.h"

#include "kernels/core/random.h"
#include "library/methods/sample/chances.h"
#include "library/spatial/feed.h"
#include "library/spatial/heap.h"

#include "kernels/core/record.h"

enum { SAMPLES_IN_REACH = 12, PROBES = 255 };

/* Adds the logarithms of the farthest neighbour's distance over each other one's. Their mean is one
 * over the dimension. */
static void add_logarithms(const bg_heap *nearest, double *sum, double *count) {
    for (u32 rank = 1; rank < nearest->count; rank++) {
        *sum += bg_log((double)float_from_bits((u32)nearest->keys[0]) /
                       float_from_bits((u32)nearest->keys[rank])) /
                2;
        ++*count;
    }
}

/* Distances are measured in a random sample of the same size, so that they hold for data on a
 * surface too. The result is the upper quartile over some of its points, since a kernel that is too
 * small over-samples where it is sparse. */
bg_reach bg_classic_estimate_reach(bg_job *job, const bg_framed *source, const double *chances,
                                   uint32_t count) {
    uint64_t scope = bg_scope_open(job);
    record_layout layout = {source->points.dimensions, 0};
    uint64_t *rows = bg_scratch_new(job, count, sizeof *rows);
    u32 *records = bg_scratch_new(job, count, record_words(layout) * sizeof(u32));
    bg_heap nearest = bg_heap_new(job, SAMPLES_IN_REACH + 1), radii = bg_heap_new(job, PROBES);
    count = bg_draw_rows(job, source, chances, count, rows);
    if (bg_job_ok(job))
        bg_framed_write_records(source, layout, rows, count, records);
    double sum = 0, terms = 0;
    for (u32 probe = 0; probe < MIN(count, PROBES) && bg_job_ok(job); probe++) {
        const u32 *centre = RECORD(records, (u64)probe * count / MIN(count, PROBES));
        nearest.count = 0;
        for (u32 index = 0; index < count; index++) {
            float distance2 = record_distance2(layout, centre, RECORD(records, index));
            if (distance2 > 0)
                bg_heap_offer(&nearest, float_bits(distance2));
        }
        add_logarithms(&nearest, &sum, &terms);
        if (nearest.count)
            bg_heap_offer(&radii, nearest.keys[0]);
    }
    bg_heap_sort(&radii);
    /* Where the chances are uneven, few of the probes lie where it is sparse. */
    u32 rank = radii.count * (chances ? 17 : 15) / 20;
    /* With fewer samples than should be in reach, the kernel must span them all. */
    double radius = radii.count ? sqrt((double)float_from_bits((u32)radii.keys[rank])) : 1;
    bg_scope_close(job, scope);
    if (count <= SAMPLES_IN_REACH)
        return (bg_reach){fmax(2 * radius, 1 << COORDINATE_BITS), 0};
    return (bg_reach){radius, sum > 0 ? terms / sum : 0};
}

/* The shares of the samples in reach are about the largest that leave no pairs on a curve and on a
 * surface. */
double bg_classic_radius(bg_reach reach) {
    static const double ON_CURVE = 0.2, ON_SURFACE = 0.83, DOUBT = 0.15;
    if (reach.dimension == 0)
        return reach.radius;
    double dimension = fmax(reach.dimension, 1);
    double above_curve = fmin(fmax((dimension - 1 - DOUBT) / (1 - 2 * DOUBT), 0), 1);
    /* The borders of a solid make it seem to have well under 3 dimensions. */
    double above_surface = fmin(fmax((dimension - 2 - DOUBT) / (2 * DOUBT), 0), 1);
    double share =
        ON_CURVE + above_curve * (ON_SURFACE - ON_CURVE) + above_surface * (1 - ON_SURFACE);
    return reach.radius * bg_pow(share, 1 / dimension);
}
