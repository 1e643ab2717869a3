/* Part of shorts.h: OpenCL's vectors. All is spelt out, since PoCL calls its built-in functions and
 * does not inline them. */

#if defined(__clang__)
#define CONVERT(value, type) __builtin_convertvector(value, type)
#else
#define CONVERT(value, type) convert_##type(value)
#endif

INLINE shorts all_shorts(u16 value) {
    return (shorts)value;
}

INLINE shorts repeat_each(const u16 *values, u32 times) {
    shorts repeated = 0;
    UNROLL
    for (u32 lane = 0; lane < SHORTS; lane++)
        repeated[lane] = values[lane / times];
    return repeated;
}

/* LLVM finds the instruction in the second form too, but not twice in a row. */
INLINE shorts upper_square(shorts value) {
#ifdef __AVX2__
    return as_ushort16(__builtin_ia32_pmulhw256(as_short16(value), as_short16(value)));
#else
    int16 wide = CONVERT(as_short16(value), int16);
    return CONVERT(wide * wide >> 16, ushort16);
#endif
}

INLINE shorts where_below(shorts a, shorts b) {
    return as_ushort16(as_short16(a) < as_short16(b));
}

INLINE u32 sum_of_lanes(shorts value) {
    ushort8 eight = value.lo + value.hi;
    ushort4 four = eight.lo + eight.hi;
    return (u16)(four.x + four.y + four.z + four.w);
}

INLINE u32 bits_of_lanes(shorts value) {
    return sum_of_lanes(value & (shorts)(1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096,
                                         8192, 16384, 32768));
}

INLINE shorts larger(shorts a, shorts b) {
    return a > b ? a : b;
}

INLINE shorts excess_over(shorts value, shorts floor) {
    return value > floor ? value - floor : (shorts)0;
}

INLINE int8 eight_coordinates(GLOBAL const u32 *coordinates, u32 count) {
    int4 low = *(GLOBAL const int4 *)coordinates;
    return count > 4 ? *(GLOBAL const int8 *)coordinates : (int8)(low, low);
}

/* Clamping to the range of a short first lets the compiler pack in one step. */
INLINE void store_offsets(GLOBAL const u32 *coordinates, u32 count, u32 centre, float scale,
                          u16 *offsets) {
    UNROLL
    for (size_t lane = 0; lane < MAX(count, (u32)SHORTS); lane += SHORTS) {
        int16 whole = (int16)(eight_coordinates(coordinates + lane % count, count),
                              eight_coordinates(coordinates + (lane + 8) % count, count));
        float16 gaps = CONVERT(whole - (i32)centre, float16) * scale;
        gaps = gaps < (float)FARTHEST ? gaps : (float16)(FARTHEST);
        gaps = gaps > (float)-FARTHEST ? gaps : (float16)(-FARTHEST);
        whole = CONVERT(gaps, int16);
        whole = whole < SHRT_MAX ? whole : (int16)SHRT_MAX;
        *(short16 *)(offsets + lane) = CONVERT(whole > SHRT_MIN ? whole : (int16)SHRT_MIN, short16);
    }
}
