/* The values of one array in a legacy file. */
#ifndef BG_FORMATS_VTK_LEGACY_VALUES_H
#define BG_FORMATS_VTK_LEGACY_VALUES_H

#include "formats/vtk/legacy/scanner.h"

typedef struct legacy_array {
    const char *name;
    vtk_type type;
    uint64_t tuples, components;
} legacy_array;

/* Starts behind the last word of the array's heading, and takes the values and any METADATA block.
 * Describes them in `out`, or only steps over them if that is NULL. */
bg_status legacy_take_values(legacy_scanner *self, legacy_array array, column *out);

/* The same for an array that becomes no column, and must hold numbers. */
bg_status legacy_take_numbers(legacy_scanner *self, legacy_array array, vtk_values *out);

/* The same for colours, which are bytes in binary files and fractions in ASCII. */
bg_status legacy_take_colours(legacy_scanner *self, legacy_array array, column *out);

#endif
