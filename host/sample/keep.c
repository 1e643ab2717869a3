#include "sample/keep.h"

#include "sample/regions.h"

/* Regions are finer than strata, so that a kept row clears the space around itself. */
enum { REGIONS_PER_SAMPLE = 4 };

/* Some demand always stays, so that the count can be met wherever the kept rows lie. */
static const double LEAST_SHARE = 1e-4;

typedef struct account {
    double demand, left, rows;
} account;

/* All kept rows take from their nearest region before any takes from its second. */
static void settle(account *accounts, const u32 *nearest, u32 listed, u32 kept_count,
                   double *supply, double *weights) {
    for (u32 rank = 0; rank < listed; rank++) {
        for (u32 index = 0; index < kept_count; index++) {
            account *region = accounts + nearest[(size_t)index * listed + rank];
            double taken = fmin(rank ? supply[index] : 1, region->left);
            supply[index] = (rank ? supply[index] : 1) - taken;
            region->left -= taken;
            weights[index] += taken > 0 ? region->rows * taken / region->demand : 0;
        }
    }
}

const float *bg_absorb_demand(bg_job *job, const bg_source *source, const double *chances,
                              uint32_t count, const uint64_t *kept, uint32_t kept_count,
                              double *weights) {
    uint64_t rows = source->points.count;
    float *shares = bg_scratch_new(job, rows, sizeof *shares);
    uint64_t scope = bg_scope_open(job);
    bg_regions regions =
        bg_regions_build(job, source, MIN((uint64_t)count * REGIONS_PER_SAMPLE, source->usable));
    const u32 *nearest = bg_regions_near(job, source, &regions, kept, kept_count);
    const u32 *region_of_row = bg_buffer_map(job, regions.of_row, false);
    account *accounts = bg_scratch_zeros(job, regions.count, sizeof *accounts);
    double *supply = bg_scratch_new(job, kept_count, sizeof *supply);
    if (!bg_job_ok(job))
        return NULL;
    for (uint64_t row = 0; row < rows; row++) {
        account *region = accounts + region_of_row[row];
        region->left = region->demand += chances[row];
        region->rows += chances[row] > 0;
    }
    settle(accounts, nearest, MIN(regions.count, NEAREST_SITES), kept_count, supply, weights);
    for (uint64_t row = 0; row < rows; row++) {
        const account *region = accounts + region_of_row[row];
        shares[row] =
            chances[row] > 0 ? (float)fmax(region->left / region->demand, LEAST_SHARE) : 0;
    }
    bg_scope_close(job, scope);
    return shares;
}
