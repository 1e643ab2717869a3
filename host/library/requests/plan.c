#include "library/requests/plan.h"

#include "kernels/core/record.h"
#include "library/core/amount.h"
#include "library/core/sizes.h"
#include "library/system/available_memory.h"
#include "library/system/temp_file.h"

#include <errno.h>
#include <inttypes.h>

/* As in strata.c, router.c, feed.h and local_error.c, from the worst side. */
static const double COLOURS[] = {
    [BG_EFFORT_LOW] = 8, [BG_EFFORT_NORMAL] = 16, [BG_EFFORT_HIGH] = 32};
static const double LEAST_COLOURS = 4, MOST_STRATUM_RECORDS = 4096, MOST_BUCKET_STRATA = 256,
                    MOST_SMALL_BUCKET = 1 << 14, MOST_BUCKETS = 1 << 16;
static const double LEAST_COMPARED = 32, MOST_COMPARED = 256, PLENTY_COMPARED = 1 << 20;

/* Bytes for each sample: its links and results; its regions, with kept rows or an entropy; and each
 * point that it is compared with. */
static const double SAMPLE_BYTES = 200, REGION_BYTES = 500, COMPARED_BYTES = 40;

/* Bytes for each row, measured in 3 dimensions. A wave of the parts' sweeps should be in memory. */
static const double PART_BYTES = 50, WAVE_BYTES = 5, KEEP_BYTES = 24, ENTROPY_BYTES = 28,
                    CLASSIC_BYTES = 45, DART_BYTES = 28, TURN_BYTES = 70, FARTHEST_BYTES = 40;

/* The copies of a bucket while it is fetched and cut; and blocks of rows. */
static const double BUCKET_COPIES = 6, LEAST_WORKING_BYTES = 4 << 20,
                    MOST_WORKING_BYTES = 512 << 20;

typedef struct needs {
    double by_row;    /* what grows with the rows, and goes to files if they stream */
    double held;      /* what stays in memory even so, throughout */
    double least;     /* that, and room to work in */
    const char *bars; /* the method, if it cannot stream */
} needs;

static needs size_sample(const bg_checked_request *request, const bg_points *points,
                         bool is_weighted, double count) {
    double rows = (double)points->count;
    record_layout layout = {points->dimensions, is_weighted || points->count > UINT32_MAX};
    double record = (double)(record_words(layout) * sizeof(u32));
    double records = fmin(rows, count * MOST_STRATUM_RECORDS);
    double colours = fmax(fmin(COLOURS[request->sample.effort], rows / count), LEAST_COLOURS);
    double bucket =
        fmax(fmax(records / count * MOST_BUCKET_STRATA, MOST_SMALL_BUCKET), records / MOST_BUCKETS);
    needs own = {.by_row = records * record +
                           rows * (double)(sizeof(uint16_t) + is_weighted * sizeof(double)),
                 .held = count * (colours * (record + 2) + SAMPLE_BYTES)};
    if (request->keep_count || request->given.entropy) {
        own.by_row += rows * (request->keep_count ? KEEP_BYTES : 0) +
                      rows * (request->given.entropy ? ENTROPY_BYTES : 0);
        own.held = fmax(own.held, count * REGION_BYTES);
    }
    double compared = fmax(fmin(count * MOST_COMPARED, PLENTY_COMPARED), count * LEAST_COMPARED);
    if (request->given.values)
        own.held = fmax(own.held, fmin(compared, rows) * COMPARED_BYTES + count * SAMPLE_BYTES);
    own.least = own.held + BUCKET_COPIES * fmin(bucket, records) * record + LEAST_WORKING_BYTES;
    return own;
}

static needs size_method(const bg_source_options *options, const bg_checked_request *request,
                         const bg_points *points, double samples) {
    double rows = (double)points->count;
    bool is_weighted = options->value_count || request->sample.importance || request->keep_count;
    bool takes_turns = request->keep_count || options->value_count || request->given.groups;
    switch (request->task) {
    case BG_TASK_SAMPLE:
        if (request->sample.method == BG_METHOD_CLASSIC)
            return (needs){rows * CLASSIC_BYTES, .bars = "the classic method"};
        return size_sample(request, points, is_weighted, samples);
    case BG_TASK_SPLIT:
        return (needs){rows * PART_BYTES, rows * WAVE_BYTES,
                       rows * WAVE_BYTES + 2 * LEAST_WORKING_BYTES, NULL};
    case BG_TASK_POISSON:
        return (needs){rows * (takes_turns ? TURN_BYTES : DART_BYTES), .bars = "poisson"};
    case BG_TASK_FARTHEST:
        return (needs){rows * FARTHEST_BYTES, .bars = "farthest"};
    default:
        return (needs){.bars = "this job"};
    }
}

static bg_status check_disk(const char *folder, double bytes, bg_error *error) {
    double room = bg_free_disk(folder);
    if (room < 0)
        return BG_FAIL(error, BG_ERROR_DATA, "cannot keep temporary files in %s: %s", folder,
                       strerror(errno));
    if (bytes > room)
        return BG_FAIL(
            error, BG_ERROR_DATA,
            "the temporary files need about %s, and %s has %s free; name another folder for them",
            bg_print_size(bytes).text, folder, bg_print_size(room).text);
    return BG_OK;
}

/* A small sample of many rows has large buckets, and a smaller one has larger ones. */
static bg_status refuse(const bg_checked_request *request, needs own, double whole, double memory,
                        bg_error *error) {
    if (own.bars)
        return bg_refuse_held(own.bars, whole, memory, error);
    bool is_many = request->task == BG_TASK_SAMPLE && own.held > own.least / 2;
    return BG_FAIL(error, BG_ERROR_MEMORY,
                   "even streamed, these %s need about %s of memory, and there are %s; %s",
                   request->task == BG_TASK_SAMPLE ? "samples" : "parts",
                   bg_print_size(fmin(own.least, whole)).text, bg_print_size(memory).text,
                   is_many ? "take fewer, or a lower effort" : "allow that much");
}

bg_status bg_plan_memory(const bg_source_options *options, const bg_checked_request *request,
                         const bg_points *stored, double in_place, uint32_t members,
                         bg_pager **pager, bg_error *error) {
    if (!stored->count || (!options->memory && !options->read))
        return BG_OK;
    bg_amount share = {request->amount.count / members, request->amount.fraction};
    double rows = (double)stored->count, copied = rows * (double)stored->stride;
    double samples = fmin(fmax((double)bg_amount_count(share, stored->count), 1), rows);
    double values = rows * (double)(options->value_count * sizeof(double));
    needs own = size_method(options, request, stored, samples);
    own.by_row += values + (options->has_labels ? rows * sizeof(int32_t) : 0);
    if (request->given.groups)
        own.by_row += copied + rows * sizeof(uint64_t) * (options->value_count ? 2 : 1);
    double memory = (double)(options->memory ? options->memory : bg_available_memory());
    double whole = (in_place < 0 ? copied : in_place) + own.by_row + own.least;
    if (whole <= memory)
        return BG_OK;
    if (own.bars || own.least > memory)
        return refuse(request, own, whole, memory, error);
    const char *folder = options->temp_folder ? options->temp_folder : bg_temp_folder("/var/tmp");
    TRY(check_disk(folder, copied + own.by_row, error));
    return bg_pager_open(folder, (uint64_t)memory,
                         (uint64_t)fmin(memory - own.held, MOST_WORKING_BYTES), pager, error);
}
