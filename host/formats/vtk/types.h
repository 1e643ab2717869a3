/* The names that VTK files give to types. */
#ifndef BG_FORMATS_VTK_TYPES_H
#define BG_FORMATS_VTK_TYPES_H

#include "formats/vtk/words.h"

typedef struct vtk_type {
    value_type value;
    bool is_bit; /* VALUE_U8 in a table, but eight to a byte in binary data */
} vtk_type;

/* These take any letter case, and return false for an unknown name. */
bool vtk_find_legacy_type(span name, vtk_type *out);
bool vtk_find_xml_type(span name, vtk_type *out);

const char *vtk_legacy_type_name(value_type type);
const char *vtk_xml_type_name(value_type type);

#endif
