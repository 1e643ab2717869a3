/* The map from a caller's coordinates to the integers of the kernels.
 *
 * It is a shift and one scale for all axes, unless the data has a gap that dwarfs its bulk, as a
 * stray point makes. Such a gap is shortened, so that the bulk keeps its detail. The
 * frame of a periodic box brings every point into that. */
#ifndef BG_CORE_FRAME_H
#define BG_CORE_FRAME_H

#include "library/core/points.h"

enum { BG_MAX_GAPS = 16, BG_FRAME_PROBES = 512 };

/* Lengths are in halves of the caller's unit, in which no difference overflows. */
typedef struct bg_frame_piece {
    double low, length; /* the stretch of the axis that it maps */
    double place;       /* where that starts once the gaps are closed */
} bg_frame_piece;

typedef struct bg_frame {
    double scale;
    bool is_bent; /* it has gaps, or some points must be brought into its box */
    bool wraps;
    uint32_t piece_counts[BG_MAX_DIMENSIONS];
    bg_frame_piece pieces[BG_MAX_DIMENSIONS][BG_MAX_GAPS + 1];
} bg_frame;

/* The fit sees only the survey and the first BG_FRAME_PROBES usable rows of this sequence, which
 * ends with `rows`. So those alone, as the points, give the same frame. */
uint64_t bg_frame_probe(uint64_t rows, uint64_t attempt);

/* Needs at least one usable row. */
void bg_frame_fit(bg_frame *frame, const bg_points *points, const bg_survey *survey);

/* Spans half the usual range, so that the box's images beside it fit too. */
void bg_frame_fit_periodic(bg_frame *frame, const bg_box *bounds, const bg_survey *survey);

uint32_t bg_frame_map_bent(const bg_frame *frame, uint32_t axis, double value);

/* The map of a frame that is not bent. */
static inline uint32_t bg_frame_place(double value, double low, double scale) {
    return (uint32_t)(int32_t)((0.5 * value - low) * scale);
}

/* For values within the surveyed bounds. */
static inline uint32_t bg_frame_map(const bg_frame *frame, uint32_t axis, double value) {
    if (frame->is_bent)
        return bg_frame_map_bent(frame, axis, value);
    return bg_frame_place(value, frame->pieces[axis][0].low, frame->scale);
}

/* A length in the caller's unit, in steps of the frame. */
static inline double bg_frame_steps(const bg_frame *frame, double length) {
    return 0.5 * length * frame->scale;
}

#endif
