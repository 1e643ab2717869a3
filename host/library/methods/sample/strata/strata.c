#include "library/methods/sample/strata/strata.h"

#include "library/jobs/launch.h"
#include "library/methods/sample/strata/colouring.h"
#include "library/methods/sample/strata/copies.h"

#include "kernels/methods/sample/strata/draw.cl"

#include <stdatomic.h>

/* `reach` is h^2 over the squared geometric mean of the distances to the neighbours, and `peak`
 * scales the term of the nearest one, which buys spacing with error; see strata_sweep.cl. */
typedef struct recipe {
    u32 colours, sweeps, stride, neighbours, passes, noise, peak;
    float reach;
} recipe;

static const recipe RECIPES[] = {[BG_EFFORT_LOW] = {8, 2, 1, 24, 1, 0, 92, 2.8F},
                                 [BG_EFFORT_NORMAL] = {16, 2, 2, 32, 2, 0, 90, 2.7F},
                                 [BG_EFFORT_HIGH] = {32, 12, 2, 48, 2, 100, 82, 2.1F}};

/* In a plane, samples keep their distance more easily, and a lower peak leaves less error. */
enum { PLANE_PEAK = 81 };

enum { COST_PER_CANDIDATE = 20 };

static bg_strata start_strata(bg_job *job, bg_buckets buckets, bg_effort effort) {
    recipe own = RECIPES[effort];
    bg_strata all = {buckets,
                     {.stream = random_stream(buckets.seed, RANDOM_PHASE),
                      .colours = buckets.width,
                      .lanes = MAX(1U << ceiling_log2(MAX(buckets.width, 1)), LEAST_LANES),
                      .neighbours = own.neighbours,
                      .passes = own.passes,
                      .noise = own.noise,
                      .reach = own.reach,
                      .stride = own.stride,
                      .peak = job->layout.dimensions == 2 ? MIN(own.peak, PLANE_PEAK) : own.peak},
                     own.sweeps,
                     .group_firsts = bg_member_firsts(job, &buckets, buckets.first_groups)};
    if (all.group_firsts) {
        all.shape.first_group = (u32)all.group_firsts[bg_team_rank(job)];
        all.groups = all.group_firsts[bg_team_rank(job) + 1] - all.shape.first_group;
    }
    return all;
}

static void colour_strata(bg_job *job, bg_strata *all) {
    bool was_on_device = job->opencl != NULL;
    bg_job_stage(job, "partition", 0.45);
    bg_summarise_strata(job, all);
    job->spilling += all->holds_all_rows;
    bg_job_stage(job, "neighbours", 0.55);
    bg_link_strata(job, all);
    bg_job_stage(job, "sweep", 0.9);
    bg_sweep_strata(job, all);
    job->spilling -= all->holds_all_rows;
    bg_job_use_device(job, was_on_device);
}

/* Reading the colours off the strata, a bucket at a time. */
typedef struct reading {
    const bg_strata *all;
    record_layout layout;
    const u32 *slots;
    u32 lanes; /* that those have */
    uint64_t first_bucket, end_bucket;
    u32 *records;
    u32 colour;
    atomic_uint_fast64_t next_bucket;
    u32 *scratch;
    size_t scratch_words;
} reading;

static reading start_reading(bg_job *job, bg_strata *all) {
    colour_strata(job, all);
    reading self = {all, job->layout, .lanes = all->shape.lanes};
    if (bg_job_ok(job)) {
        self.next_bucket = self.first_bucket = all->buckets.first_buckets[bg_team_rank(job)];
        self.end_bucket = all->buckets.first_buckets[bg_team_rank(job) + 1];
    }
    return self;
}

static const u32 *slots_of(const reading *self, uint64_t index) {
    record_layout layout = self->layout;
    uint64_t group = self->all->buckets.first_groups[index] - self->all->shape.first_group;
    return SLOTS(self->slots, group * GROUP_STRATA, self->lanes);
}

INLINE void read_slot(record_layout layout, const u32 *slots, u32 lanes, u32 lane, u32 *record) {
    EACH_WORD (word)
        record[word] = slots[word * lanes + lane];
}

static bool may_have_copies(const bg_buckets *all, uint64_t index) {
    return (uint64_t)all->strata[index] * all->width * all->heaviest > all->masses[index];
}

/* A worker has scratch memory of its own, and takes one bucket after another. */
static void read_colour(void *shared, uint64_t worker, uint64_t end) {
    reading *self = shared;
    record_layout layout = self->layout;
    const bg_buckets *all = &self->all->buckets;
    u32 colours = all->width;
    (void)end;
    for (uint64_t index = self->next_bucket++; index < self->end_bucket;
         index = self->next_bucket++) {
        const u32 *slots = slots_of(self, index), *holders = NULL;
        u32 *records =
            RECORD(self->records, all->first_strata[index] - all->first_strata[self->first_bucket]);
        if (may_have_copies(all, index))
            holders = bg_separate_copies(layout, slots, all->strata[index], colours,
                                         self->scratch + worker * self->scratch_words);
        for (size_t stratum = 0; stratum < all->strata[index]; stratum++) {
            u32 lane = holders ? holders[stratum * colours + self->colour] % colours : self->colour;
            read_slot(layout, SLOTS(slots, stratum, self->lanes), self->lanes, lane,
                      RECORD(records, stratum));
        }
    }
}

/* Where no row is several candidates, a GPU drops the other colours itself. */
static bg_buffer *drop_other_colours(bg_job *job, reading *self) {
    const bg_strata *all = self->all;
    uint64_t words = all->groups * GROUP_STRATA * record_words(job->layout);
    if (!job->gpu_shape || !all->slots->device || self->scratch_words || words > UINT32_MAX ||
        bg_job_room(job) < (words + 1) * sizeof(u32))
        return all->slots;
    bg_buffer *kept = bg_buffer_new(job, words, sizeof(u32));
    BG_LAUNCH(job, keep_colour, words, 2, ((draw_job){self->lanes, self->colour}), all->slots,
              kept);
    self->lanes = 1;
    self->colour = 0;
    return kept;
}

