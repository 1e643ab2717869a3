/* One survey and one frame for the points of a whole team. */
#include "divided/divided.h"

#include "device/context.h"

static void survey_together(bg_job *job, bg_source *source) {
    bg_survey own = bg_points_survey(&source->points, job->threads);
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

void bg_source_open_divided(bg_job *job, const bg_points *points, uint64_t seed,
                            bg_numbering numbering, bg_source *source) {
    *source = (bg_source){.points = *points,
                          .seed = seed,
                          .tag_stream = random_stream(seed, RANDOM_TAG),
                          .is_divided = true,
                          .unit_levels = numbering.unit_levels};
    job->layout = (record_layout){points->dimensions, 0};
    const uint64_t *firsts = bg_team_firsts(job, points->count);
    if (!firsts)
        return;
    uint64_t scope = bg_scope_open(job);
    source->first_row = firsts[bg_team_rank(job)];
    source->all_rows = firsts[bg_team_size(job)];
    source->is_wide = source->all_rows > numbering.narrow_rows;
    survey_together(job, source);
    job->context->report.skipped = source->all_rows - source->survey.usable;
    if (source->survey.usable)
        fit_frame(job, source, source->all_rows);
    bg_scope_close(job, scope);
}

uint64_t bg_digest(uint64_t digest, const uint64_t *words, uint64_t count) {
    for (uint64_t index = 0; index < count; index++)
        digest = mix64(digest + 1) ^ words[index];
    return digest;
}

void bg_source_open_together(bg_job *job, const bg_points *points, uint64_t seed, uint64_t digest,
                             bg_source *source) {
    if (!job->team) {
        bg_source_open(job, points, seed, source);
        return;
    }
    digest = bg_digest(digest, (uint64_t[]){seed, points->dimensions}, 2);
    uint64_t most[] = {digest, ~digest};
    if (bg_team_reduce(job, most, 2, BG_REDUCE_MAX) && most[0] != ~most[1])
        bg_job_fail(job, BG_ERROR_ARGUMENT, "the members differ in their options or dimensions");
    bg_source_open_divided(job, points, seed, BG_USUAL_NUMBERING, source);
}
