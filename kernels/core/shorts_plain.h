/* Part of shorts.h: the compiler's vectors, on any processor. */

#define EACH_SHORT(lane) for (u32 lane = 0; (lane) < SHORTS; (lane)++)

INLINE shorts all_shorts(u16 value) {
    return (shorts){0} + value;
}

INLINE shorts repeat_each(const u16 *values, u32 times) {
    shorts repeated = {0};
    EACH_SHORT (lane)
        repeated[lane] = values[lane / times];
    return repeated;
}

INLINE shorts upper_square(shorts value) {
    EACH_SHORT (lane)
        value[lane] = (u16)((i32)(i16)value[lane] * (i16)value[lane] >> 16);
    return value;
}

INLINE shorts where_below(shorts a, shorts b) {
    return (shorts)(a < b);
}

INLINE u32 bits_of_lanes(shorts value) {
    u32 bits = 0;
    EACH_SHORT (lane)
        bits |= value[lane] & 1U << lane;
    return bits;
}

INLINE u32 sum_of_lanes(shorts value) {
    u32 sum = 0;
    EACH_SHORT (lane)
        sum += value[lane];
    return sum;
}

INLINE shorts excess_over(shorts value, shorts floor) {
    return (value - floor) & (shorts)(value > floor);
}

INLINE shorts larger(shorts a, shorts b) {
    return b + excess_over(a, b);
}

INLINE void store_offsets(const u32 *coordinates, u32 count, u32 centre, float scale,
                          u16 *offsets) {
    for (u32 lane = 0; lane < MAX(count, (u32)SHORTS); lane++)
        offsets[lane] = scaled_offset(coordinates[lane % count], centre, scale);
}
