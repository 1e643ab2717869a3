#include "formats/npy/half.h"

#include <math.h>

enum {
    SIGN = 0x8000,
    SMALLEST_NORMAL = 0x0400,
    INFINITE = 0x7C00,
    EXTRA_FRACTION_BITS = 13,
    EXTRA_BIAS = (127 - 15) << 10 /* twice this takes the top exponent to the top exponent */
};

typedef union float_bits {
    float value;
    uint32_t bits;
} float_bits;

float half_to_float(uint16_t half) {
    uint32_t magnitude = half & (SIGN - 1u);
    float_bits wide = {.value = (float)magnitude * 0x1p-24f};
    if (magnitude >= SMALLEST_NORMAL)
        wide.bits = (magnitude + (magnitude >= INFINITE ? 2u : 1u) * EXTRA_BIAS)
                    << EXTRA_FRACTION_BITS;
    wide.bits |= (uint32_t)(half & SIGN) << 16;
    return wide.value;
}

bool half_from_float(float value, uint16_t *half) {
    float_bits wide = {.value = value};
    uint32_t magnitude = (wide.bits & INT32_MAX) >> EXTRA_FRACTION_BITS;
    if (fabsf(value) < 0x1p-14f)
        magnitude = (uint32_t)(fabsf(value) * 0x1p24f);
    else
        magnitude -= (isfinite(value) ? 1u : 2u) * EXTRA_BIAS;
    *half = (uint16_t)((wide.bits >> 16 & SIGN) | magnitude);
    return (float_bits){.value = half_to_float(*half)}.bits == wide.bits;
}
