#include "library/core/frame.h"

#include "kernels/core/random.h"
#include "kernels/core/record.h"
#include "library/core/periodic.h"
#include "library/core/sort.h"

#include <float.h>

enum { PROBES = BG_FRAME_PROBES, PROBE_ATTEMPTS = 64 * PROBES };

/* Gaps are shortened when the data spans this many bulks, and keep this many bulks at each end. */
static const double WIDE_SPAN = 1024, GAP_MARGIN = 64;

/* Halved coordinates of rows drawn at random, and of the two extremes. */
typedef struct probes {
    uint32_t count;
    double values[BG_MAX_DIMENSIONS][PROBES + 2];
} probes;

static void add_probe(probes *drawn, uint32_t dimensions, const double *point) {
    for (uint32_t axis = 0; axis < dimensions; axis++)
        drawn->values[axis][drawn->count] = 0.5 * point[axis];
    drawn->count++;
}

uint64_t bg_frame_probe(uint64_t rows, uint64_t attempt) {
    if (rows <= PROBES)
        return attempt;
    return attempt < PROBE_ATTEMPTS ? random64(0, attempt) % rows : rows;
}

static void draw_probes(probes *drawn, const bg_points *points, const bg_survey *survey) {
    drawn->count = 0;
    for (uint64_t attempt = 0; drawn->count < PROBES; attempt++) {
        uint64_t row = bg_frame_probe(points->count, attempt);
        double point[BG_MAX_DIMENSIONS];
        if (row == points->count)
            break;
        if (bg_point_read(points, row, point))
            add_probe(drawn, points->dimensions, point);
    }
    add_probe(drawn, points->dimensions, survey->low);
    add_probe(drawn, points->dimensions, survey->high);
    for (uint32_t axis = 0; axis < points->dimensions; axis++)
        bg_sort_doubles(drawn->values[axis], drawn->count);
}

/* The length that sorted values cover without their widest gaps: BG_MAX_GAPS of them, or half of
 * them where the distinct values are few. */
static double bulk_length(const double *values, uint32_t count) {
    double gaps[PROBES + 1], length = 0;
    uint32_t gap_count = 0;
    for (uint32_t index = 1; index < count; index++)
        if (values[index] > values[index - 1])
            gaps[gap_count++] = values[index] - values[index - 1];
    bg_sort_doubles(gaps, gap_count);
    uint32_t kept = gap_count - MIN((gap_count + 1) / 2, BG_MAX_GAPS);
    for (uint32_t index = 0; index < kept; index++)
        length += gaps[index];
    return length;
}

/* Shrinks the middle of each long gap to its logarithm, so that a longer gap stays longer. Returns
 * the length that is left. */
static double cut_gaps(bg_frame *frame, uint32_t axis, const double *values, uint32_t count,
                       double margin) {
    bg_frame_piece *piece = frame->pieces[axis];
    *piece = (bg_frame_piece){.low = values[0]};
    frame->piece_counts[axis] = 1;
    for (uint32_t index = 1; index < count && frame->piece_counts[axis] <= BG_MAX_GAPS; index++) {
        if (0.25 * (values[index] - values[index - 1]) <= margin)
            continue;
        double middle = margin * (ilogb(values[index] - values[index - 1]) - ilogb(margin)) / 16;
        piece->length = (values[index - 1] - piece->low) + margin;
        piece[1] = (bg_frame_piece){.low = values[index] - margin,
                                    .place = piece->place + piece->length + middle};
        piece++;
        frame->piece_counts[axis]++;
        frame->is_bent = true;
    }
    piece->length = values[count - 1] - piece->low;
    return piece->place + piece->length;
}

void bg_frame_fit(bg_frame *frame, const bg_points *points, const bg_survey *survey) {
    probes drawn;
    draw_probes(&drawn, points, survey);
    double bulk = 0, span = 0, length = 0;
    for (uint32_t axis = 0; axis < points->dimensions; axis++) {
        bulk = fmax(bulk, bulk_length(drawn.values[axis], drawn.count));
        span = fmax(span, drawn.values[axis][drawn.count - 1] - drawn.values[axis][0]);
    }
    double margin = bulk > 0 && span / WIDE_SPAN > bulk ? GAP_MARGIN * bulk : INFINITY;
    frame->is_bent = frame->wraps = false;
    for (uint32_t axis = 0; axis < points->dimensions; axis++)
        length = fmax(length, cut_gaps(frame, axis, drawn.values[axis], drawn.count, margin));
    frame->scale = length > 0 ? fmin((1 << COORDINATE_BITS) / length, DBL_MAX) : 1;
}

void bg_frame_fit_periodic(bg_frame *frame, const bg_box *bounds, const bg_survey *survey) {
    double longest = 0;
    frame->wraps = true;
    frame->is_bent = false;
    for (uint32_t axis = 0; axis < bounds->dimensions; axis++) {
        double low = 0.5 * bounds->low[axis], length = 0.5 * bounds->high[axis] - low;
        frame->pieces[axis][0] = (bg_frame_piece){low, length, 0};
        frame->piece_counts[axis] = 1;
        frame->is_bent |=
            survey->low[axis] < bounds->low[axis] || survey->high[axis] >= bounds->high[axis];
        longest = fmax(longest, length);
    }
    frame->scale = fmin((1 << (COORDINATE_BITS - 1)) / longest, DBL_MAX);
}

uint32_t bg_frame_map_bent(const bg_frame *frame, uint32_t axis, double value) {
    const bg_frame_piece *piece = frame->pieces[axis] + frame->piece_counts[axis] - 1;
    if (frame->wraps)
        return (uint32_t)(bg_wrap(0.5 * value - piece->low, piece->length) * frame->scale);
    while (piece > frame->pieces[axis] && 0.5 * value < piece->low)
        piece--;
    double offset = 0.5 * value - piece->low;
    return (uint32_t)((piece->place + MIN(offset, piece->length)) * frame->scale);
}
