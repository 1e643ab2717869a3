#include "formats/values/value.h"

static const struct {
    const char *name;
    size_t size;
} types[] = {
    [VALUE_I8] = {"int8", 1},     [VALUE_U8] = {"uint8", 1},   [VALUE_I16] = {"int16", 2},
    [VALUE_U16] = {"uint16", 2},  [VALUE_I32] = {"int32", 4},  [VALUE_U32] = {"uint32", 4},
    [VALUE_I64] = {"int64", 8},   [VALUE_U64] = {"uint64", 8}, [VALUE_F32] = {"float32", 4},
    [VALUE_F64] = {"float64", 8}, [VALUE_TEXT] = {"text", 1},
};

size_t value_size(value_type type) {
    return types[type].size;
}

const char *value_type_name(value_type type) {
    return types[type].name;
}

#define CONVERT_CASE(enumerator, c_type)                                      \
    case enumerator:                                                          \
        for (uint64_t index = 0; index < count; index++) {                    \
            c_type value;                                                     \
            value_copy(&value, from + index * stride, sizeof value, swapped); \
            out[index * out_step] = (double)value;                            \
        }                                                                     \
        break;

void values_to_doubles(value_type type, const unsigned char *from, size_t stride, bool swapped,
                       uint64_t count, double *out, size_t out_step) {
    switch (type) {
        FOR_EACH_NUMERIC_TYPE(CONVERT_CASE)
    case VALUE_TEXT:
        break;
    }
}

double value_load(value_type type, const unsigned char *from, bool swapped) {
    double number = 0;
    values_to_doubles(type, from, 0, swapped, 1, &number, 1);
    return number;
}

#define STORE_CASE(enumerator, c_type)                         \
    case enumerator:                                           \
        memcpy(to, &(c_type){(c_type)number}, sizeof(c_type)); \
        break;

void value_store(value_type type, double number, unsigned char *to) {
    switch (type) {
        FOR_EACH_NUMERIC_TYPE(STORE_CASE)
    case VALUE_TEXT:
        break;
    }
}

uint64_t value_load_integer(value_type type, const unsigned char *from, bool swapped) {
    uint64_t bits;
    if (value_size(type) < sizeof bits)
        return (uint64_t)(int64_t)value_load(type, from, swapped);
    value_copy(&bits, from, sizeof bits, swapped);
    return bits;
}
