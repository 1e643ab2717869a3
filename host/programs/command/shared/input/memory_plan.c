#include "programs/command/shared/input/memory_plan.h"

#include "library/core/sample_needs.h"
#include "library/system/temp_file.h"

#include <inttypes.h>

/* The chosen rows are held twice while they are put in order. */
static double output_bytes(const session *run, const table *from, uint64_t samples) {
    enum { ORDERING_BYTES = 100, TEXT_BYTES = 20 };
    double row = 0;
    for (const column *next = from->columns; next < from->columns + from->column_count; next++)
        row += next->type == VALUE_TEXT || next->is_list
                   ? TEXT_BYTES
                   : (double)(next->components * value_size(next->type));
    return argument(run->words, "--output") ? (double)samples * (2 * row + ORDERING_BYTES) : 0;
}

static bg_status refuse(const session *run, const char *what, double needed, const char *remedy,
                        bg_error *error) {
    double room = (double)session_room(run),
           limit = run->host_limit ? (double)run->host_limit : room;
    return BG_FAIL(error, BG_ERROR_MEMORY, "%s would need about %s of memory, and %s %s; %s", what,
                   bg_print_size(needed + limit - room).text,
                   run->host_limit ? "--host-memory is" : "what is available is",
                   bg_print_size(limit).text, remedy);
}

uint64_t memory_plan_block_rows(uint64_t room) {
    enum { LEAST_BLOCK_ROWS = 1 << 13, SHARES = 6 };
    uint64_t rows = TABLE_BLOCK_ROWS;
    while (rows > LEAST_BLOCK_ROWS && rows * BLOCK_ROW_BYTES > room / SHARES)
        rows /= 2;
    return rows;
}

const char *memory_plan_folder(session *run) {
    const char *written =
        argument(run->words, argument(run->words, "--output") ? "--output" : "--indices");
    const char *slash = written ? strrchr(written, '/') : NULL;
    if (argument(run->words, "--temp"))
        return argument(run->words, "--temp");
    return bg_temp_folder(
        slash ? table_print(&run->memory, "%.*s", (int)(slash - written) + 1, written) : ".");
}

static bg_status check_sampler(session *run, const memory_plan *plan, const table *from,
                               const bg_points *points, double point_bytes, bool *streams,
                               bg_error *error) {
    uint64_t ranks = run->share.team ? run->share.team->member_count : 1;
    uint64_t samples =
        plan->samples.count ? plan->samples.count / ranks : amount_of(plan->samples, from->rows);
    samples = samples < from->rows ? samples : from->rows;
    bg_sample_needs needs = bg_estimate_sample(points, plan->has_importance, samples, plan->effort);
    double room = (double)session_room(run), written = output_bytes(run, from, samples);
    double reading = (double)(memory_plan_block_rows((uint64_t)room) * BLOCK_ROW_BYTES);
    double importance = plan->has_importance ? 2.0 * sizeof(double) * (double)from->rows : 0;
    double whole = point_bytes + importance + fmax(needs.records + needs.least, written),
           least = fmax(needs.least + reading, written);
    *streams = whole > room;
    if (!*streams)
        return BG_OK;
    /* A small sample of many rows has large buckets, and a smaller one has larger ones. */
    const char *remedy = fmax(needs.strata, written) > least / 2
                             ? "take fewer, or pass --effort low"
                             : "allow it that much";
    if (least > room)
        return refuse(run, "even streamed, these samples", fmin(least, whole), remedy, error);
    const char *folder = memory_plan_folder(run);
    if (!folder)
        return BG_OUT_OF_MEMORY(error);
    bg_error cause;
    if (bg_check_disk(folder, needs.points + needs.records, &cause) != BG_OK)
        return BG_FAIL(error, cause.status, "%s (--temp DIR)", cause.message);
    return BG_OK;
}

bg_status memory_plan_check(session *run, const memory_plan *plan, const table *from,
                            const bg_points *points, double point_bytes, bool *streams,
                            bg_error *error) {
    if (plan->may_stream)
        return check_sampler(run, plan, from, points, point_bytes, streams, error);
    double needed = point_bytes + plan->row_bytes * (double)from->rows;
    if (needed <= (double)session_room(run))
        return BG_OK;
    char what[128];
    snprintf(what, sizeof what, "%s cannot stream, and on %" PRIu64 " rows it",
             plan->obstacle ? plan->obstacle : run->words->command->name, from->rows);
    return refuse(run, what, needed, "run it on the output of a plain `sample`, which streams",
                  error);
}
