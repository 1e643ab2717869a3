/* A kept row repels all colours alike, so it acts through the chances of the rows near it. It
 * clears a ball around itself, and then takes from the regions nearby, or gives back to them, what
 * is needed to have met one sample's worth of demand in all. */
#include "library/methods/sample/keep.h"

#include "library/jobs/team.h"
#include "library/methods/sample/regions.h"
#include "library/spatial/feed.h"

/* Regions are finer than strata. A row heeds the kept rows that are nearest to its region, and a
 * kept row gives back to the regions within a ring around its ball. */
enum { REGIONS_PER_SAMPLE = 4, NEAR_KEPT = 4, RING_REGIONS = 20, COST_PER_ROW = 100 };

/* Some demand always stays, so that the count can be met wherever the kept rows lie. */
static const double LEAST_SHARE = 1e-4;

/* Sums are in fixed point, so that they do not depend on how a team shares the rows. */
static const double ONE_SAMPLE = 0x1p32, ONE_ROW = 0x1p24;

/* The samples' worth of demand in a kept row's ball, before it is cleared. */
static const double BALL_SAMPLES = 2.5;

typedef struct account {
    uint64_t demand, rows;
} account;

typedef struct ledger {
    const bg_framed *source;
    record_layout layout;
    const double *chances;
    bg_regions regions;

    u32 kept_count, kept_listed, regions_listed;
    const u32 *kept;         /* their records, each tagged with its place in the caller's list */
    const u32 *near_kept;    /* of each region */
    const u32 *near_regions; /* of each kept row */
    float *inverse_reaches;  /* the same; squared */

    account *open;    /* what each region has outside the balls, */
    account *cleared; /* and what each kept row has met */
    double *factors;  /* what is left of each region's open demand */
    float *shares;
} ledger;

static uint64_t fixed(double value, double unit) {
    return (uint64_t)ceil(value * unit);
}

static void sum_demand(void *shared, uint64_t first, uint64_t end) {
    const ledger *self = shared;
    for (uint64_t row = first; row < end; row++)
        ATOMIC_ADD(&self->open[self->regions.of_row[row]].demand,
                   fixed(self->chances[row], ONE_SAMPLE));
}

static void find_reaches(bg_job *job, ledger *self) {
    record_layout layout = job->layout;
    const u32 *centres = bg_buffer_map(job, self->regions.centres, false);
    bg_job_share(job, self->source->points.count, COST_PER_ROW, sum_demand, self);
    if (!bg_team_add(job, self->open, self->regions.count * sizeof *self->open))
        return;
    for (size_t index = 0; index < self->kept_count; index++) {
        const u32 *near = self->near_regions + index * self->regions_listed;
        uint64_t demand = self->open[near[0]].demand;
        u32 last = 0;
        while (last + 1 < self->regions_listed && demand < fixed(BALL_SAMPLES, ONE_SAMPLE))
            demand += self->open[near[++last]].demand;
        float reach2 =
            record_distance2(layout, RECORD(self->kept, index), RECORD(centres, near[last]));
        self->inverse_reaches[index] = 1 / MAX(reach2, 1.0F);
    }
    memset(self->open, 0, self->regions.count * sizeof *self->open);
}

/* The share of a row's demand that no ball clears, and the kept row that clears the rest. */
static float find_clearance(const ledger *self, uint64_t row, u32 *nearest) {
    record_layout layout = self->layout;
    const u32 *near = self->near_kept + (size_t)self->regions.of_row[row] * self->kept_listed;
    u32 record[MAX_RECORD_WORDS] = {0};
    float least = 1;
    double point[BG_MAX_DIMENSIONS] = {0};
    bg_point_read(&self->source->points, row, point);
    EACH_AXIS (axis)
        record[axis] = bg_frame_map(&self->source->frame, axis, point[axis]);
    for (u32 rank = 0; rank < self->kept_listed; rank++) {
        float part = record_distance2(layout, record, RECORD(self->kept, near[rank])) *
                     self->inverse_reaches[near[rank]];
        *nearest = part < least ? near[rank] : *nearest;
        least = MIN(least, part);
    }
    return (least * least) * (least * least);
}

static void credit(account *to, double share, double chance) {
    ATOMIC_ADD(&to->demand, fixed(share * chance, ONE_SAMPLE));
    ATOMIC_ADD(&to->rows, fixed(share, ONE_ROW));
}

static void clear_balls(void *shared, uint64_t first, uint64_t end) {
    const ledger *self = shared;
    for (uint64_t row = first; row < end; row++) {
        u32 nearest = 0;
        self->shares[row] = 0;
        if (!(self->chances[row] > 0))
            continue;
        float share = self->shares[row] = find_clearance(self, row, &nearest);
        credit(self->open + self->regions.of_row[row], share, self->chances[row]);
        if (share < 1)
            credit(self->cleared + nearest, 1 - share, self->chances[row]);
    }
}

