/* The kernel size of classic void-and-cluster, estimated from the data. */
#include "library/methods/sample/classic/classic.h"

#include "kernels/core/random.h"
#include "library/methods/sample/chances.h"
#include "library/spatial/feed.h"
#include "library/spatial/heap.h"

#include "kernels/core/record.h"

enum { SAMPLES_IN_REACH = 12, PROBES = 63 };

/* Distances are measured in a random sample of the same size, so that they hold for data on a
 * surface too. The result is the upper quartile over some of its points, since a kernel that is too
 * small over-samples where it is sparse. */
double bg_classic_estimate_radius(bg_job *job, const bg_source *source, const double *chances,
                                  uint32_t count) {
    uint64_t scope = bg_scope_open(job);
    record_layout layout = {source->points.dimensions, 0};
    uint64_t *rows = bg_scratch_new(job, count, sizeof *rows);
    u32 *records = bg_scratch_new(job, count, record_words(layout) * sizeof(u32));
    bg_heap nearest = bg_heap_new(job, SAMPLES_IN_REACH + 1), radii = bg_heap_new(job, PROBES);
    count = bg_draw_rows(job, source, chances, count, rows);
    if (bg_job_ok(job))
        bg_source_write_records(source, layout, rows, count, records);
    for (u32 probe = 0; probe < MIN(count, PROBES) && bg_job_ok(job); probe++) {
        const u32 *centre = RECORD(records, (u64)probe * count / MIN(count, PROBES));
        nearest.count = 0;
        for (u32 index = 0; index < count; index++) {
            float distance2 = record_distance2(layout, centre, RECORD(records, index));
            if (distance2 > 0)
                bg_heap_offer(&nearest, float_bits(distance2));
        }
        if (nearest.count)
            bg_heap_offer(&radii, nearest.keys[0]);
    }
    bg_heap_sort(&radii);
    /* With fewer samples than should be in reach, the kernel must span them all. */
    double radius =
        radii.count ? sqrt((double)float_from_bits((u32)radii.keys[radii.count * 3 / 4])) : 1;
    bg_scope_close(job, scope);
    return count > SAMPLES_IN_REACH ? radius : fmax(2 * radius, 1 << COORDINATE_BITS);
}
