#include "library/jobs/team.h"

#include "kernels/core/random.h"

/* The lowest rank that has failed tells the others why. */
bool bg_team_agree(bg_job *job) {
    const bg_team *team = job->team;
    if (!team || job->team_has_failed)
        return bg_job_ok(job);
    uint64_t own = bg_job_ok(job) ? 0 : team->member_count - team->rank, first = own;
    team->reduce(team->user, &first, 1, BG_REDUCE_MAX);
    if (!first)
        return true;
    enum { WORDS = 2 + sizeof(bg_error) / 8 };
    uint64_t words[WORDS] = {0};
    if (own == first) {
        words[0] = job->may_repeat;
        memcpy(words + 1, &job->error, sizeof job->error);
    }
    team->reduce(team->user, words, WORDS, BG_REDUCE_MAX);
    job->may_repeat = words[0];
    memcpy(&job->error, words + 1, sizeof job->error);
    job->team_has_failed = true;
    return false;
}

bool bg_team_reduce(bg_job *job, uint64_t *values, size_t count, bg_reduction how) {
    if (!bg_team_agree(job) || bg_team_size(job) == 1)
        return bg_job_ok(job);
    job->team->reduce(job->team->user, values, count, how);
    job->context->report.bytes_exchanged += count * sizeof *values;
    return true;
}

uint64_t bg_digest(uint64_t digest, const uint64_t *words, uint64_t count) {
    for (uint64_t index = 0; index < count; index++)
        digest = mix64(digest + 1) ^ words[index];
    return digest;
}

void bg_team_check_alike(bg_job *job, uint64_t digest) {
    uint64_t most[] = {digest, ~digest};
    if (bg_team_reduce(job, most, 2, BG_REDUCE_MAX) && most[0] != ~most[1])
        bg_job_fail(job, BG_ERROR_ARGUMENT, "the members differ in their options or dimensions");
}

bool bg_team_add(bg_job *job, void *words, size_t bytes) {
    uint64_t last = 0;
    size_t whole = bytes / sizeof last, rest = bytes % sizeof last;
    if (!bg_team_reduce(job, words, whole, BG_REDUCE_SUM) || !rest)
        return bg_job_ok(job);
    memcpy(&last, (char *)words + bytes - rest, rest);
    if (bg_team_reduce(job, &last, 1, BG_REDUCE_SUM))
        memcpy((char *)words + bytes - rest, &last, rest);
    return bg_job_ok(job);
}

bg_message *bg_team_messages(bg_job *job) {
    return bg_scratch_zeros(job, bg_team_size(job), 2 * sizeof(bg_message));
}

bool bg_team_exchange(bg_job *job, bg_message *messages) {
    if (!bg_team_agree(job) || !messages)
        return false;
    uint32_t size = bg_team_size(job);
    bg_message *out = messages + bg_team_rank(job), *in = out + size;
    if (out->data && in->data && in->data != out->data)
        memcpy(in->data, out->data, in->size);
    *in = *out = (bg_message){NULL, 0};
    for (uint32_t member = 0; member < size; member++)
        job->context->report.bytes_exchanged += messages[member].size;
    if (size > 1)
        job->team->exchange(job->team->user, messages, messages + size);
    return true;
}

static bg_message share_of(const void *items, const uint64_t *firsts, uint32_t member,
                           size_t item_size) {
    uint64_t first = firsts ? firsts[member] : member,
             count = firsts ? firsts[member + 1] - first : 1;
    return (bg_message){(char *)items + first * item_size, count * item_size};
}

bool bg_team_gather(bg_job *job, const void *own, const uint64_t *firsts, size_t item_size,
                    void *all, bool for_everyone) {
    uint32_t size = bg_team_size(job), rank = bg_team_rank(job);
    bg_message *messages = bg_team_messages(job);
    for (uint32_t member = 0; messages && member < size; member++) {
        if (for_everyone || member == 0)
            messages[member] = (bg_message){
                (void *)own, (firsts ? firsts[rank + 1] - firsts[rank] : 1) * item_size};
        if (for_everyone || rank == 0)
            messages[size + member] = share_of(all, firsts, member, item_size);
    }
    bg_team_exchange(job, messages);
    bg_scratch_free(job, messages);
    return bg_job_ok(job);
}

bg_survey bg_team_survey(bg_job *job, bg_survey own) {
    bg_survey *each = bg_scratch_new(job, bg_team_size(job), sizeof *each), all = bg_empty_survey();
    bg_team_gather(job, &own, NULL, sizeof own, each, true);
    for (uint32_t member = 0; member < bg_team_size(job) && bg_job_ok(job); member++)
        bg_survey_merge(&all, each + member);
    bg_scratch_free(job, each);
    return all;
}

static void accumulate(uint64_t *firsts, uint32_t size) {
    for (uint32_t member = 0; member < size; member++)
        firsts[member + 1] += firsts[member];
}

const uint64_t *bg_team_firsts(bg_job *job, uint64_t own_count) {
    uint64_t *firsts = bg_scratch_zeros(job, bg_team_size(job) + 1, sizeof *firsts);
    if (!firsts)
        return NULL;
    firsts[bg_team_rank(job) + 1] = own_count;
    if (!bg_team_reduce(job, firsts + 1, bg_team_size(job), BG_REDUCE_SUM))
        return NULL;
    accumulate(firsts, bg_team_size(job));
    return firsts;
}

