#include "divided/divided.h"

#include "sample/order.h"

static void gather_rows(bg_job *job, const bg_division *division, const bg_summaries *own,
                        uint64_t *rows) {
    record_layout layout = job->layout;
    uint64_t *found = bg_scratch_new(job, own->shape.strata, sizeof *found);
    for (uint32_t unit = 0, stratum = 0; found && unit < division->unit_count; unit++) {
        uint32_t end =
            node_first(division->tree.strata, division->level, division->first_unit + unit + 1);
        for (; own->shape.first + stratum < end; stratum++) {
            u32 number = random32_counter(division->source->tag_stream,
                                          record_tag(layout, RECORD(own->samples, stratum)));
            found[stratum] =
                division->source->is_wide ? division->units[unit].rows[number] : number;
        }
    }
    bg_team_gather(job, found, bg_division_firsts(job, division, division->tree.strata),
                   sizeof *found, rows, false);
}

void bg_sample_divided_strata(bg_job *job, const bg_source *source, const double *chances,
                              const uint64_t *kept, uint32_t kept_count, uint32_t count,
                              uint64_t *rows) {
    if (!count || !bg_job_ok(job))
        return;
    uint64_t scope = bg_scope_open(job);
    job->program = bg_program_stratified;
    job->layout.weighted = chances != NULL;
    double share =
        chances ? 1 : (double)count * BG_MAX_STRATUM_POINTS / (double)source->survey.usable;
    bg_division division = bg_form_units(job, source, share, chances, count);
    bg_summaries own = bg_summarise_units(job, &division);
    bg_job_stage(job, "neighbours", 0.72);
    bg_link_summaries(job, &division, &own);
    bg_job_stage(job, "sweep", 0.9);
    bg_sweep_summaries(job, source, kept, kept_count, &own);
    gather_rows(job, &division, &own, rows);
    bg_scope_close(job, scope);
    job->layout.weighted = 0;
}

/* The first member gets the samples' records from those who read them. */
static u32 *fetch_records(bg_job *job, const bg_source *source, const uint64_t *rows,
                          uint32_t count) {
    u32 *records = bg_scratch_new(job, count, bg_record_size(job));
    uint64_t scope = bg_scope_open(job);
    bg_requests requests = bg_team_ask(job, bg_team_firsts(job, source->points.count), rows, count);
    u32 *answers = bg_scratch_new(job, requests.asked_count, bg_record_size(job));
    if (answers)
        bg_source_write_records(source, job->layout, requests.asked, (uint32_t)requests.asked_count,
                                answers);
    bg_team_answer(job, &requests, answers, bg_record_size(job), records);
    bg_scope_close(job, scope);
    return records;
}

/* Where rows are wide, the samples get tags by their places. */
void bg_order_divided(bg_job *job, const bg_source *source, uint64_t *rows, uint32_t count) {
    record_layout layout = job->layout;
    count = bg_team_rank(job) ? 0 : count;
    u32 *records = fetch_records(job, source, rows, count);
    uint64_t *unordered = bg_scratch_new(job, source->is_wide ? count : 0, sizeof *unordered);
    if (!count || !unordered)
        return;
    for (uint32_t place = 0; source->is_wide && place < count; place++) {
        unordered[place] = rows[place];
        RECORD(records, place)[layout.dimensions] = random32(source->tag_stream, place);
    }
    job->program = bg_program_stratified;
    bg_job_use_device(job, bg_order_fits(job, count));
    bg_order_cloud(
        job, source,
        (bg_cloud){bg_buffer_lend(job, records, count, bg_record_size(job), true), count, 1}, rows);
    bg_job_use_device(job, true);
    for (uint32_t place = 0; source->is_wide && place < count && bg_job_ok(job); place++)
        rows[place] = unordered[rows[place]];
}
