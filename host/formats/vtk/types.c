#include "formats/vtk/types.h"

#include "formats/values/words.h"

/* The first legacy name is the one that is written. `long` has the size that it has on 64-bit Unix,
 * and legacy files store vtkIdType as `int`. */
static const struct {
    const char *xml, *legacy[3];
} names[] = {
    [VALUE_I8] = {"Int8", {"char", "signed_char", "vtktypeint8"}},
    [VALUE_U8] = {"UInt8", {"unsigned_char", "vtktypeuint8"}},
    [VALUE_I16] = {"Int16", {"short", "vtktypeint16"}},
    [VALUE_U16] = {"UInt16", {"unsigned_short", "vtktypeuint16"}},
    [VALUE_I32] = {"Int32", {"int", "vtktypeint32", "vtkidtype"}},
    [VALUE_U32] = {"UInt32", {"unsigned_int", "vtktypeuint32"}},
    [VALUE_I64] = {"Int64", {"long", "vtktypeint64", "long_long"}},
    [VALUE_U64] = {"UInt64", {"unsigned_long", "vtktypeuint64", "unsigned_long_long"}},
    [VALUE_F32] = {"Float32", {"float", "vtktypefloat32"}},
    [VALUE_F64] = {"Float64", {"double", "vtktypefloat64"}},
    [VALUE_TEXT] = {"String", {"string", "utf8_string"}},
};

static bool find_bit(span name, vtk_type *out) {
    *out = (vtk_type){VALUE_U8, true};
    return span_is(name, "bit");
}

bool vtk_find_legacy_type(span name, vtk_type *out) {
    for (*out = (vtk_type){0}; out->value <= VALUE_TEXT; out->value++)
        for (int index = 0; index < 3 && names[out->value].legacy[index]; index++)
            if (span_is(name, names[out->value].legacy[index]))
                return true;
    return find_bit(name, out);
}

bool vtk_find_xml_type(span name, vtk_type *out) {
    for (*out = (vtk_type){0}; out->value <= VALUE_TEXT; out->value++)
        if (span_is(name, names[out->value].xml))
            return true;
    return find_bit(name, out);
}

const char *vtk_legacy_type_name(value_type type) {
    return names[type].legacy[0];
}

const char *vtk_xml_type_name(value_type type) {
    return names[type].xml;
}
