/* Single values as files store them: at any alignment, in either byte order. */
#ifndef BG_FORMATS_VALUES_VALUE_H
#define BG_FORMATS_VALUES_VALUE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef enum value_type {
    VALUE_I8,
    VALUE_U8,
    VALUE_I16,
    VALUE_U16,
    VALUE_I32,
    VALUE_U32,
    VALUE_I64,
    VALUE_U64,
    VALUE_F32,
    VALUE_F64,
    VALUE_TEXT /* UTF-8 bytes; always with `offsets` */
} value_type;

size_t value_size(value_type type);
const char *value_type_name(value_type type); /* "uint8", "float64", "text" */

#define HOST_IS_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

/* Calls X(enumerator, C type) for each numeric type. */
#define FOR_EACH_NUMERIC_TYPE(X) \
    X(VALUE_I8, int8_t)          \
    X(VALUE_U8, uint8_t)         \
    X(VALUE_I16, int16_t)        \
    X(VALUE_U16, uint16_t)       \
    X(VALUE_I32, int32_t)        \
    X(VALUE_U32, uint32_t)       \
    X(VALUE_I64, int64_t)        \
    X(VALUE_U64, uint64_t)       \
    X(VALUE_F32, float)          \
    X(VALUE_F64, double)

static inline bool value_is_integer(value_type type) {
    return type <= VALUE_U64;
}

static inline bool value_is_signed_integer(value_type type) {
    return type == VALUE_I8 || type == VALUE_I16 || type == VALUE_I32 || type == VALUE_I64;
}

/* Copies `size` bytes, last to first if `swapped`. A constant size makes this one load. */
static inline void value_copy(void *to, const void *from, size_t size, bool swapped) {
    if (!swapped) {
        memcpy(to, from, size);
        return;
    }
    for (size_t index = 0; index < size; index++)
        ((unsigned char *)to)[index] = ((const unsigned char *)from)[size - 1 - index];
}

/* Converts `count` numbers, `stride` bytes apart, to doubles `out_step` elements apart. */
void values_to_doubles(value_type type, const unsigned char *from, size_t stride, bool swapped,
                       uint64_t count, double *out, size_t out_step);

double value_load(value_type type, const unsigned char *from, bool swapped);

/* Stores `number`, which must be in the range of `type`, in host byte order. */
void value_store(value_type type, double number, unsigned char *to);

/* An integer of any type, sign-extended if the type is signed. */
uint64_t value_load_integer(value_type type, const unsigned char *from, bool swapped);

#endif
