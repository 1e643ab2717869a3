/* How many strata each bucket gets, and which member works on it. */
#include "library/buckets/buckets.h"

#include "library/jobs/team.h"

static bool start_sums(bg_job *job, bg_buckets *all, uint32_t width) {
    all->width = width;
    all->strata = bg_scratch_new(job, all->count, sizeof *all->strata);
    all->first_strata = bg_scratch_zeros(job, all->count + 1, sizeof(uint64_t));
    all->first_groups = bg_scratch_zeros(job, all->count + 1, sizeof(uint64_t));
    all->first_records = bg_scratch_zeros(job, all->count + 1, sizeof(uint64_t));
    all->first_buckets = bg_scratch_zeros(job, bg_team_size(job) + 1, sizeof(uint64_t));
    for (uint32_t index = 0; index < all->count && bg_job_ok(job); index++)
        all->first_records[index + 1] = all->first_records[index] + all->sizes[index];
    return bg_job_ok(job);
}

/* Members get about equally many records. */
static void finish_sums(const bg_job *job, bg_buckets *all) {
    uint64_t total = all->first_records[all->count], size = bg_team_size(job);
    for (uint32_t index = 0; index < all->count; index++) {
        all->first_strata[index + 1] = all->first_strata[index] + all->strata[index];
        all->first_groups[index + 1] =
            all->first_groups[index] + (all->strata[index] + GROUP_STRATA - 1) / GROUP_STRATA;
        uint64_t middle = all->first_records[index] + all->sizes[index] / 2;
        all->first_buckets[middle * size / (total + 1) + 1]++;
    }
    for (uint32_t member = 0; member < size; member++)
        all->first_buckets[member + 1] += all->first_buckets[member];
}

/* Systematic rounding of the running mass. No bucket gets more strata than it has records. */
void bg_apportion(bg_job *job, bg_buckets *all, uint32_t strata, uint32_t width) {
    if (!start_sums(job, all, width))
        return;
    uint64_t records = all->first_records[all->count], given = 0, total = 0;
    for (uint32_t index = 0; index < all->count; index++)
        total += all->masses[index];
    if (records < strata || !total) {
        bg_job_fail(job, BG_ERROR_DATA, "too few rows were left after thinning; try another seed");
        return;
    }
    __extension__ unsigned __int128 reached = random_stream(all->seed, RANDOM_SHARE) % total;
    for (uint32_t index = 0; index < all->count; index++) {
        reached += (__typeof__(reached))all->masses[index] * strata;
        uint64_t later = records - all->first_records[index + 1];
        uint64_t due = MAX((uint64_t)(reached / total), strata - MIN(later, strata));
        all->strata[index] = (uint32_t)MIN(due - MIN(given, due), all->sizes[index]);
        given += all->strata[index];
    }
    all->has_candidates = true;
    finish_sums(job, all);
}

void bg_fill_strata(bg_job *job, bg_buckets *all, uint32_t width) {
    if (!start_sums(job, all, width))
        return;
    for (uint32_t index = 0; index < all->count; index++)
        all->strata[index] = (uint32_t)((all->sizes[index] + width - 1) / width);
    finish_sums(job, all);
}

const uint64_t *bg_member_firsts(bg_job *job, const bg_buckets *all,
                                 const uint64_t *bucket_firsts) {
    uint64_t *firsts = bg_scratch_new(job, bg_team_size(job) + 1, sizeof *firsts);
    for (uint32_t member = 0; firsts && member <= bg_team_size(job); member++)
        firsts[member] = bucket_firsts[all->first_buckets[member]];
    return firsts;
}
