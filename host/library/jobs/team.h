/* The members of a job's team working together. A job without a team is its only member.
 *
 * All members make the same calls in the same order, but for one that has failed, which may skip
 * any. Each call starts by asking whether one has, and then fails the job for all alike. */
#ifndef BG_JOBS_TEAM_H
#define BG_JOBS_TEAM_H

#include "library/jobs/buffer.h"

static inline uint32_t bg_team_size(const bg_job *job) {
    return job->team ? job->team->member_count : 1;
}

static inline uint32_t bg_team_rank(const bg_job *job) {
    return job->team ? job->team->rank : 0;
}

/* Whether no member has failed. This and the others of type bool return bg_job_ok. */
bool bg_team_agree(bg_job *job);

bool bg_team_reduce(bg_job *job, uint64_t *values, size_t count, bg_reduction how);

/* Takes more words into a digest of arguments; and fails unless all members have the same. */
uint64_t bg_digest(uint64_t digest, const uint64_t *words, uint64_t count);
void bg_team_check_alike(bg_job *job, uint64_t digest);

/* Sums words of 32 or 64 bits whose sums fit them, such as those that only one member has set. */
bool bg_team_add(bg_job *job, void *words, size_t bytes);

/* An outgoing message for each member, and then an incoming one from each. */
bg_message *bg_team_messages(bg_job *job);
bool bg_team_exchange(bg_job *job, bg_message *messages);

/* Member m has the items from firsts[m] up to firsts[m + 1], or item m if `firsts` is NULL, at
 * `own`. They all arrive in `all`, for every member or only for the first. `own` may lie in `all`.
 */
bool bg_team_gather(bg_job *job, const void *own, const uint64_t *firsts, size_t item_size,
                    void *all, bool for_everyone);

/* The first member's bytes go to each other one whose `values` is not NULL. */
bool bg_team_broadcast(bg_job *job, void *values, size_t bytes);

/* Everyone's surveys as one. */
bg_survey bg_team_survey(bg_job *job, bg_survey own);

/* Such `firsts`, from each member's count. */
const uint64_t *bg_team_firsts(bg_job *job, uint64_t own_count);

/* Fetching items from the members that have them. */
typedef struct bg_requests {
    uint64_t *asked; /* the items that this member is to give, counted from its first */
    uint64_t asked_count;
    uint64_t *asked_firsts, *wanted_firsts; /* by member */
    uint64_t *places;                       /* of the wanted items, when grouped by member */
} bg_requests;

bg_requests bg_team_ask(bg_job *job, const uint64_t *firsts, const uint64_t *wanted,
                        uint64_t count);

/* `answers` has an item for each of `asked`, and `out` gets one for each that was wanted. */
bool bg_team_answer(bg_job *job, const bg_requests *requests, const void *answers, size_t item_size,
                    void *out);

/* The same, where the answers are looked up in the member's own items. */
bool bg_team_fetch(bg_job *job, const bg_requests *requests, const void *items, size_t item_size,
                   void *out);

/* The other way: `items` has one for each that was wanted. Returns one for each of `asked`. */
const void *bg_team_give(bg_job *job, const bg_requests *requests, const void *items,
                         size_t item_size);

#endif
