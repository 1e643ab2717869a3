/* Sorting the buckets of a piece. */
#include "library/buckets/buckets.h"

#define UNROLL_WEIGHTED 1
#include "library/jobs/fill.h"
#include "library/jobs/launch.h"

#include "kernels/buckets/arrange.cl"

enum { COST_PER_RECORD = 150 };

/* Loop iterations for each record, with a margin: those that all of a crew make, and those it
 * shares. */
enum { LOOPS_OF_ALL = 25, SHARED_LOOPS = 120 };

static uint32_t count_workers(const bg_job *job, uint32_t buckets) {
    return job->gpu_shape ? buckets : MIN(buckets, bg_job_cores(job));
}

uint64_t bg_arranging_bytes(const bg_job *job, uint64_t records, uint32_t buckets,
                            uint32_t largest) {
    if (job->gpu_shape)
        return scratch_words(job->layout, records, buckets) * sizeof(u32);
    return count_workers(job, buckets) * scratch_words(job->layout, largest, 1) * sizeof(u32);
}

bool bg_can_arrange(const bg_job *job, uint32_t records) {
    uint64_t each = LOOPS_OF_ALL + SHARED_LOOPS / MIN(job->group_limit, MAX_CREW);
    return !bg_job_limits_loops(job) || records * each <= BG_LOOP_LIMIT;
}

static void arrange(bg_job *job, const bg_piece *piece, u32 kind) {
    uint64_t scope = bg_scope_open(job), records = piece->record_count;
    uint32_t buckets = piece->shape.buckets, workers = count_workers(job, buckets);
    bg_buffer *scratch =
        bg_buffer_new(job, bg_arranging_bytes(job, records, buckets, piece->shape.largest), 1);
    bg_buffer *taken = job->gpu_shape ? scratch : bg_buffer_zeros(job, 1, sizeof(u32));
    BG_LAUNCH(job, arrange_buckets, workers, COST_PER_RECORD * (double)records / MAX(workers, 1),
              ((arrange_job){piece->shape, kind, 0}), piece->buckets, piece->records, scratch,
              taken);
    bg_scope_close(job, scope);
}

void bg_line_up(bg_job *job, const bg_piece *piece) {
    arrange(job, piece, ORDER_CELLS);
}

void bg_cut_strata(bg_job *job, const bg_piece *piece) {
    arrange(job, piece, CUT_SLABS);
}
