/* Where things are in the structures of the LAS specification, and access to their numbers. */
#ifndef BG_FORMATS_LAS_BYTES_H
#define BG_FORMATS_LAS_BYTES_H

#include "formats/values/value.h"

/* The public header block. */
enum {
    LAS_AT_ENCODING = 6,
    LAS_AT_MAJOR = 24,
    LAS_AT_MINOR = 25,
    LAS_AT_SYSTEM = 26,
    LAS_AT_SOFTWARE = 58,
    LAS_AT_HEADER_SIZE = 94,
    LAS_AT_POINTS_START = 96,
    LAS_AT_VLR_COUNT = 100,
    LAS_AT_POINT_FORMAT = 104,
    LAS_AT_RECORD_LENGTH = 105,
    LAS_AT_LEGACY_COUNT = 107,
    LAS_AT_LEGACY_RETURNS = 111,
    LAS_AT_SCALES = 131,
    LAS_AT_OFFSETS = 155,
    LAS_AT_BOUNDS = 179,
    LAS_AT_WAVEFORM_START = 227,
    LAS_AT_EVLR_START = 235,
    LAS_AT_EVLR_COUNT = 243,
    LAS_AT_COUNT = 247,
    LAS_AT_RETURNS = 255,
    LAS_AT_TIME_RANGE = 375,
    LAS_AT_TIME_OFFSET = 391,
    LAS_HEADER_SIZE_1_0 = 227,
    LAS_HEADER_SIZE_1_3 = 235,
    LAS_HEADER_SIZE_1_4 = 375,
    LAS_HEADER_SIZE_1_5 = 393
};

/* Bits of the global encoding. */
enum {
    LAS_STANDARD_GPS_TIME = 1,
    LAS_WAVEFORMS_INSIDE = 2,
    LAS_WAVEFORMS_BESIDE = 4,
    LAS_CRS_IS_WKT = 16
};

/* The header of a variable length record, ordinary or extended. */
enum {
    LAS_VLR_AT_USER = 2,
    LAS_VLR_AT_ID = 18,
    LAS_VLR_AT_LENGTH = 20,
    LAS_VLR_HEADER_SIZE = 54,
    LAS_EVLR_HEADER_SIZE = 60,
    LAS_EXTRA_BYTES_ID = 4
};

/* The descriptor of one field of extra bytes, and the bits of its options. */
enum {
    LAS_EXTRA_AT_TYPE = 2,
    LAS_EXTRA_AT_OPTIONS = 3,
    LAS_EXTRA_AT_NAME = 4,
    LAS_EXTRA_AT_SCALES = 112,
    LAS_EXTRA_AT_OFFSETS = 136,
    LAS_DESCRIPTOR_SIZE = 192,
    LAS_EXTRA_HAS_RANGE = 2 | 4,
    LAS_EXTRA_HAS_SCALE = 8,
    LAS_EXTRA_HAS_OFFSET = 16
};

enum { LAS_AXES = 3, LAS_NAME_SIZE = 32 };

/* An unsigned integer of `size` bytes. */
static inline uint64_t las_get(const unsigned char *from, size_t size) {
    uint64_t value = 0;
    while (size--)
        value = value << 8 | from[size];
    return value;
}

static inline bool las_has_time_range(const unsigned char *header) {
    return header[LAS_AT_MINOR] >= 5 &&
           las_get(header + LAS_AT_HEADER_SIZE, 2) >= LAS_HEADER_SIZE_1_5;
}

static inline void las_put(unsigned char *to, size_t size, uint64_t value) {
    for (size_t index = 0; index < size; index++, value >>= 8)
        to[index] = (unsigned char)value;
}

static inline double las_get_double(const unsigned char *from) {
    return value_load(VALUE_F64, from, HOST_IS_BIG_ENDIAN);
}

static inline void las_put_double(unsigned char *to, double value) {
    value_copy(to, &value, sizeof value, HOST_IS_BIG_ENDIAN);
}

/* Fills `size` bytes with `text` and zeros. Text that fills them has no terminating zero. */
static inline void las_put_text(unsigned char *to, size_t size, const char *text) {
    memset(to, 0, size);
    memcpy(to, text, strnlen(text, size));
}

#endif
