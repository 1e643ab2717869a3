/* The samples are coloured, and the colours come in a random order. The first two are each ordered
 * in the same way, and the others visit the strata as the second does. So each sample is equally
 * likely at each place. */
#include "library/methods/sample/order.h"

#include "library/methods/sample/strata/strata.h"

/* Two colours give better short prefixes than four, at three times the cost. */
enum { HALVING_COUNT = 64, QUARTERS = 4 };

/* Fewer samples do not repay a device's launches. */
enum { LEAST_ON_DEVICE = 1 << 18, LEAST_ON_GPU = 1 << 14 };

enum { COST_PER_SAMPLE = 30 };

/* One level. A record's tag tells its number among the level's. */
typedef struct ordering {
    record_layout layout;
    u64 seed;
    u32 *records;
    u32 *numbers; /* the result: those of the records, in progressive order */

    bool is_rough; /* only the first colour is ordered */

    u32 colours, strata, turns[QUARTERS];
    const u32 *dealt;
    u32 *dealt_numbers;
    u32 turn;       /* the one that is being ordered */
    u32 *visits[2]; /* the strata, in the order of the first turn and of the later ones */
} ordering;

static u32 number_of(const ordering *self, const u32 *record) {
    return random32_counter(self->seed, record_tag(self->layout, record));
}

static void tag_by_number(void *shared, uint64_t first, uint64_t end) {
    const ordering *self = shared;
    record_layout layout = self->layout;
    for (uint64_t number = first; number < end; number++)
        RECORD(self->records, number)[layout.dimensions] = random32(self->seed, (u32)number);
}

/* Random samples go last, until the rest fill the colours equally. */
static uint32_t drop_remainder(const ordering *self, uint32_t count) {
    record_layout layout = self->layout;
    for (; count % self->colours; count--) {
        u64 bits = random64(random_stream(self->seed, RANDOM_DRAW), count);
        u32 *dropped = RECORD(self->records, bits % count);
        self->numbers[count - 1] = number_of(self, dropped);
        copy_record(layout, dropped, RECORD(self->records, count - 1));
    }
    return count;
}

static void take_colour(void *shared, uint64_t first, uint64_t end) {
    const ordering *self = shared;
    record_layout layout = self->layout;
    for (uint64_t stratum = first; stratum < end; stratum++)
        copy_record(layout, RECORD(self->records, stratum),
                    RECORD(self->dealt, stratum * self->colours + self->turns[self->turn]));
}

/* The visits jump about, so the numbers are first packed, which keeps more of them in the cache. */
static void list_numbers(void *shared, uint64_t first, uint64_t end) {
    const ordering self = *(const ordering *)shared;
    record_layout layout = self.layout;
    for (uint64_t place = first; place < end; place++)
        self.dealt_numbers[place] = number_of(&self, RECORD(self.dealt, place));
}

static void place_colours(void *shared, uint64_t first, uint64_t end) {
    const ordering self = *(const ordering *)shared;
    for (size_t turn = 0; turn < self.colours; turn++) {
        const u32 *visits = self.visits[turn > 0], *own = self.dealt_numbers + self.turns[turn];
        for (uint64_t visit = first; visit < end; visit++)
            self.numbers[turn * self.strata + visit] = own[(size_t)visits[visit] * self.colours];
    }
}

static void order_level(bg_job *job, ordering self, uint32_t count, bg_effort effort) {
    if (count == 1 && bg_job_ok(job))
        self.numbers[0] = 0;
    bg_job_share(job, count, COST_PER_SAMPLE, tag_by_number, &self);
    if (count < 2 || !bg_job_ok(job))
        return;
    uint64_t scope = bg_scope_open(job);
    self.colours = count > HALVING_COUNT || (self.is_rough && count >= QUARTERS) ? QUARTERS : 2;
    self.strata = count / self.colours;
    bg_feed feed = bg_feed_records(job, self.records, drop_remainder(&self, count));
    bg_job_use_device(job, true);
    bg_job_use_device(job, count >= (job->gpu_shape ? LEAST_ON_GPU : LEAST_ON_DEVICE));
    self.dealt = bg_deal_colours(job, &feed, self.colours, effort, self.seed).records;
    bg_shuffle_colours(self.seed, self.colours, self.turns);
    for (u32 ordered = self.is_rough || count <= HALVING_COUNT ? 1 : 2; self.turn < ordered;
         self.turn++) {
        u32 *visits = bg_scratch_new(job, self.strata, sizeof *visits);
        self.visits[self.turn] = self.visits[1] = visits;
        bg_job_share(job, self.strata, COST_PER_SAMPLE, take_colour, &self);
        ordering inner = {self.layout, random64(self.seed, self.turn), self.records, visits,
                          .is_rough = self.is_rough || self.turn};
        order_level(job, inner, self.strata, effort);
    }
    self.dealt_numbers = self.records; /* which are used up */
    bg_job_share(job, self.strata * self.colours, COST_PER_SAMPLE, list_numbers, &self);
    bg_job_share(job, self.strata, COST_PER_SAMPLE * self.colours, place_colours, &self);
    bg_scope_close(job, scope);
}

typedef struct reordering {
    const u32 *numbers;
    const uint64_t *given;
    uint64_t *rows;
} reordering;

static void reorder_rows(void *shared, uint64_t first, uint64_t end) {
    const reordering *self = shared;
    for (uint64_t place = first; place < end; place++)
        self->rows[place] = self->given[self->numbers[place]];
}

void bg_order_progressively(bg_job *job, u32 *records, uint32_t count, bg_effort effort,
                            uint64_t seed, uint64_t *rows) {
    const bg_team *team = job->team;
    u32 *numbers = bg_scratch_new(job, count, sizeof *numbers);
    /* So few colours settle in fewer sweeps. */
    effort = effort == BG_EFFORT_HIGH ? BG_EFFORT_NORMAL : BG_EFFORT_LOW;
    job->team = NULL;
    job->muted++;
    order_level(
        job,
        (ordering){job->layout, random_stream(seed, RANDOM_ORDER), records, .numbers = numbers},
        count, effort);
    bg_job_use_device(job, true);
    job->muted--;
    job->team = team;
    if (!bg_job_ok(job))
        return;
    memcpy(records, rows, count * sizeof *rows);
    bg_job_share(job, count, COST_PER_SAMPLE, reorder_rows,
                 &(reordering){numbers, (const uint64_t *)records, rows});
    bg_scratch_free(job, numbers);
}
