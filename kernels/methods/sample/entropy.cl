/* The entropy of a value near each region. */
#include "kernels/methods/sample/value_scale.h"
#include "kernels/spatial/block_tree.h"

/* A GPU's work-item has room for few bins at once. */
enum { MAX_BINS = 256, HELD_BINS = GPU_SHAPE ? 32 : MAX_BINS };

typedef struct entropy_job {
    site_tree tree;
    u32 bins;
    u32 first; /* of the regions to measure */
} entropy_job;

INLINE u32 value_bin(u32 value, u32 bins) {
    return MIN((u32)(((u64)value * bins) >> VALUE_BITS), bins - 1);
}

/* For a positive normal value, by the series 2 atanh(t) = ln((1 + t) / (1 - t)), to about 1e-6. */
INLINE float binary_logarithm(float value) {
    float mantissa = float_from_bits((float_bits(value) & 0x7fffffU) | 0x3f800000U);
    float t = (mantissa - 1.0F) * reciprocal(mantissa + 1.0F), square = t * t;
    float series =
        1.0F + square * (0.33333333F + square * (0.2F + square * (0.14285714F + square * 0.12F)));
    return (float)((i32)(float_bits(value) >> 23) - 127) + 2.88539008F * t * series;
}

/* Mixes the histograms of the nearest regions by the kernel that just reaches the last of them.
 * Takes the bins from `first` on, as many as it can hold, and returns their number. */
INLINE u32 mix_bins(entropy_job job, u32 region, const nearest_sites *found,
                    GLOBAL const u32 *histograms, u32 first, u32 *mixed) {
    u32 count = MIN(job.tree.sites - 1, (u32)NEAREST_SITES),
        bins = MIN(job.bins - first, (u32)HELD_BINS);
    float inverse_radius2 =
        reciprocal(MAX(count ? nearest_distance2(found, count - 1) : 0.0F, 1.0F));
    histograms += first;
    for (size_t bin = 0; bin < bins; bin++)
        mixed[bin] = 4096 * histograms[(size_t)region * job.bins + bin];
    for (u32 rank = 0; rank < count; rank++) {
        u32 weight =
            (u32)(4096.0F * kernel_weight(nearest_distance2(found, rank), inverse_radius2));
        GLOBAL const u32 *counts = histograms + (size_t)nearest_site(found, rank) * job.bins;
        for (size_t bin = 0; bin < bins; bin++)
            mixed[bin] += weight * counts[bin];
    }
    return bins;
}

/* Raises the region's entropy to that of the mix, in bits. */
INLINE void measure_entropy(u32 region, record_layout layout, entropy_job job,
                            GLOBAL const u32 *centres, GLOBAL const u32 *boxes,
                            GLOBAL const u32 *leaves, GLOBAL const u32 *histograms,
                            GLOBAL float *entropies) {
    region += job.first;
    nearest_sites found;
    find_nearest(layout, job.tree, boxes, leaves, RECORD(centres, region), region, &found);
    u32 mixed[HELD_BINS], total = 0, bins = 0;
    for (u32 first = 0; first < job.bins; first += HELD_BINS) {
        bins = mix_bins(job, region, &found, histograms, first, mixed);
        for (size_t bin = 0; bin < bins; bin++)
            total += mixed[bin];
    }
    float unit = reciprocal((float)MAX(total, 1)), entropy = 0.0F;
    for (u32 first = 0; first < job.bins; first += HELD_BINS) {
        if (job.bins > HELD_BINS)
            bins = mix_bins(job, region, &found, histograms, first, mixed);
        for (size_t bin = 0; bin < bins; bin++)
            if (mixed[bin] && mixed[bin] < total)
                entropy -= (float)mixed[bin] * unit * binary_logarithm((float)mixed[bin] * unit);
    }
    entropies[region] = MAX(entropies[region], entropy);
}
ITEM_KERNEL(measure_entropy, entropy_job, 5)
