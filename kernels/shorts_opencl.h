/* Part of shorts.h: OpenCL's vectors. All is spelt out, since PoCL calls its built-in functions and
 * does not inline them. */

#if defined(__clang__) && !defined(OCLGRIND)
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

INLINE shorts upper_product(shorts a, shorts b) {
    return CONVERT(CONVERT(a, uint16) * CONVERT(b, uint16) >> 16, ushort16);
}

INLINE shorts upper_signed_square(shorts value) {
    int16 wide = CONVERT(as_short16(value), int16);
    return CONVERT(wide * wide >> 16, ushort16);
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

#define STORE_OFFSETS(width)                                                                       \
    for (size_t lane = 0; lane < MAX(count, (u32)SHORTS); lane += (width)) {                       \
        int##width whole = *(GLOBAL const int##width *)(coordinates + lane % count) - (i32)centre; \
        float##width gaps = CONVERT(whole, float##width) * scale;                                  \
        gaps = gaps < (float)FARTHEST ? gaps : (float##width)(FARTHEST);                           \
        gaps = gaps > (float)-FARTHEST ? gaps : (float##width)(-FARTHEST);                         \
        *(short##width *)(offsets + lane) = CONVERT(CONVERT(gaps, int##width), short##width);      \
    }

INLINE void store_offsets(GLOBAL const u32 *coordinates, u32 count, u32 centre, float scale,
                          u16 *offsets) {
    if (count == 4) {
        UNROLL
        STORE_OFFSETS(4)
    } else {
        UNROLL
        STORE_OFFSETS(8)
    }
}