bool bg_team_broadcast(bg_job *job, void *values, size_t bytes) {
    if (bg_team_size(job) == 1)
        return bg_job_ok(job);
    uint32_t size = bg_team_size(job), rank = bg_team_rank(job);
    const uint64_t *takers = bg_team_firsts(job, values != NULL);
    bg_message *messages = bg_team_messages(job);
    if (!takers || !messages)
        return false;
    for (uint32_t member = 1; rank == 0 && member < size; member++)
        messages[member] = (bg_message){values, (takers[member + 1] - takers[member]) * bytes};
    if (rank && values)
        messages[size] = (bg_message){values, bytes};
    return bg_team_exchange(job, messages);
}

static bool trade(bg_job *job, const void *out, const uint64_t *out_firsts, void *in,
                  const uint64_t *in_firsts, size_t item_size) {
    uint32_t size = bg_team_size(job);
    bg_message *messages = bg_team_messages(job);
    for (uint32_t member = 0; messages && member < size; member++) {
        messages[member] = share_of(out, out_firsts, member, item_size);
        messages[size + member] = share_of(in, in_firsts, member, item_size);
    }
    bg_team_exchange(job, messages);
    bg_scratch_free(job, messages);
    return bg_job_ok(job);
}

static uint32_t owner_of(const uint64_t *firsts, uint32_t size, uint64_t item) {
    uint32_t low = 0, high = size;
    while (high - low > 1) {
        uint32_t middle = (low + high) / 2;
        *(firsts[middle] <= item ? &low : &high) = middle;
    }
    return low;
}

bg_requests bg_team_ask(bg_job *job, const uint64_t *firsts, const uint64_t *wanted,
                        uint64_t count) {
    uint32_t size = bg_team_size(job);
    bg_requests self = {.asked_firsts = bg_scratch_zeros(job, size + 1, sizeof(uint64_t)),
                        .wanted_firsts = bg_scratch_zeros(job, size + 1, sizeof(uint64_t)),
                        .places = bg_scratch_new(job, count, sizeof(uint64_t))};
    uint64_t *grouped = bg_scratch_new(job, count, sizeof *grouped);
    if (!grouped)
        return self;
    for (uint64_t index = 0; index < count; index++)
        self.places[index] = self.wanted_firsts[owner_of(firsts, size, wanted[index]) + 1]++;
    trade(job, self.wanted_firsts + 1, NULL, self.asked_firsts + 1, NULL, sizeof(uint64_t));
    accumulate(self.wanted_firsts, size);
    accumulate(self.asked_firsts, size);
    for (uint64_t index = 0; index < count; index++) {
        uint32_t owner = owner_of(firsts, size, wanted[index]);
        grouped[self.places[index] += self.wanted_firsts[owner]] = wanted[index] - firsts[owner];
    }
    self.asked = bg_scratch_new(job, self.asked_firsts[size], sizeof(uint64_t));
    if (trade(job, grouped, self.wanted_firsts, self.asked, self.asked_firsts, sizeof(uint64_t)))
        self.asked_count = self.asked_firsts[size];
    bg_scratch_free(job, grouped);
    return self;
}

bool bg_team_answer(bg_job *job, const bg_requests *requests, const void *answers, size_t item_size,
                    void *out) {
    uint64_t count = bg_job_ok(job) ? requests->wanted_firsts[bg_team_size(job)] : 0;
    char *grouped = bg_scratch_new(job, count, item_size);
    if (trade(job, answers, requests->asked_firsts, grouped, requests->wanted_firsts, item_size))
        for (uint64_t index = 0; index < count; index++)
            memcpy((char *)out + index * item_size, grouped + requests->places[index] * item_size,
                   item_size);
    bg_scratch_free(job, grouped);
    return bg_job_ok(job);
}

bool bg_team_fetch(bg_job *job, const bg_requests *requests, const void *items, size_t item_size,
                   void *out) {
    char *answers = bg_scratch_new(job, requests->asked_count, item_size);
    for (uint64_t index = 0; answers && index < requests->asked_count; index++)
        memcpy(answers + index * item_size,
               (const char *)items + requests->asked[index] * item_size, item_size);
    bg_team_answer(job, requests, answers, item_size, out);
    bg_scratch_free(job, answers);
    return bg_job_ok(job);
}

const void *bg_team_give(bg_job *job, const bg_requests *requests, const void *items,
                         size_t item_size) {
    uint64_t count = bg_job_ok(job) ? requests->wanted_firsts[bg_team_size(job)] : 0;
    char *grouped = bg_scratch_new(job, count, item_size),
         *given = bg_scratch_new(job, requests->asked_count, item_size);
    for (uint64_t index = 0; given && index < count; index++)
        memcpy(grouped + requests->places[index] * item_size,
               (const char *)items + index * item_size, item_size);
    trade(job, grouped, requests->wanted_firsts, given, requests->asked_firsts, item_size);
    bg_scratch_free(job, grouped);
    return bg_job_ok(job) ? given : NULL;
}
