/* From buckets to strata of candidates, a piece at a time. */
#include "library/methods/sample/strata/colouring.h"

#define UNROLL_WEIGHTED 1
#include "library/jobs/launch.h"

#include "kernels/methods/sample/strata/fill.cl"

enum { COST_PER_CANDIDATE = 30 };

/* The strata stay on the device from the start if it has room for so many times as much. */
enum { RESIDENT_FACTOR = 2 };

/* From here on, the piece's records are its candidates. */
static void pick(bg_job *job, bg_piece *piece) {
    uint64_t count = piece->groups * GROUP_STRATA * piece->shape.width;
    uint64_t work = job->layout.weighted ? MAX(piece->record_count, count) : count;
    bg_line_up(job, piece);
    bg_buffer *candidates = bg_buffer_records(job, count);
    BG_LAUNCH(job, pick_candidates, piece->shape.buckets,
              COST_PER_CANDIDATE * (double)work / piece->shape.buckets, piece->shape,
              piece->buckets, piece->records, candidates);
    piece->records = candidates;
    piece->record_count = count;
    piece->shape.has_candidates = 1;
}

static void summarise_piece(bg_job *job, bg_piece *piece, void *user) {
    const bg_strata *all = user;
    if (!piece->groups)
        return;
    if (all->buckets.has_candidates)
        pick(job, piece);
    bg_cut_strata(job, piece);
    uint64_t first = piece->first_group - all->shape.first_group;
    bg_window slots = bg_window_open(job, all->slots, first, piece->groups,
                                     GROUP_STRATA * bg_stratum_size(job, all), false);
    bg_window summaries =
        bg_window_open(job, all->summaries, first, piece->groups, bg_summary_size(job), false);
    piece->shape.first_group = slots.first;
    BG_LAUNCH(job, fill_strata, piece->shape.buckets,
              COST_PER_CANDIDATE * (double)piece->record_count / piece->shape.buckets,
              ((filling_job){piece->shape, all->shape.lanes, 0}), piece->buckets, piece->records,
              slots.buffer, summaries.buffer);
    bg_window_close(job, slots);
    bg_window_close(job, summaries);
}

void bg_summarise_strata(bg_job *job, bg_strata *all) {
    size_t group_size = GROUP_STRATA * bg_stratum_size(job, all);
    bool was_on_device = job->opencl != NULL;
    bool is_resident =
        bg_may_reside(job) && !bg_has_ghosts(job) && bg_strata_fit(job, all, RESIDENT_FACTOR);
    bg_job_use_device(job, is_resident);
    job->spilling += all->holds_all_rows;
    all->slots = bg_buffer_new(job, all->groups, group_size);
    all->summaries = bg_buffer_new(job, all->groups, bg_summary_size(job));
    job->spilling -= all->holds_all_rows;
    bg_job_use_device(job, was_on_device);
    bg_each_piece(job, &all->buckets, group_size + bg_summary_size(job), is_resident,
                  summarise_piece, all);
}
