#include "sample/keep.h"

#include "device/team.h"
#include "sample/regions.h"

/* Regions are finer than strata, so that a kept row clears the space around itself. */
enum { REGIONS_PER_SAMPLE = 4 };

/* Some demand always stays, so that the count can be met wherever the kept rows lie. */
static const double LEAST_SHARE = 1e-4;

/* Demand is in fixed point, so that its sums do not depend on how a team shares the rows. */
static const double ONE_SAMPLE = 0x1p50;

typedef struct account {
    uint64_t demand, left, rows;
} account;

/* All kept rows take from their nearest region before any takes from its second. */
static void settle(account *accounts, const u32 *nearest, u32 listed, u32 kept_count,
                   uint64_t *supply, double *weights) {
    for (u32 rank = 0; rank < listed; rank++) {
        for (u32 index = 0; index < kept_count; index++) {
            account *region = accounts + nearest[(size_t)index * listed + rank];
            uint64_t offer = rank ? supply[index] : (uint64_t)ONE_SAMPLE,
                     taken = MIN(offer, region->left);
            supply[index] = offer - taken;
            region->left -= taken;
            if (taken)
                weights[index] += (double)region->rows * (double)taken / (double)region->demand;
        }
    }
}

const float *bg_absorb_demand(bg_job *job, const bg_source *source, const double *chances,
                              uint32_t count, const uint64_t *kept, uint32_t kept_count,
                              double *weights) {
    uint64_t rows = source->points.count;
    float *shares = bg_scratch_new(job, rows, sizeof *shares);
    uint64_t scope = bg_scope_open(job);
    bg_regions regions = bg_regions_build(
        job, source, MIN((uint64_t)count * REGIONS_PER_SAMPLE, source->survey.usable));
    const u32 *nearest = bg_regions_near(job, source, &regions, kept, kept_count);
    const u32 *region_of_row = bg_buffer_map(job, regions.of_row, false);
    account *accounts = bg_scratch_zeros(job, regions.count, sizeof *accounts);
    uint64_t *supply = bg_scratch_new(job, kept_count, sizeof *supply);
    if (!bg_job_ok(job))
        return NULL;
    for (uint64_t row = 0; row < rows; row++) {
        account *region = accounts + region_of_row[row];
        region->left = region->demand += (uint64_t)ceil(chances[row] * ONE_SAMPLE);
        region->rows += chances[row] > 0;
    }
    bg_team_add(job, accounts, regions.count * sizeof *accounts);
    settle(accounts, nearest, MIN(regions.count, NEAREST_SITES), kept_count, supply, weights);
    for (uint64_t row = 0; row < rows; row++) {
        const account *region = accounts + region_of_row[row];
        shares[row] = chances[row] > 0
                          ? (float)fmax((double)region->left / (double)region->demand, LEAST_SHARE)
                          : 0;
    }
    bg_scope_close(job, scope);
    bg_job_use_device(job, true);
    return shares;
}
