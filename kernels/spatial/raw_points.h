/* A caller's points as they lie on a device, and the two maps of them in library/core. */
#ifndef BG_KERNELS_SPATIAL_RAW_POINTS_H
#define BG_KERNELS_SPATIAL_RAW_POINTS_H

#include "kernels/core/binary64.h"
#include "kernels/core/no_data.h"

/* Places are in 32-bit words. */
typedef struct raw_points {
    u64 first, stride, axis_stride;
    u32 count;
    u32 are_doubles;
} raw_points;

/* The value at `words`, of which the first is `low`. One that is not finite becomes infinite. */
INLINE binary64 raw_value(raw_points raw, GLOBAL const u32 *words, u32 low) {
    if (raw.are_doubles)
        return (u64)words[1] << 32 | low;
    return ~low & 0x7f800000U ? from_float_bits(low) : INFINITY_64;
}

/* As bg_is_usable. */
INLINE bool is_usable_64(binary64 coordinate) {
    u64 size = coordinate & ~SIGN_64;
    return size < FILL_VALUE_LOW_BITS ||
           (size > FILL_VALUE_HIGH_BITS && size < FLOAT_END_LOW_BITS) ||
           (size > FLOAT_END_HIGH_BITS && size < DOUBLE_END_LOW_BITS);
}

/* Returns whether the row is usable. */
INLINE bool read_raw_row(record_layout layout, raw_points raw, GLOBAL const u32 *words, u32 row,
                         binary64 *point) {
    u32 lows[MAX_RECORD_WORDS];
    words += raw.first + row * raw.stride;
#if defined(__OPENCL_VERSION__) && DIMENSIONS == 3
    if (raw.axis_stride == 1)
        vstore3(vload3(0, words), 0, lows);
    else
#endif
        EACH_AXIS (axis)
            lows[axis] = words[axis * raw.axis_stride];
    bool is_usable = true;
    EACH_AXIS (axis) {
        point[axis] = raw_value(raw, words + axis * raw.axis_stride, lows[axis]);
        is_usable &= is_usable_64(point[axis]);
    }
    return is_usable;
}

INLINE binary64 halved(binary64 value) {
    return multiply_64(value, POWER_OF_TWO_64(-1));
}

/* One axis of a bg_frame. */
enum { FRAME_PIECES = 17 };

typedef struct frame_piece {
    binary64 low, length, place;
} frame_piece;

typedef struct frame_axis {
    binary64 scale;
    u32 piece_count, wraps;
    frame_piece pieces[FRAME_PIECES];
} frame_axis;

/* As bg_frame_map. */
INLINE u32 map_to_integer(GLOBAL const frame_axis *along, binary64 value) {
    binary64 half_value = halved(value);
    u32 piece = along->piece_count - 1;
    while (piece && is_less_64(half_value, along->pieces[piece].low))
        piece--;
    frame_piece own = along->pieces[piece];
    binary64 offset = subtract_64(half_value, own.low);
    if (along->wraps)
        offset = wrap_64(offset, own.length);
    offset = is_less_64(offset, own.length) ? offset : own.length;
    return (u32)to_whole(multiply_64(add_64(own.place, offset), along->scale));
}

/* A bg_float_frame. */
typedef struct float_frame {
    binary64 origin[8], scale;
} float_frame;

/* Rounds to the last place of `larger`. */
INLINE binary64 round_like(binary64 value, binary64 larger) {
    return subtract_64(add_64(value, larger), larger);
}

/* As bg_float_frame_map, for one axis. */
INLINE void map_to_floats(GLOBAL const float_frame *frame, u32 axis, u32 parts, binary64 given,
                          float *first, float *second) {
    binary64 value = multiply_64(subtract_64(halved(given), frame->origin[axis]), frame->scale);
    if ((value & ~SIGN_64) < POWER_OF_TWO_64(-12))
        value = round_like(value, from_whole(3, -11));
    *first = float_from_bits(to_float_bits(value));
    *second = 0.0F;
    if (parts == 1)
        return;
    binary64 rounded = from_float_bits(float_bits(*first));
    binary64 larger = multiply_64(rounded & ~SIGN_64, POWER_OF_TWO_64(7));
    *second = float_from_bits(to_float_bits(round_like(subtract_64(value, rounded), larger)));
}

#endif
