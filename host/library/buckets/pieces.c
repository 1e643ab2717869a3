/* Cutting a member's buckets into pieces, and bringing each piece's records to it. */
#include "library/buckets/buckets.h"

#include "library/jobs/context.h"
#include "library/jobs/team.h"

/* A piece takes at most so many bytes for each core of a CPU, which keeps much of it in the cache
 * from one kernel to the next; and on a GPU, so many in all. */
static const uint64_t BYTES_PER_CORE = 48 << 20, GPU_BYTES = 1ULL << 31;

typedef struct cutter {
    const bg_buckets *all;
    uint64_t group_bytes, limit;
    bool may_leave_device;
    uint64_t *next;       /* each member's next bucket */
    const uint64_t *held; /* each member's `starts` of this one's buckets */
} cutter;

typedef struct extent {
    uint64_t records, groups, candidates;
    uint32_t buckets, largest;
} extent;

static void take_in(const bg_buckets *all, uint64_t index, extent *sum) {
    uint64_t groups = all->first_groups[index + 1] - all->first_groups[index];
    uint64_t candidates = all->has_candidates ? groups * GROUP_STRATA * all->width : 0;
    sum->records += all->sizes[index];
    sum->groups += groups;
    sum->candidates += candidates;
    sum->buckets++;
    sum->largest = (uint32_t)MAX(sum->largest, MAX(all->sizes[index], candidates));
}

static bool is_on_device(const bg_buckets *all) {
    return all->records && all->records->device;
}

/* All that the piece takes but the scratch memory, which depends on the device. */
static uint64_t bytes_of(const bg_job *job, const cutter *self, extent sum) {
    uint64_t records = is_on_device(self->all) ? 0 : sum.records;
    return (records + sum.candidates) * bg_record_size(job) + sum.groups * self->group_bytes +
           sum.buckets * sizeof(bucket);
}

/* The member's next piece, which every member must reckon alike. It has at least one bucket. */
static extent next_extent(const bg_job *job, const cutter *self, uint32_t member) {
    extent sum = {0}, more = {0};
    for (uint64_t index = self->next[member]; index < self->all->first_buckets[member + 1];
         index++) {
        take_in(self->all, index, &more);
        uint64_t scratch =
            scratch_words(job->layout, MAX(more.records, more.candidates), more.buckets);
        if (sum.buckets && bytes_of(job, self, more) + scratch * sizeof(u32) > self->limit)
            break;
        sum = more;
    }
    return sum;
}

static uint64_t find_limit(bg_job *job) {
    uint64_t limit = job->gpu_shape ? GPU_BYTES : bg_job_cores(job) * BYTES_PER_CORE;
    limit =
        MIN(limit, bg_pager_working_bytes(job->pager) / (job->team ? 2 + bg_team_size(job) : 2));
    uint64_t complement = ~MIN(limit, bg_job_room(job) / 4 * 3);
    bg_team_reduce(job, &complement, 1, BG_REDUCE_MAX);
    return ~complement;
}

static const uint64_t *learn_starts(bg_job *job, const bg_buckets *all) {
    uint32_t size = bg_team_size(job), rank = bg_team_rank(job);
    const uint64_t *firsts = all->first_buckets;
    size_t each = firsts[rank + 1] - firsts[rank] + 1;
    uint64_t *held = bg_scratch_new(job, size, each * sizeof *held);
    bg_message *messages = bg_team_messages(job);
    for (uint32_t member = 0; messages && member < size; member++) {
        messages[member] = (bg_message){all->starts + firsts[member],
                                        (firsts[member + 1] - firsts[member] + 1) * sizeof *held};
        messages[size + member] = (bg_message){held + member * each, each * sizeof *held};
    }
    bg_team_exchange(job, messages);
    return held;
}

