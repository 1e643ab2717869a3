/* The map from a caller's coordinates to floats whose differences are right to 1e-7 of themselves.
 *
 * Coordinates that are all floats already are only scaled, by a power of two. Others are moved to
 * the middle of the data and split in two floats, which together keep 46 bits. Every part is a
 * multiple of 2^-62 and below 2^60, so that no squared distance is denormal or overflows. */
#ifndef BG_CORE_FLOAT_FRAME_H
#define BG_CORE_FLOAT_FRAME_H

#include "library/core/points.h"

typedef struct bg_float_frame {
    uint32_t parts;
    double origin[BG_MAX_DIMENSIONS], scale; /* for halved coordinates, which cannot overflow */
    bool wraps;
    float periods[BG_MAX_DIMENSIONS];
} bg_float_frame;

/* Whether the usable rows hold nothing that a float does not. */
bool bg_are_floats(const bg_points *points);

/* The probes are the first so many usable rows of this sequence, which ends with `rows`. */
enum { BG_FLOAT_FRAME_PROBES = 31 };
uint64_t bg_float_frame_probe(uint64_t rows, uint64_t attempt);

/* The survey has a usable row. Fails if a stray point is so far away that the rest would lose their
 * detail. */
bg_status bg_float_frame_fit(bg_float_frame *frame, bool are_floats, const bg_points *probes,
                             const bg_survey *survey, bg_error *error);

/* Makes distances wrap around a checked box that holds the points, unless that is NULL. */
void bg_float_frame_wrap(bg_float_frame *frame, const bg_box *box);

/* Writes the first part of each axis and then the second, if `parts` is 2, `width` apart. Adding
 * and subtracting a larger number rounds to that one's last place. */
static inline __attribute__((always_inline)) void
bg_float_frame_map(const bg_float_frame *frame, uint32_t dimensions, uint32_t parts,
                   const double *point, float *places, size_t width) {
    for (uint32_t axis = 0; axis < dimensions; axis++) {
        double value = (0.5 * point[axis] - frame->origin[axis]) * frame->scale;
        value = fabs(value) < 0x1p-12 ? (value + 0x1.8p-10) - 0x1.8p-10 : value;
        float first = places[axis * width] = (float)value;
        if (parts == 1)
            continue;
        double larger = fabs((double)first) * 0x1p7;
        places[(dimensions + axis) * width] = (float)((value - first + larger) - larger);
    }
}

/* The distance in the caller's unit whose square in the frame has these bits; and back. */
static inline double bg_float_frame_distance(const bg_float_frame *frame, int32_t key) {
    float square;
    memcpy(&square, &key, sizeof square);
    return sqrt((double)square) / frame->scale * 2;
}

int32_t bg_float_frame_key(const bg_float_frame *frame, double distance);

#endif