/* Takes up to `wanted` of a region's demand, or gives if that is negative. Returns what it took. */
static double take(const ledger *self, u32 region, double wanted, double *rows) {
    account open = self->open[region];
    if (!open.demand)
        return 0;
    double part = fmin(wanted / (double)open.demand, self->factors[region]);
    self->factors[region] -= part;
    *rows += part * (double)open.rows / ONE_ROW;
    return part * (double)open.demand;
}

/* What is given back goes evenly to the regions near. What is owed is taken from the nearest first:
 * all kept rows take from their first region before any takes from its second. */
static void settle(const ledger *self, double *owed, double *rows) {
    for (u32 region = 0; region < self->regions.count; region++)
        self->factors[region] = 1;
    for (size_t index = 0; index < self->kept_count; index++) {
        const u32 *near = self->near_regions + index * self->regions_listed;
        double open = 0;
        u32 listed = MIN(self->regions_listed, RING_REGIONS);
        owed[index] = ONE_SAMPLE - (double)self->cleared[index].demand;
        rows[index] = (double)self->cleared[index].rows / ONE_ROW;
        for (u32 rank = 0; rank < listed; rank++)
            open += (double)self->open[near[rank]].demand;
        for (u32 rank = 0; rank < listed && owed[index] < 0 && open > 0; rank++)
            take(self, near[rank],
                 fmax(owed[index] / open, -1) * (double)self->open[near[rank]].demand,
                 rows + index);
    }
    for (u32 rank = 0; rank < self->regions_listed; rank++)
        for (size_t index = 0; index < self->kept_count; index++)
            if (owed[index] > 0)
                owed[index] -= take(self, self->near_regions[index * self->regions_listed + rank],
                                    owed[index], rows + index);
}

static void apply_factors(void *shared, uint64_t first, uint64_t end) {
    const ledger *self = shared;
    for (uint64_t row = first; row < end; row++)
        if (self->chances[row] > 0)
            self->shares[row] = (float)fmax(
                self->shares[row] * self->factors[self->regions.of_row[row]], LEAST_SHARE);
}

static void find_near(bg_job *job, ledger *self, const uint64_t *kept) {
    bg_cloud sites = bg_cloud_load_listed(job, self->source, kept, self->kept_count);
    bg_tree tree = bg_tree_build(job, &sites, self->source->seed);
    self->kept_listed = MIN(self->kept_count, NEAR_KEPT);
    self->regions_listed = MIN(self->regions.count, NEAREST_SITES);
    self->near_kept = bg_list_nearest(
        job, &tree, (bg_cloud){self->regions.centres, self->regions.count}, self->kept_listed);
    self->near_regions = bg_list_nearest(job, &self->regions.tree, sites, self->regions_listed);
    self->kept = bg_buffer_map(job, sites.records, false);
}

const float *bg_absorb_demand(bg_job *job, const bg_framed *source, const double *chances,
                              uint32_t count, const uint64_t *kept, uint32_t kept_count,
                              double *weights) {
    record_layout layout = job->layout;
    ledger self = {source, layout, chances, .kept_count = kept_count,
                   .shares = bg_scratch_by_row(job, source->points.count, sizeof(float))};
    uint64_t scope = bg_scope_open(job);
    self.regions = bg_regions_build(
        job, source, (uint64_t)count * REGIONS_PER_SAMPLE, NEAR_KEPT * sizeof(u32),
        bg_tree_bytes(job, kept_count) + (uint64_t)kept_count * NEAREST_SITES * sizeof(u32));
    find_near(job, &self, kept);
    size_t accounts = (size_t)self.regions.count + kept_count;
    self.open = bg_scratch_zeros(job, accounts, sizeof *self.open);
    self.factors = bg_scratch_new(job, self.regions.count, sizeof *self.factors);
    self.inverse_reaches = bg_scratch_new(job, kept_count, sizeof *self.inverse_reaches);
    double *rows = bg_scratch_new(job, kept_count, 2 * sizeof *rows);
    if (!bg_job_ok(job))
        return NULL;
    self.cleared = self.open + self.regions.count;
    find_reaches(job, &self);
    bg_job_share(job, source->points.count, COST_PER_ROW, clear_balls, &self);
    if (!bg_team_add(job, self.open, accounts * sizeof *self.open))
        return NULL;
    settle(&self, rows + kept_count, rows);
    for (u32 index = 0; index < kept_count; index++)
        weights[record_tag(layout, RECORD(self.kept, index))] += rows[index];
    bg_job_share(job, source->points.count, COST_PER_ROW, apply_factors, &self);
    bg_scope_close(job, scope);
    bg_job_use_device(job, true);
    return self.shares;
}
