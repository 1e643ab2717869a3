/* Arithmetic that gives the same bits on every device: integers, and float + - * alone. */
#ifndef BG_KERNELS_CORE_ARITHMETIC_H
#define BG_KERNELS_CORE_ARITHMETIC_H

#include "kernels/core/prelude.h"

/* The number of bits that `value` needs. */
INLINE u32 bit_length(u32 value) {
    return 32 - leading_zeros(value);
}

/* Of a value that is not zero. */
INLINE u32 trailing_zeros(u32 value) {
#if HAS_CPU_BUILTINS
    return (u32)__builtin_ctz(value);
#else
    return 31 - leading_zeros(value & (0 - value));
#endif
}

INLINE u32 trailing_zeros64(u64 value) {
#if HAS_CPU_BUILTINS
    return (u32)__builtin_ctzll(value);
#else
    return (u32)value ? trailing_zeros((u32)value) : 32 + trailing_zeros((u32)(value >> 32));
#endif
}

/* The least power of two, as an exponent, that is at least `count`, which is positive. */
INLINE u32 ceiling_log2(u32 count) {
    return bit_length(count - 1);
}

/* 1 / sqrt(value) to about 1e-7, for a positive normal value. Halving the exponent gives a guess
 * within 9%, and each of Newton's steps squares the error. */
INLINE float inverse_root(float value) {
    float estimate = float_from_bits(0x5f400000U - (float_bits(value) >> 1));
    UNROLL
    for (u32 step = 0; step < 4; step++)
        estimate = estimate * (1.5F - 0.5F * (value * estimate) * estimate);
    return estimate;
}

INLINE float reciprocal(float value) {
    float root = inverse_root(value);
    return root * root;
}

/* The difference of two coordinates; exact until it is rounded to a float. */
INLINE float offset_from(u32 coordinate, u32 origin) {
    return (float)((i32)coordinate - (i32)origin);
}

#endif
