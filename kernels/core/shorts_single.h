/* Part of shorts.h: a single lane. */

INLINE shorts all_shorts(u16 value) {
    return value;
}

INLINE shorts repeat_each(SHARED const u16 *values, u32 times) {
    return *values;
}

INLINE shorts upper_square(shorts value) {
    return (u16)((i32)(i16)value * (i16)value >> 16);
}

INLINE shorts where_below(shorts a, shorts b) {
    return a < b ? 0xffff : 0;
}

INLINE u32 bits_of_lanes(shorts value) {
    return value & 1;
}

INLINE u32 sum_of_lanes(shorts value) {
    return value;
}

INLINE shorts larger(shorts a, shorts b) {
    return MAX(a, b);
}

INLINE shorts excess_over(shorts value, shorts floor) {
    return larger(value, floor) - floor;
}

INLINE void store_offsets(GLOBAL const u32 *coordinates, u32 count, u32 centre, float scale,
                          SHARED u16 *offsets) {
    for (u32 lane = 0; lane < count; lane++)
        offsets[lane] = scaled_offset(coordinates[lane], centre, scale);
}
