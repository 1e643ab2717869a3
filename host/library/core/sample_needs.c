#include "library/core/sample_needs.h"

#include "library/core/error.h"
#include "library/system/temp_file.h"

#include "kernels/core/record.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

/* As in strata.c, router.c and feed.h, from the worst side. */
static const double COLOURS[] = {
    [BG_EFFORT_LOW] = 8, [BG_EFFORT_NORMAL] = 16, [BG_EFFORT_HIGH] = 32};
static const double LEAST_COLOURS = 4, MOST_STRATUM_RECORDS = 4096, MOST_BUCKET_STRATA = 256,
                    MOST_SMALL_BUCKET = 1 << 14, MOST_BUCKETS = 1 << 16;

/* A sample's links and results; the copies of a bucket while it is fetched and cut; and blocks of
 * rows. */
static const double SAMPLE_BYTES = 200, BUCKET_COPIES = 6, WORKING_BYTES = 4 << 20;

bg_sample_needs bg_estimate_sample(const bg_points *points, bool has_importance, uint64_t samples,
                                   bg_effort effort) {
    double rows = (double)points->count, count = fmax(fmin((double)samples, rows), 1);
    record_layout layout = {points->dimensions, has_importance || points->count > UINT32_MAX};
    double record = (double)(record_words(layout) * sizeof(u32));
    double records = fmin(rows, count * MOST_STRATUM_RECORDS);
    double colours = fmax(fmin(COLOURS[effort], rows / count), LEAST_COLOURS);
    double bucket =
        fmax(fmax(records / count * MOST_BUCKET_STRATA, MOST_SMALL_BUCKET), records / MOST_BUCKETS);
    bg_sample_needs needs = {.points = rows * (double)(points->dimensions * bg_value_size(points) +
                                                       has_importance * sizeof(double)),
                             .records = records * record + rows * sizeof(uint16_t),
                             .strata = count * (colours * (record + 2) + SAMPLE_BYTES)};
    needs.least = needs.strata + BUCKET_COPIES * fmin(bucket, records) * record + WORKING_BYTES;
    return needs;
}

bg_size_text bg_print_size(double bytes) {
    static const char *const UNITS[] = {"KiB", "MiB", "GiB", "TiB"};
    size_t unit = 0;
    for (bytes /= 1024; bytes >= 1000 && unit < 3; unit++)
        bytes /= 1024;
    bg_size_text size;
    snprintf(size.text, sizeof size.text, "%.3g %s", bytes, UNITS[unit]);
    return size;
}

bg_status bg_check_disk(const char *folder, double bytes, bg_error *error) {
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
