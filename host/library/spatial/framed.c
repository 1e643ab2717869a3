#include "library/spatial/framed.h"

#include "library/core/sort.h"
#include "library/jobs/context.h"
#include "library/jobs/team.h"
#include "library/system/clock.h"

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

static bool is_surveyed(const bg_context *context, const bg_points *points) {
    const bg_points *known = context->surveyed;
    return known && known->data == points->data && known->count == points->count;
}

static void survey_together(bg_job *job, bg_framed *source) {
    bg_survey own;
    if (is_surveyed(job->context, &source->points)) {
        own = *job->context->survey;
    } else if (source->resident.words) {
        own = bg_resident_survey(job, &source->resident);
    } else {
        double start = bg_clock();
        own = bg_points_survey_paged(&source->points, job->threads, job->pager);
        job->shared_seconds += job->threads > 1 ? bg_clock() - start : 0;
    }
    source->usable = own.usable;
    source->survey = bg_team_survey(job, own);
}

bool bg_framed_read(const bg_framed *source, uint64_t row, double *point) {
    bg_points points = source->points;
    double stored[BG_MAX_DIMENSIONS];
    if (!source->pager || !bg_points_are_packed(&points))
        return bg_point_read(&points, row, point);
    bg_pager_read(source->pager, (const char *)points.data + (ptrdiff_t)row * points.stride,
                  (size_t)points.stride, stored);
    points.data = stored;
    return bg_point_read(&points, 0, point);
}

/* Every member reads those that are its own, and a sum of their bits brings them together. */
static void read_rows(bg_job *job, const bg_framed *source, const uint64_t *rows, uint32_t count,
                      double (*points)[BG_MAX_DIMENSIONS]) {
    if (source->resident.words) {
        bg_resident_read(job, &source->resident, rows, count, points);
        return;
    }
    memset(points, 0, count * sizeof *points);
    for (uint32_t index = 0; index < count; index++) {
        uint64_t row = rows[index];
        if (bg_framed_owns(source, &row))
            bg_framed_read(source, row, points[index]);
    }
    bg_team_add(job, points, count * sizeof *points);
}

bg_points bg_framed_probe(bg_job *job, const bg_framed *source,
                          uint64_t (*sequence)(uint64_t rows, uint64_t attempt), uint32_t wanted,
                          double (*probes)[BG_MAX_DIMENSIONS]) {
    uint64_t total = source->all_rows, attempt = 0, rows[BG_FRAME_PROBES];
    bg_points found = {probes,         BG_F64,         0, source->points.dimensions,
                       sizeof *probes, sizeof **probes};
    double(*tried)[BG_MAX_DIMENSIONS] = bg_scratch_new(job, wanted, sizeof *tried);
    bg_points read = found;
    read.data = tried;
    while (bg_job_ok(job) && found.count < wanted && sequence(total, attempt) < total) {
        for (read.count = 0; read.count < wanted && sequence(total, attempt) < total; read.count++)
            rows[read.count] = sequence(total, attempt++);
        read_rows(job, source, rows, (uint32_t)read.count, tried);
        for (uint64_t index = 0; index < read.count && found.count < wanted; index++)
            found.count += bg_point_read(&read, index, probes[found.count]);
    }
    bg_scratch_free(job, tried);
    return found;
}

static void fit_frame(bg_job *job, bg_framed *source) {
    if (!source->survey.usable)
        return;
    double(*probes)[BG_MAX_DIMENSIONS] = bg_scratch_new(job, BG_FRAME_PROBES, sizeof *probes);
    bg_points drawn = bg_framed_probe(job, source, bg_frame_probe, BG_FRAME_PROBES, probes);
    if (bg_job_ok(job))
        bg_frame_fit(&source->frame, &drawn, &source->survey);
    bg_scratch_free(job, probes);
}

static bg_framed start_source(bg_job *job, const bg_points *points, uint64_t seed) {
    job->layout = (record_layout){points->dimensions, 0};
    return (bg_framed){.points = *points,
                       .seed = seed,
                       .tag_stream = random_stream(seed, RANDOM_TAG),
                       .tag_bits = 32,
                       .pager = job->pager};
}

static void survey(bg_job *job, uint64_t digest, bg_framed *source) {
    bg_team_check_alike(
        job, bg_digest(digest, (uint64_t[]){source->seed, source->points.dimensions}, 2));
    const uint64_t *firsts = bg_team_firsts(job, source->points.count);
    if (!firsts)
        return;
    source->first_row = firsts[bg_team_rank(job)];
    source->all_rows = firsts[bg_team_size(job)];
    survey_together(job, source);
    job->context->report.skipped = source->all_rows - source->survey.usable;
}