/* The member's own records of some buckets, in the host's memory. */
static char *own_records(bg_job *job, const bg_buckets *all, uint64_t first, uint64_t buckets) {
    size_t size = bg_record_size(job);
    if (all->records)
        return (char *)all->records->host + all->starts[first] * size;
    char *records = bg_scratch_new(job, all->starts[first + buckets] - all->starts[first], size),
         *next = records;
    for (uint64_t index = first; index < first + buckets && bg_job_ok(job); index++) {
        for (uint64_t run = 0; run < all->runs; run++) {
            const uint64_t *starts = all->run_starts + run * (all->count + 1) + index;
            size_t length = (starts[1] - starts[0]) * size;
            bg_pager_read(job->pager, (char *)all->file->host + starts[0] * size, length, next);
            next += length;
        }
    }
    return records;
}

/* Every member gets the records of its next piece. They come member by member, and are put bucket
 * by bucket. */
static bg_window fetch_records(bg_job *job, const cutter *self, extent own) {
    const bg_buckets *all = self->all;
    uint32_t size = bg_team_size(job), rank = bg_team_rank(job);
    size_t bytes = bg_record_size(job),
           each = all->first_buckets[rank + 1] - all->first_buckets[rank] + 1;
    const uint64_t *held = self->held + (self->next[rank] - all->first_buckets[rank]);
    char *records = bg_scratch_new(job, own.records, bytes),
         *arrived = bg_scratch_new(job, own.records, bytes), *next = arrived;
    bg_message *messages = bg_team_messages(job), *sources = bg_team_messages(job);
    for (uint32_t member = 0; sources && member < size; member++) {
        const uint64_t *starts = all->starts + self->next[member], *theirs = held + member * each;
        uint32_t buckets = next_extent(job, self, member).buckets;
        messages[member] = (bg_message){own_records(job, all, self->next[member], buckets),
                                        (starts[buckets] - starts[0]) * bytes};
        sources[member] = messages[size + member] =
            (bg_message){next, (theirs[own.buckets] - theirs[0]) * bytes};
        next += sources[member].size;
    }
    if (!bg_team_exchange(job, messages))
        return (bg_window){0};
    next = records;
    for (uint32_t index = 0; index < own.buckets; index++) {
        for (uint32_t member = 0; member < size; member++) {
            const uint64_t *theirs = held + member * each;
            size_t length = (theirs[index + 1] - theirs[index]) * bytes;
            memcpy(next, (char *)sources[member].data + (theirs[index] - theirs[0]) * bytes,
                   length);
            next += length;
        }
    }
    bg_scratch_free(job, arrived);
    return (bg_window){bg_buffer_lend(job, records, own.records, bytes, true), 0, records};
}

/* Where rounding its strata up would give a record more than one sample, the masses are capped. */
static void cap_masses(record_layout layout, const u32 *records, bucket *own, uint64_t *mass) {
    while ((uint64_t)own->heaviest * own->strata > *mass) {
        uint64_t level = *mass / own->strata, below = 0, capped = 0;
        for (u32 index = 0; index < own->count; index++) {
            u32 each = MIN(record_mass(layout, RECORD(records, index)), own->heaviest);
            capped += each > level;
            below += each > level ? 0 : each;
        }
        own->heaviest = (u32)(capped ? below / (own->strata - capped) : level);
        *mass = 0;
        for (u32 index = 0; index < own->count; index++)
            *mass += MIN(record_mass(layout, RECORD(records, index)), own->heaviest);
    }
}

static const bucket *list_buckets(bg_job *job, const bg_buckets *all, const bg_piece *piece) {
    record_layout layout = job->layout;
    bucket *list = bg_scratch_new(job, piece->shape.buckets, sizeof *list);
    const u32 *records = NULL;
    for (uint32_t place = 0; place < piece->shape.buckets && bg_job_ok(job); place++) {
        uint32_t index = piece->first_bucket + place;
        bucket *own = list + place;
        *own = (bucket){
            .stream = random64(random_stream(all->seed, RANDOM_BUCKET), index),
            .first = (u32)(all->first_records[index] - all->first_records[piece->first_bucket]),
            .count = (u32)all->sizes[index],
            .strata = all->strata[index],
            .first_group = (u32)(all->first_groups[index] - piece->first_group),
            .first_colour = (u32)(all->first_records[index] % all->width),
            .heaviest = all->heaviest};
        uint64_t mass = all->masses[index];
        if (!all->has_candidates || !own->strata)
            continue;
        if ((uint64_t)own->heaviest * own->strata > mass) {
            records = records ? records : bg_buffer_map(job, piece->records, false);
            if (records)
                cap_masses(layout, RECORD(records, piece->shape.first_record + own->first), own,
                           &mass);
        }
        own->step = (mass << STEP_BITS) / ((uint64_t)own->strata * all->width);
    }
    bg_buffer_unmap(job, piece->records);
    return list;
}

