#include "spatial/source.h"

#include "device/context.h"
#include "device/team.h"
#include "random.h"

#include <inttypes.h>

bg_status bg_count_usable(bg_context *context, const bg_points *points, uint64_t *usable,
                          bg_error *error) {
    if (!context || !usable)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "context or usable is NULL");
    bg_points checked;
    bg_status status = bg_points_check(points, &checked, error);
    if (status == BG_OK)
        *usable = bg_points_survey(&checked, context->options.threads).usable;
    return status;
}

void bg_check_row_count(bg_job *job, uint64_t rows) {
    if (rows > BG_MAX_ROWS)
        bg_job_fail(job, BG_ERROR_DATA, "%" PRIu64 " rows are too many; the limit is %d", rows,
                    BG_MAX_ROWS);
}

static void survey_together(bg_job *job, bg_source *source) {
    double start = bg_clock();
    bg_survey own = bg_points_survey(&source->points, job->threads);
    job->shared_seconds += bg_clock() - start;
    bg_survey *all = bg_scratch_new(job, bg_team_size(job), sizeof *all);
    source->usable = own.usable;
    if (!bg_team_gather(job, &own, NULL, sizeof own, all, true))
        return;
    source->survey = all[0];
    for (uint32_t member = 1; member < bg_team_size(job); member++)
        bg_survey_merge(&source->survey, all + member);
}

/* Every member reads the probes that are its rows, and a sum of their bits brings them together. */
static void fit_frame(bg_job *job, bg_source *source, uint64_t total) {
    uint32_t dimensions = source->points.dimensions, count = 0;
    double(*probes)[BG_MAX_DIMENSIONS] = bg_scratch_new(job, BG_FRAME_PROBES, sizeof *probes);
    uint64_t(*bits)[BG_MAX_DIMENSIONS] = bg_scratch_new(job, BG_FRAME_PROBES, sizeof *bits);
    bg_points drawn = {bits, BG_F64, 0, dimensions, sizeof *bits, sizeof **bits};
    for (uint64_t attempt = 0;
         bg_job_ok(job) && count < BG_FRAME_PROBES && bg_frame_probe(total, attempt) < total;) {
        memset(bits, 0, BG_FRAME_PROBES * sizeof *bits);
        for (drawn.count = 0;
             drawn.count < BG_FRAME_PROBES && bg_frame_probe(total, attempt) < total;
             drawn.count++) {
            uint64_t row = bg_frame_probe(total, attempt++) - source->first_row;
            double point[BG_MAX_DIMENSIONS] = {0};
            if (row < source->points.count)
                bg_point_read(&source->points, row, point);
            memcpy(bits[drawn.count], point, sizeof point);
        }
        bg_team_reduce(job, bits[0], drawn.count * BG_MAX_DIMENSIONS, BG_REDUCE_SUM);
        for (uint64_t index = 0; index < drawn.count && count < BG_FRAME_PROBES; index++)
            count += bg_point_read(&drawn, index, probes[count]);
    }
    drawn.data = probes;
    drawn.count = count;
    if (bg_job_ok(job))
        bg_frame_fit(&source->frame, &drawn, &source->survey);
}

uint64_t bg_digest(uint64_t digest, const uint64_t *words, uint64_t count) {
    for (uint64_t index = 0; index < count; index++)
        digest = mix64(digest + 1) ^ words[index];
    return digest;
}

static void check_agreement(bg_job *job, uint64_t digest) {
    uint64_t most[] = {digest, ~digest};
    if (bg_team_reduce(job, most, 2, BG_REDUCE_MAX) && most[0] != ~most[1])
        bg_job_fail(job, BG_ERROR_ARGUMENT, "the members differ in their options or dimensions");
}

void bg_source_open_together(bg_job *job, const bg_points *points, uint64_t seed, uint64_t digest,
                             bg_source *source) {
    *source = (bg_source){.points = *points,
                          .seed = seed,
                          .tag_stream = random_stream(seed, RANDOM_TAG),
                          .tag_bits = 32};
    job->layout = (record_layout){points->dimensions, 0};
    check_agreement(job, bg_digest(digest, (uint64_t[]){seed, points->dimensions}, 2));
    uint64_t scope = bg_scope_open(job);
    const uint64_t *firsts = bg_team_firsts(job, points->count);
    if (!firsts)
        return;
    source->first_row = firsts[bg_team_rank(job)];
    source->all_rows = firsts[bg_team_size(job)];
    survey_together(job, source);
    job->context->report.skipped = source->all_rows - source->survey.usable;
    if (source->survey.usable)
        fit_frame(job, source, source->all_rows);
    bg_scope_close(job, scope);
}

void bg_source_open(bg_job *job, const bg_points *points, uint64_t seed, bg_source *source) {
    bg_check_row_count(job, points->count);
    bg_source_open_together(job, points, seed, 0, source);
}

void bg_source_check_rows(bg_job *job, const bg_source *source, const uint64_t *rows,
                          uint64_t count, const char *role) {
    bool *seen = bg_scratch_zeros(job, source->points.count, sizeof *seen);
    for (uint64_t index = 0; index < count && bg_job_ok(job); index++) {
        uint64_t row = rows[index];
        if (!bg_source_owns(source, &row) && rows[index] < source->all_rows)
            continue;
        const char *problem = rows[index] >= source->all_rows ? "does not exist"
                              : !bg_source_is_usable(source, row)
                                  ? "has a coordinate that is not finite"
                              : seen[row] ? "is listed twice"
                                          : NULL;
        if (problem)
            bg_job_fail(job, BG_ERROR_DATA, "row %" PRIu64 ", which is %s, %s", rows[index], role,
                        problem);
        else
            seen[row] = true;
    }
    bg_scratch_free(job, seen);
}