static void draw(bg_job *job, bg_strata *all, u32 *records) {
    reading self = start_reading(job, all);
    const bg_buckets *buckets = &all->buckets;
    const uint64_t *firsts = bg_member_firsts(job, buckets, buckets->first_strata);
    if (!firsts)
        return;
    uint32_t rank = bg_team_rank(job);
    uint64_t count = firsts[rank + 1] - firsts[rank],
             workers = MIN(job->threads, self.end_bucket - self.first_bucket);
    for (uint64_t index = self.first_bucket; index < self.end_bucket; index++)
        if (may_have_copies(buckets, index))
            self.scratch_words =
                MAX(self.scratch_words,
                    bg_copies_scratch((size_t)buckets->strata[index] * buckets->width));
    self.scratch = bg_scratch_new(job, workers * self.scratch_words, sizeof(u32));
    self.records = rank ? bg_scratch_new(job, count, bg_record_size(job)) : records;
    self.colour = (u32)(random_stream(buckets->seed, RANDOM_COLOUR) % buckets->width);
    self.slots = bg_buffer_map(job, drop_other_colours(job, &self), false);
    bg_job_share(job, workers,
                 COST_PER_CANDIDATE * (double)(count * buckets->width) / (double)MAX(workers, 1),
                 read_colour, &self);
    bg_team_gather(job, self.records, firsts, bg_record_size(job), records, false);
}

/* As many as the effort asks for, if a typical row is then at most one candidate. */
static uint32_t count_colours(uint64_t rows, uint32_t count, bg_effort effort) {
    uint32_t colours = RECIPES[effort].colours;
    while (colours > LEAST_LANES && (uint64_t)colours * count > rows)
        colours /= 2;
    return colours;
}

u32 *bg_draw_colour(bg_job *job, const bg_framed *source, const double *chances, uint32_t count,
                    bg_effort effort) {
    u32 *records = bg_scratch_new(job, bg_team_rank(job) ? 0 : count, bg_record_size(job));
    if (!count || !records)
        return records;
    uint64_t scope = bg_scope_open(job);
    job->program = bg_program_stratified;
    double share = (double)count * BG_MAX_STRATUM_POINTS / (double)source->survey.usable;
    bg_feed feed = bg_feed_rows(job, source, share, chances);
    bg_job_stage(job, "route", 0.25);
    bg_buckets buckets = bg_route(job, &feed, count, source->seed);
    bg_apportion(job, &buckets, count, count_colours(feed.expected, count, effort));
    bg_strata all = start_strata(job, buckets, effort);
    if (bg_job_ok(job))
        draw(job, &all, records);
    bg_scope_close(job, scope);
    return records;
}

static void read_all_colours(void *shared, uint64_t first, uint64_t end) {
    const reading *self = shared;
    record_layout layout = self->layout;
    const bg_buckets *all = &self->all->buckets;
    u32 colours = all->width, lanes = self->all->shape.lanes;
    for (uint64_t index = self->first_bucket + first; index < self->first_bucket + end; index++) {
        const u32 *slots = slots_of(self, index);
        u32 *record = RECORD(self->records,
                             all->first_records[index] - all->first_records[self->first_bucket]);
        u32 lane = (u32)(all->first_records[index] % colours), in_stratum = 0;
        for (uint64_t place = 0; place < all->sizes[index]; place++) {
            read_slot(layout, slots, lanes, lane, RECORD(record, place));
            lane = lane + 1 < colours ? lane + 1 : 0;
            in_stratum = in_stratum + 1 < colours ? in_stratum + 1 : 0;
            slots = SLOTS(slots, in_stratum == 0, lanes);
        }
    }
}

bg_dealt bg_deal_colours(bg_job *job, const bg_feed *feed, uint32_t colours, bg_effort effort,
                         uint64_t seed) {
    job->program = bg_program_stratified;
    bg_job_stage(job, "route", 0.15);
    bg_buckets buckets = bg_route(job, feed, feed->expected / colours, seed);
    bg_fill_strata(job, &buckets, colours);
    const uint64_t *firsts = bg_member_firsts(job, &buckets, buckets.first_records);
    if (!firsts)
        return (bg_dealt){0};
    bg_dealt dealt = {.first = firsts[bg_team_rank(job)]};
    dealt.count = firsts[bg_team_rank(job) + 1] - dealt.first;
    dealt.records =
        (feed->source ? bg_scratch_by_row : bg_scratch_new)(job, dealt.count, bg_record_size(job));
    uint64_t scope = bg_scope_open(job);
    bg_strata all = start_strata(job, buckets, effort);
    all.holds_all_rows = feed->source != NULL;
    reading self = start_reading(job, &all);
    uint64_t own = self.end_bucket - self.first_bucket;
    self.records = dealt.records;
    self.slots = bg_buffer_map(job, all.slots, false);
    bg_job_share(job, own, COST_PER_CANDIDATE * (double)dealt.count / (double)MAX(own, 1),
                 read_all_colours, &self);
    bg_scope_close(job, scope);
    return dealt;
}

void bg_shuffle_colours(uint64_t seed, uint32_t colours, uint32_t *order) {
    for (uint32_t colour = 0; colour < colours; colour++) {
        uint32_t other =
            (uint32_t)(random64(random_stream(seed, RANDOM_COLOUR), colour) % (colour + 1));
        order[colour] = colour;
        order[colour] = order[other];
        order[other] = colour;
    }
}
