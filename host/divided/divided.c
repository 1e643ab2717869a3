#include "divided/divided.h"

#include "sample/chances.h"
#include "sample/order.h"
#include "sample/sample.h"
#include "spatial/tree.h"

/* Where the members are no power of two, each gets at least this many levels of units, for balance.
 */
enum { BALANCING_LEVELS = 3 };

typedef struct request {
    bg_source source;
    const uint64_t *row_firsts;
    bg_numbering numbering;
    bool is_wide;
    uint32_t count;
    uint64_t eligible;
    double *chances; /* of the member's rows; NULL if all are equal */
    uint64_t *rows;
} request;

/* Gathers the certain rows, and returns their number. */
static uint32_t find_chances(bg_job *job, request *self, const double *importance) {
    const bg_source *source = &self->source;
    self->chances = bg_read_importance(job, source, importance, &self->eligible);
    bg_team_reduce(job, &self->eligible, 1, BG_REDUCE_SUM);
    bg_sample_check_count(job, self->count, self->eligible, "rows of positive importance");
    uint64_t *own = bg_scratch_new(job, MIN(self->count, source->points.count), sizeof *own);
    uint32_t count =
        bg_scale_to_chances(job, self->chances, source->points.count, self->count, own);
    for (uint32_t index = 0; index < count; index++)
        own[index] += source->first_row;
    const uint64_t *firsts = bg_team_firsts(job, count);
    if (!bg_team_gather(job, own, firsts, sizeof *own, self->rows, false))
        return 0;
    bg_scratch_free(job, own);
    return (uint32_t)firsts[bg_team_size(job)];
}

/* A unit holds whole leaves of the search tree. */
static uint32_t choose_level(const bg_job *job, const request *self, uint32_t strata) {
    uint32_t size = bg_team_size(job), levels = ceiling_log2(strata);
    uint32_t level = self->is_wide
                         ? levels - MIN(levels, self->numbering.unit_levels)
                         : ceiling_log2(size) + (size & (size - 1) ? BALANCING_LEVELS : 0);
    return MIN(level, bg_tree_shape(strata).depth);
}

static bg_division divide(bg_job *job, const request *self, uint32_t strata) {
    const bg_source *source = &self->source;
    double share =
        self->chances ? 1 : (double)strata * BG_MAX_STRATUM_POINTS / (double)source->survey.usable;
    bg_load own = bg_load_on_host(job, source, share, self->chances, self->is_wide);
    uint64_t sums[] = {own.count, own.mass}, complement = ~own.least_mass;
    bg_team_reduce(job, sums, 2, BG_REDUCE_SUM);
    bg_team_reduce(job, &complement, 1, BG_REDUCE_MAX);
    bg_load all = {.count = sums[0], .mass = sums[1], .least_mass = ~(u32)complement};
    bg_check_thinning(job, all.count, strata);
    bg_division division = {source, self->is_wide,
                            bg_kd_tree_over(all.count, bg_lightest(all), strata, source->seed),
                            .level = choose_level(job, self, strata)};
    bg_form_units(job, &division, own);
    return division;
}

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
            found[stratum] = division->is_wide ? division->units[unit].rows[number] : number;
        }
    }
    bg_team_gather(job, found, bg_division_firsts(job, division, division->tree.strata),
                   sizeof *found, rows, false);
}

static void sample_strata(bg_job *job, const request *self, uint32_t certain) {
    if (certain == self->count || !bg_job_ok(job))
        return;
    uint64_t scope = bg_scope_open(job);
    job->layout.weighted = self->chances != NULL;
    bg_division division = divide(job, self, self->count - certain);
    bg_summaries own = bg_summarise_units(job, &division);
    bg_job_stage(job, "neighbours", 0.72);
    bg_link_summaries(job, &division, &own);
    bg_job_stage(job, "sweep", 0.9);
    bg_sweep_summaries(job, &own);
    gather_rows(job, &division, &own, bg_team_rank(job) ? NULL : self->rows + certain);
    bg_scope_close(job, scope);
    job->layout.weighted = 0;
}

/* The first member gets the samples' records from those who read them. */
static u32 *fetch_records(bg_job *job, const request *self, uint32_t count) {
    u32 *records = bg_scratch_new(job, count, bg_record_size(job));
    uint64_t scope = bg_scope_open(job);
    bg_requests requests = bg_team_ask(job, self->row_firsts, self->rows, count);
    u32 *answers = bg_scratch_new(job, requests.asked_count, bg_record_size(job));
    if (answers)
        bg_source_write_records(&self->source, job->layout, requests.asked,
                                (uint32_t)requests.asked_count, answers);
    bg_team_answer(job, &requests, answers, bg_record_size(job), records);
    bg_scope_close(job, scope);
    return records;
}

/* Where rows are wide, the samples get tags by their places. */
static void order(bg_job *job, const request *self, uint32_t count) {
    record_layout layout = job->layout;
    u32 *records = fetch_records(job, self, count);
    uint64_t *unordered = bg_scratch_new(job, self->is_wide ? count : 0, sizeof *unordered);
    if (!count || !unordered)
        return;
    for (uint32_t place = 0; self->is_wide && place < count; place++) {
        unordered[place] = self->rows[place];
        RECORD(records, place)[layout.dimensions] = random32(self->source.tag_stream, place);
    }
    bg_job_use_device(job, bg_order_fits(job, count));
    bg_order_cloud(
        job, &self->source,
        (bg_cloud){bg_buffer_lend(job, records, count, bg_record_size(job), true), count, 1},
        self->rows);
    bg_job_use_device(job, true);
    for (uint32_t place = 0; self->is_wide && place < count && bg_job_ok(job); place++)
        self->rows[place] = unordered[self->rows[place]];
}

static void weigh(bg_job *job, const request *self, uint32_t count, double *weights) {
    if (self->chances) {
        bg_requests requests = bg_team_ask(job, self->row_firsts, self->rows, weights ? count : 0);
        bg_team_fetch(job, &requests, self->chances, sizeof *weights, weights);
    }
    if (!weights || !count || !bg_job_ok(job))
        return;
    for (uint32_t index = 0; index < count; index++)
        weights[index] = self->chances ? 1 / weights[index] : 2;
    bg_scale_weights(weights, count, self->eligible);
}

void bg_sample_divided(bg_job *job, const bg_points *points, const bg_sample_options *options,
                       bg_numbering numbering, uint64_t *rows, double *weights) {
    request self = {.numbering = numbering, .count = (uint32_t)options->count, .rows = rows};
    uint64_t has_importance = options->importance != NULL;
    job->program = bg_program_stratified;
    self.row_firsts = bg_source_open_together(job, points, options->seed, &self.source);
    self.eligible = self.source.survey.usable;
    bg_sample_check_count(job, options->count, self.eligible, "usable rows");
    if (!bg_team_reduce(job, &has_importance, 1, BG_REDUCE_MAX))
        return;
    self.is_wide = self.row_firsts[bg_team_size(job)] > numbering.narrow_rows;
    sample_strata(job, &self, has_importance ? find_chances(job, &self, options->importance) : 0);

    uint32_t held = bg_team_rank(job) ? 0 : self.count;
    bg_job_stage(job, "order", 1);
    order(job, &self, held);
    weigh(job, &self, held, weights);
}
