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

const uint64_t *bg_source_open_together(bg_job *job, const bg_points *points, uint64_t seed,
                                        bg_source *source) {
    *source =
        (bg_source){.points = *points, .seed = seed, .tag_stream = random_stream(seed, RANDOM_TAG)};
    job->layout = (record_layout){points->dimensions, 0};
    const uint64_t *firsts = bg_team_firsts(job, points->count);
    if (!firsts)
        return NULL;
    uint64_t scope = bg_scope_open(job), total = firsts[bg_team_size(job)];
    source->first_row = firsts[bg_team_rank(job)];
    survey_together(job, source);
    job->context->report.skipped = total - source->survey.usable;
    if (source->survey.usable)
        fit_frame(job, source, total);
    bg_scope_close(job, scope);
    return firsts;
}
