/* Turning the lines of atoms into columns. */
#ifndef BG_FORMATS_ATOMS_PROPERTIES_H
#define BG_FORMATS_ATOMS_PROPERTIES_H

#include "formats/atoms/frames.h"

enum { MAX_ATOM_WORDS = 4096 };

/* A column, and the words of each line that it takes. */
typedef struct property {
    span name;
    value_type type; /* float64, int64, text, or uint8 for T and F */
    uint32_t words;  /* one for text */
} property;

typedef struct property_list {
    property items[MAX_ATOM_WORDS];
    size_t count, words;
} property_list;

/* `place` is the line that declares it. */
bg_status add_property(const trajectory *self, const char *place, property added,
                       property_list *list);

/* In a list of scalars, makes text of those that are no number for the first atom. */
void find_text_properties(const trajectory *self, property_list *list);

/* Gives `out` the atoms of all frames as its rows, and a column for each property. */
bg_status read_properties(const trajectory *self, const property_list *list, table *out);

#endif
