/* Part of shorts.h: SSE2, AVX2 or AVX-512. */
#include <immintrin.h>

INLINE shorts all_shorts(u16 value) {
    return (shorts){0} + value;
}

/* In runs of four lanes. */
INLINE shorts repeat_each(const u16 *values, u32 times) {
    typedef u64 runs __attribute__((vector_size(sizeof(shorts))));
    if (times >= SHORTS)
        return all_shorts(*values);
    runs repeated = {0};
    for (u32 run = 0; run < SHORTS / 4; run++)
        repeated[run] = values[4 * run / times] * 0x0001000100010001U;
    return (shorts)repeated;
}

INLINE shorts upper_square(shorts value) {
    return (shorts)X86(mulhi_epi16, (X86_VECTOR)value, (X86_VECTOR)value);
}

INLINE shorts larger(shorts a, shorts b) {
    return (shorts)X86(max_epi16, (X86_VECTOR)a, (X86_VECTOR)b);
}

INLINE shorts where_below(shorts a, shorts b) {
    typedef i16 signed_shorts __attribute__((vector_size(sizeof(shorts))));
    return (shorts)((signed_shorts)a < (signed_shorts)b);
}

INLINE u32 bits_of_lanes(shorts value) {
#if defined(__AVX512BW__)
    return _mm512_movepi16_mask((__m512i)value);
#elif defined(__AVX2__)
    return (u32)_mm_movemask_epi8(_mm_packs_epi16(_mm256_castsi256_si128((__m256i)value),
                                                  _mm256_extracti128_si256((__m256i)value, 1)));
#else
    return (u32)_mm_movemask_epi8(_mm_packs_epi16((__m128i)value, _mm_setzero_si128()));
#endif
}

INLINE u32 sum_of_lanes(shorts value) {
    X86_VECTOR sums = X86(sad_epu8, (X86_VECTOR)value, (X86_VECTOR)all_shorts(0));
    u32 sum = 0;
    for (u32 part = 0; part < SHORTS / 4; part++)
        sum += (u32)sums[part];
    return sum;
}

INLINE shorts excess_over(shorts value, shorts floor) {
    return (shorts)X86(subs_epu16, (X86_VECTOR)value, (X86_VECTOR)floor);
}

/* A float below the range of integers becomes the least of them. */
INLINE __m128i four_offsets(const u32 *coordinates, u32 centre, float scale) {
    __m128i gaps =
        _mm_sub_epi32(_mm_loadu_si128((const __m128i *)coordinates), _mm_set1_epi32((i32)centre));
    return _mm_cvttps_epi32(_mm_min_ps(_mm_cvtepi32_ps(gaps) * scale, _mm_set1_ps(FARTHEST)));
}

#ifdef __AVX2__
INLINE __m256i eight_offsets(const u32 *coordinates, u32 count, u32 centre, float scale) {
    if (count == 4)
        return _mm256_broadcastsi128_si256(four_offsets(coordinates, centre, scale));
    __m256i gaps = _mm256_add_epi32(_mm256_loadu_si256((const __m256i *)coordinates),
                                    _mm256_set1_epi32(-(i32)centre));
    return _mm256_cvttps_epi32(
        _mm256_min_ps(_mm256_cvtepi32_ps(gaps) * scale, _mm256_set1_ps(FARTHEST)));
}

INLINE void store_offsets(const u32 *coordinates, u32 count, u32 centre, float scale,
                          u16 *offsets) {
    UNROLL_4
    for (size_t lane = 0; lane < MAX(count, (u32)SHORTS); lane += 16) {
        __m256i packed = _mm256_packs_epi32(
            eight_offsets(coordinates + lane % count, count, centre, scale),
            eight_offsets(coordinates + (lane + 8) % count, count, centre, scale));
        packed = count > 4 ? _mm256_permute4x64_epi64(packed, _MM_SHUFFLE(3, 1, 2, 0)) : packed;
        *(__m256i *)(offsets + lane) = _mm256_max_epi16(packed, _mm256_set1_epi16(-FARTHEST));
    }
}
#else
INLINE void store_offsets(const u32 *coordinates, u32 count, u32 centre, float scale,
                          u16 *offsets) {
    for (size_t lane = 0; lane < MAX(count, (u32)SHORTS); lane += 8) {
        __m128i packed =
            _mm_packs_epi32(four_offsets(coordinates + lane % count, centre, scale),
                            four_offsets(coordinates + (lane + 4) % count, centre, scale));
        *(__m128i *)(offsets + lane) = _mm_max_epi16(packed, _mm_set1_epi16(-FARTHEST));
    }
}
#endif
