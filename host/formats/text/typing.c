#include "formats/text/typing.h"

#include <string.h>

content numeric_content(const grid *cells) {
    content all = 0;
    for (size_t index = 0; index < cells->file.width; index++)
        if (!(cells->contents[index] & HOLDS_TEXT))
            all |= cells->contents[index];
    return all;
}

/* The cells whose mark is not the file's decimal mark, if it is clear that they differ. */
static content conflicting_marks(content held, content whole_file, char delimiter) {
    /* Between commas, "1,2" in a file with decimal points is more likely a list. */
    content compared = delimiter == ',' ? whole_file : held;
    if (!(compared & HOLDS_ANY_POINT) || !(compared & HOLDS_ANY_COMMA))
        return 0;
    return held & (delimiter == ';' ? HOLDS_ANY_POINT : HOLDS_ANY_COMMA);
}

/* The cells such as 1,234 that nothing else in the file explains. */
static content ambiguous_marks(content held, content whole_file, char delimiter) {
    if (held & (HOLDS_POINT | HOLDS_COMMA))
        return 0;
    bool semicolons = delimiter == ';';
    bool commas_are_decimal = whole_file & HOLDS_COMMA
                                  ? !(whole_file & HOLDS_POINT)
                                  : semicolons && !(whole_file & HOLDS_ANY_POINT);
    bool points_are_decimal = whole_file & HOLDS_POINT || delimiter == ',' ||
                              !(whole_file & (semicolons ? HOLDS_ANY_COMMA : HOLDS_COMMA));
    return held & ((commas_are_decimal ? 0U : HOLDS_COMMA_OR_THOUSANDS) |
                   (points_are_decimal ? 0U : HOLDS_POINT_OR_THOUSANDS));
}

/* Text where no numeric type would keep every cell. Viewers expect colours as bytes. */
static value_type integer_type(const char *name, content held) {
    if (held & (HOLDS_LEADING_ZERO | HOLDS_BEYOND_UINT64))
        return VALUE_TEXT;
    if (held & HOLDS_MISSING)
        return held & HOLDS_BEYOND_DOUBLE ? VALUE_TEXT : VALUE_F64;
    if (held & HOLDS_BEYOND_INT64)
        return held & HOLDS_NEGATIVE ? VALUE_TEXT : VALUE_U64;
    bool colour = cell_is_one_of((cell){name, name + strlen(name), false}, "red green blue alpha");
    return colour && held == HOLDS_INTEGER ? VALUE_U8 : VALUE_I64;
}

typing choose_type(const char *name, content held, content whole_file, char delimiter) {
    if (held & HOLDS_TEXT)
        return (typing){VALUE_TEXT, HOLDS_TEXT, "is not a number"};
    content refused = conflicting_marks(held, whole_file, delimiter);
    if (refused)
        return (typing){VALUE_TEXT, refused,
                        "has another decimal mark than other cells; use one mark throughout, and "
                        "no thousands separators"};
    refused = ambiguous_marks(held, whole_file, delimiter);
    if (refused)
        return (typing){VALUE_TEXT, refused,
                        "could have a decimal mark or a thousands separator; save the file with "
                        "decimal points and no thousands separators"};
    bool whole = held & HOLDS_INTEGER && !(held & HOLDS_REAL);
    return (typing){.type = whole ? integer_type(name, held) : VALUE_F64};
}
