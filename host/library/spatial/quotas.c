#include "library/spatial/quotas.h"

#include "kernels/core/random.h"
#include "library/core/amount.h"
#include "library/core/sort.h"

#include <inttypes.h>

static double quota_of(const bg_group *group, double rate, uint64_t least) {
    double floor = (double)MAX(group->kept, least);
    return fmin(fmax(rate * group->mass, floor), (double)group->size);
}

/* The least samples a unit of mass at which the quotas reach the count. */
static double find_rate(const bg_grouping *self, uint64_t count, uint64_t least) {
    uint64_t low = bg_double_key(0), high = bg_double_key(0x1p1023);
    while (low < high) {
        uint64_t middle = low + (high - low) / 2;
        double total = 0;
        for (const bg_group *group = self->groups; group < self->groups + self->given.group_count;
             group++)
            total += quota_of(group, bg_double_of_key(middle), least);
        if (total < (double)count)
            low = middle + 1;
        else
            high = middle;
    }
    return bg_double_of_key(low);
}

/* Rounds the quotas systematically, so that each group gets its own on average. */
static void share_in_proportion(bg_grouping *self, uint64_t count, uint64_t seed) {
    bg_group *end = self->groups + self->given.group_count;
    uint64_t needed = 0, given = 0;
    for (const bg_group *group = self->groups; group < end; group++)
        needed += MAX(group->kept, (uint64_t)(group->size > 0));
    uint64_t least = needed <= count;
    double rate = find_rate(self, count, least);
    double carried =
        (double)(random64(random_stream(seed, RANDOM_GROUPS), 0) >> 34) * 0x1p-30 + 0x1p-31;
    for (bg_group *group = self->groups; group < end; group++) {
        double quota = quota_of(group, rate, least);
        carried += quota - floor(quota);
        group->count = MIN((uint64_t)quota + (carried >= 1), count - given);
        group->chance = fmin(quota, 1);
        carried -= carried >= 1;
        given += group->count;
    }
    /* Rounding may have lost one. */
    for (bg_group *group = self->groups; group < end && given < count; group++) {
        if (group->count < group->size && group->chance > 0) {
            group->count++;
            given++;
        }
    }
}

static bg_status give_each(bg_grouping *self, uint64_t count, bg_error *error) {
    for (uint32_t number = 0; number < self->given.group_count; number++) {
        bg_group *group = self->groups + number;
        bg_amount wanted = {count ? count : group->size, 0};
        if (self->given.amounts)
            wanted = self->given.amounts[number];
        TRY(bg_fraction_check(wanted.fraction, error));
        group->count = MIN(bg_amount_count(wanted, group->size), group->size);
        group->chance = 1;
    }
    return BG_OK;
}

bg_status bg_grouping_share(bg_grouping *self, uint64_t count, uint64_t seed, bg_error *error) {
    bool is_shared = count && !self->given.each && !self->given.amounts;
    if (!self->row_count || (is_shared && count > self->row_count))
        return BG_FAIL(error, BG_ERROR_DATA,
                       "cannot choose %" PRIu64 " samples from %" PRIu64 " usable rows", count,
                       self->row_count);
    if (is_shared)
        share_in_proportion(self, count, seed);
    else
        TRY(give_each(self, count, error));
    for (bg_group *group = self->groups; group < self->groups + self->given.group_count; group++) {
        if (group->kept > group->count)
            return BG_FAIL(error, BG_ERROR_DATA,
                           "the rows to keep are more than the %" PRIu64 " samples%s",
                           is_shared ? count : group->count, is_shared ? "" : " of their group");
        group->place = self->samples;
        self->samples += group->count;
    }
    if (!self->samples)
        return BG_FAIL(error, BG_ERROR_DATA, "the groups that have a count have no usable rows");
    return BG_OK;
}

uint64_t bg_group_turn(const bg_grouping *self, const bg_group *group, uint64_t rank,
                       uint64_t seed) {
    uint64_t number = (uint64_t)(group - self->groups), step = (UINT64_C(1) << 63) / group->chosen;
    return rank * step + random64(random_stream(seed, RANDOM_GROUPS), number + 1) % step;
}