void bg_framed_open_together(bg_job *job, const bg_points *points, uint64_t seed, uint64_t digest,
                             bg_framed *source) {
    uint64_t scope = bg_scope_open(job);
    *source = start_source(job, points, seed);
    survey(job, digest, source);
    fit_frame(job, source);
    bg_scope_close(job, scope);
}

void bg_framed_wrap(bg_job *job, const bg_box *bounds, bg_framed *source) {
    uint64_t digest = bounds != NULL;
    for (uint32_t axis = 0; bounds && axis < bounds->dimensions; axis++)
        digest = bg_digest(
            digest,
            (uint64_t[]){bg_double_key(bounds->low[axis]), bg_double_key(bounds->high[axis])}, 2);
    bg_team_check_alike(job, digest);
    if (!bounds || !bg_job_ok(job))
        return;
    bg_frame_fit_periodic(&source->frame, bounds, &source->survey);
    for (uint32_t axis = 0; axis < bounds->dimensions; axis++)
        job->periods[axis] =
            (uint32_t)fmax(source->frame.pieces[axis][0].length * source->frame.scale, 1);
}

void bg_framed_survey(bg_job *job, const bg_points *points, uint64_t seed, bg_framed *source) {
    uint64_t scope = bg_scope_open(job);
    bg_check_row_count(job, points->count);
    *source = start_source(job, points, seed);
    survey(job, 0, source);
    bg_scope_close(job, scope);
}

void bg_framed_open(bg_job *job, const bg_points *points, uint64_t seed, bg_framed *source) {
    bg_framed_survey(job, points, seed, source);
    fit_frame(job, source);
}

/* The rest is for a frame, probes and counts. */
bool bg_input_fits(const bg_job *job, const bg_input *input, uint64_t row_bytes) {
    enum { REST = 1 << 17 };
    uint64_t rows = input->points.count;
    if (!job->gpu_shape || job->team || job->pager || rows > BG_MAX_ROWS)
        return false;
    uint64_t raw = input->memory && !input->rows ? 0 : bg_raw_words(&input->points) * sizeof(u32);
    uint64_t records =
        rows * record_words((record_layout){input->points.dimensions, 0}) * sizeof(u32);
    return bg_job_fits(job, raw + rows * row_bytes + REST, MAX(raw, records));
}

void bg_framed_open_resident(bg_job *job, const bg_input *input, bool is_read_on_host,
                             const bg_box *periodic_box, uint64_t seed, bg_framed *source) {
    bg_points points = is_read_on_host ? bg_input_on_host(job, input) : input->points;
    *source = start_source(job, &points, seed);
    source->resident = bg_resident_open(job, input);
    uint64_t scope = bg_scope_open(job);
    survey(job, 0, source);
    fit_frame(job, source);
    bg_scope_close(job, scope);
    bg_framed_wrap(job, periodic_box, source);
    if (source->usable)
        source->records = bg_resident_records(job, &source->resident, &source->frame,
                                              source->tag_stream, source->usable);
}

uint64_t bg_framed_usable_row(bg_job *job, const bg_framed *source, uint64_t rank) {
    if (source->usable == source->points.count)
        return rank;
    if (source->records) {
        u32 record[MAX_RECORD_WORDS] = {0};
        bg_gather_records(job, source->records, &(u32){(u32)rank}, 1, record);
        return bg_record_row(source, job->layout, record);
    }
    uint64_t row = 0;
    for (uint64_t passed = 0; (passed += bg_framed_is_usable(source, row)) <= rank;)
        row++;
    return row;
}

/* What is wrong with the row, which is the member's own or nobody's; or NULL. */
static const char *find_problem(const bg_framed *source, uint64_t row, bool is_repeated) {
    if (!bg_framed_owns(source, &row))
        return "does not exist";
    if (!bg_framed_read(source, row, (double[BG_MAX_DIMENSIONS]){0}))
        return "has a coordinate that is not finite";
    return is_repeated ? "is listed twice" : NULL;
}

void bg_framed_check_rows(bg_job *job, const bg_framed *source, const uint64_t *rows,
                          uint64_t count, const char *role) {
    bg_keyed *order = bg_scratch_new(job, count, 2 * sizeof *order);
    if (!order)
        return;
    bg_sort_numbered(rows, count, order);
    for (uint64_t index = 0; index < count && bg_job_ok(job); index++) {
        uint64_t row = order[index].key, own = row;
        if (!bg_framed_owns(source, &own) && row < source->all_rows)
            continue;
        const char *problem = find_problem(source, row, index && order[index - 1].key == row);
        if (problem)
            bg_job_fail(job, BG_ERROR_DATA, "row %" PRIu64 ", which is %s, %s", row, role, problem);
    }
    bg_scratch_free(job, order);
}
