/* Part of shorts.h: ARM64. */
#include <arm_neon.h>

INLINE shorts all_shorts(u16 value) {
    return (shorts)vdupq_n_u16(value);
}

INLINE shorts repeat_each(const u16 *values, u32 times) {
    return (shorts)vcombine_u16(vdup_n_u16(values[0]), vdup_n_u16(values[4 / times]));
}

INLINE shorts upper_square(shorts value) {
    int16x8_t lanes = (int16x8_t)value;
    int32x4_t low = vmull_s16(vget_low_s16(lanes), vget_low_s16(lanes));
    return (shorts)vuzp2q_u16((uint16x8_t)low, (uint16x8_t)vmull_high_s16(lanes, lanes));
}

INLINE shorts larger(shorts a, shorts b) {
    return (shorts)vmaxq_u16((uint16x8_t)a, (uint16x8_t)b);
}

INLINE shorts where_below(shorts a, shorts b) {
    return (shorts)(a < b);
}

INLINE u32 bits_of_lanes(shorts value) {
    return vaddvq_u16((uint16x8_t)(value & (shorts){1, 2, 4, 8, 16, 32, 64, 128}));
}

INLINE u32 sum_of_lanes(shorts value) {
    return vaddvq_u16((uint16x8_t)value);
}

INLINE shorts excess_over(shorts value, shorts floor) {
    return (shorts)vqsubq_u16((uint16x8_t)value, (uint16x8_t)floor);
}

/* Converting and narrowing both saturate. */
INLINE int16x4_t four_offsets(const u32 *coordinates, u32 centre, float scale) {
    int32x4_t gaps = (int32x4_t)vsubq_u32(vld1q_u32(coordinates), vdupq_n_u32(centre));
    float32x4_t offsets = vmulq_n_f32(vcvtq_f32_s32(gaps), scale);
    return vqmovn_s32(vcvtq_s32_f32(vminnmq_f32(offsets, vdupq_n_f32(FARTHEST))));
}

INLINE void store_offsets(const u32 *coordinates, u32 count, u32 centre, float scale,
                          u16 *offsets) {
    for (size_t lane = 0; lane < MAX(count, (u32)SHORTS); lane += 8) {
        int16x8_t packed =
            vcombine_s16(four_offsets(coordinates + lane % count, centre, scale),
                         four_offsets(coordinates + (lane + 4) % count, centre, scale));
        vst1q_u16(offsets + lane, (uint16x8_t)vmaxq_s16(packed, vdupq_n_s16(-FARTHEST)));
    }
}
