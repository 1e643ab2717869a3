/* IEEE 754 doubles in integers, so that a device without them converts coordinates exactly as the
 * host does. Operands are finite, and results are rounded to the nearest, a tie to the even. */
#ifndef BG_KERNELS_CORE_BINARY64_H
#define BG_KERNELS_CORE_BINARY64_H

#include "kernels/core/arithmetic.h"

/* The bits of a double. */
typedef u64 binary64;

#define SIGN_64 0x8000000000000000UL
#define INFINITY_64 0x7ff0000000000000UL
#define POWER_OF_TWO_64(exponent) ((binary64)(1023 + (exponent)) << 52)

enum { DOUBLE_BITS = 53, DOUBLE_LEAST_PLACE = -1074, FLOAT_BITS = 24, FLOAT_LEAST_PLACE = -149 };

/* mantissa * 2^exponent */
typedef struct unpacked {
    u64 mantissa;
    i32 exponent;
} unpacked;

INLINE unpacked unpack(u64 unsigned_bits, u32 bits, i32 least_place) {
    u64 steps = MAX(unsigned_bits >> (bits - 1), 1) - 1;
    unpacked made = {unsigned_bits - (steps << (bits - 1)), least_place + (i32)steps};
    return made;
}

INLINE unpacked unpack_64(binary64 value) {
    return unpack(value & ~SIGN_64, DOUBLE_BITS, DOUBLE_LEAST_PLACE);
}

/* With the highest bit set, unless it is zero. */
INLINE unpacked normalised(unpacked value) {
    u32 high = (u32)(value.mantissa >> 32);
    u32 shift = high ? leading_zeros(high) : 32 + leading_zeros((u32)value.mantissa | 1);
    unpacked made = {value.mantissa << shift, value.exponent - (i32)shift};
    return made;
}

/* The lowest bit tells whether any was lost. */
INLINE u64 shift_down(u64 mantissa, i32 places) {
    u32 shift = (u32)MIN(places, 63);
    return mantissa >> shift | (mantissa >> shift << shift != mantissa);
}

INLINE u64 pack(unpacked value, u32 bits, i32 least_place, u64 infinity) {
    value = normalised(value);
    i32 place = MAX(value.exponent + 64 - (i32)bits, least_place);
    u64 quarters = shift_down(value.mantissa, place - value.exponent - 2);
    u64 rounded = (quarters + 1 + (quarters >> 2 & 1)) >> 2;
    u64 packed = rounded + ((u64)(place - least_place) << (bits - 1));
    return value.mantissa ? MIN(packed, infinity) : 0;
}

INLINE binary64 pack_64(unpacked value) {
    return pack(value, DOUBLE_BITS, DOUBLE_LEAST_PLACE, INFINITY_64);
}

INLINE binary64 add_64(binary64 a, binary64 b) {
    binary64 larger = (a & ~SIGN_64) < (b & ~SIGN_64) ? b : a, smaller = a ^ b ^ larger;
    unpacked sum = unpack_64(larger), term = unpack_64(smaller);
    u64 aligned = shift_down(term.mantissa << 10, sum.exponent - term.exponent);
    sum.mantissa = (sum.mantissa << 10) + ((a ^ b) & SIGN_64 ? 0 - aligned : aligned);
    sum.exponent -= 10;
    return pack_64(sum) | ((sum.mantissa ? larger : a & b) & SIGN_64);
}

INLINE binary64 subtract_64(binary64 a, binary64 b) {
    return add_64(a, b ^ SIGN_64);
}

INLINE binary64 multiply_64(binary64 a, binary64 b) {
    unpacked x = normalised(unpack_64(a)), y = normalised(unpack_64(b));
    u64 x_low = (u32)x.mantissa, x_high = x.mantissa >> 32;
    u64 y_low = (u32)y.mantissa, y_high = y.mantissa >> 32;
    u64 low = x_low * y_low, across = x_high * y_low + (low >> 32);
    u64 middle = x_low * y_high + (u32)across;
    u64 high = x_high * y_high + (across >> 32) + (middle >> 32);
    unpacked product = {high | ((u32)(middle | low) != 0), x.exponent + y.exponent + 64};
    return pack_64(product) | ((a ^ b) & SIGN_64);
}

/* A key that sorts as the number does, as bg_double_key's. */
INLINE u64 key_of_64(binary64 value) {
    return value > SIGN_64 ? ~value : value | SIGN_64;
}

INLINE bool is_less_64(binary64 a, binary64 b) {
    return key_of_64(a) < key_of_64(b);
}

INLINE binary64 from_float_bits(u32 bits) {
    return pack_64(unpack(bits & 0x7fffffffU, FLOAT_BITS, FLOAT_LEAST_PLACE)) |
           ((u64)bits << 32 & SIGN_64);
}

INLINE u32 to_float_bits(binary64 value) {
    return (u32)(pack(unpack_64(value), FLOAT_BITS, FLOAT_LEAST_PLACE, 0x7f800000U) |
                 (value & SIGN_64) >> 32);
}

/* whole * 2^exponent */
INLINE binary64 from_whole(u64 whole, i32 exponent) {
    unpacked value = {whole, exponent};
    return pack_64(value);
}

/* As bg_wrap, for a side above zero. Long division leaves the exact remainder. */
INLINE binary64 wrap_64(binary64 offset, binary64 side) {
    binary64 rest = offset & ~SIGN_64;
    if (rest >= side) {
        unpacked whole = normalised(unpack_64(rest)), part = normalised(unpack_64(side));
        u64 left = whole.mantissa >> 11, divisor = part.mantissa >> 11;
        for (i32 step = whole.exponent; step > part.exponent; step--)
            left = (left >= divisor ? left - divisor : left) << 1;
        rest = from_whole(left >= divisor ? left - divisor : left, part.exponent + 11);
    }
    return offset & SIGN_64 && rest ? subtract_64(side, rest) : rest;
}

/* Rounds a number from 0 to 2^63 down. */
INLINE u64 to_whole(binary64 value) {
    unpacked parts = unpack_64(value);
    return parts.exponent < 0 ? parts.mantissa >> MIN(-parts.exponent, 63)
                              : parts.mantissa << parts.exponent;
}

#endif