bool bg_may_reside(const bg_job *job) {
    return job->opencl && bg_team_size(job) == 1 && !bg_job_limits_loops(job);
}

static bool piece_fits(const bg_job *job, const cutter *self, extent own) {
    uint64_t scratch =
        bg_arranging_bytes(job, MAX(own.records, own.candidates), own.buckets, own.largest);
    return bg_can_arrange(job, own.largest) &&
           bg_job_fits(job, bytes_of(job, self, own) + scratch + 64, scratch);
}

static bg_window open_records(bg_job *job, const cutter *self, extent own) {
    const bg_buckets *all = self->all;
    uint64_t first = self->next[bg_team_rank(job)];
    if (bg_team_size(job) > 1)
        return fetch_records(job, self, own);
    if (all->records)
        return bg_window_open(job, all->records, all->starts[first], own.records,
                              bg_record_size(job), true);
    char *records = own_records(job, all, first, own.buckets);
    return (bg_window){bg_buffer_lend(job, records, own.records, bg_record_size(job), true), 0,
                       records};
}

static void take_piece(bg_job *job, const cutter *self, bg_piece_step step, void *user) {
    const bg_buckets *all = self->all;
    uint32_t rank = bg_team_rank(job), first = (uint32_t)self->next[rank];
    extent own = next_extent(job, self, rank);
    bool was_on_device = job->opencl != NULL;
    bg_job_use_device(job,
                      was_on_device && (!self->may_leave_device || piece_fits(job, self, own)));
    uint64_t scope = bg_scope_open(job);
    bg_window records = open_records(job, self, own);
    bg_piece piece = {first,
                      all->first_groups[first],
                      own.groups,
                      own.records,
                      {own.buckets, all->width, records.first, .largest = own.largest},
                      .records = records.buffer};
    piece.list = list_buckets(job, all, &piece);
    piece.buckets = bg_buffer_from(job, piece.list, own.buckets, sizeof(bucket));
    if (bg_job_ok(job))
        step(job, &piece, user);
    bg_scope_close(job, scope);
    bg_job_use_device(job, was_on_device);
}

void bg_each_piece(bg_job *job, bg_buckets *all, uint64_t group_bytes, bool is_resident,
                   bg_piece_step step, void *user) {
    if (!bg_job_ok(job))
        return;
    uint32_t size = bg_team_size(job), rank = bg_team_rank(job);
    uint64_t scope = bg_scope_open(job), pieces = 0, done = 0;
    cutter self = {all,
                   is_resident ? 0 : group_bytes,
                   0,
                   !is_resident && !is_on_device(all),
                   bg_scratch_new(job, size, sizeof *self.next),
                   NULL};
    self.limit = find_limit(job);
    self.held = learn_starts(job, all);
    if (bg_job_ok(job))
        memcpy(self.next, all->first_buckets, size * sizeof *self.next);
    while (done < all->count && bg_job_ok(job)) {
        bg_job_progress(job, (double)done / all->count);
        pieces += self.next[rank] < all->first_buckets[rank + 1];
        take_piece(job, &self, step, user);
        for (uint32_t member = 0; member < size; member++) {
            uint32_t buckets = next_extent(job, &self, member).buckets;
            self.next[member] += buckets;
            done += buckets;
        }
    }
    if (!job->muted)
        job->context->report.pieces += pieces > 1 ? pieces : 0;
    bg_scope_close(job, scope);
    bg_buffer_free(job, all->records);
    bg_buffer_free(job, all->file);
    all->records = all->file = NULL;
}
