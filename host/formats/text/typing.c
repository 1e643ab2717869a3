#include "formats/text/typing.h"

#include <string.h>

enum {
    SHOWS_POINT = HOLDS_POINT | HOLDS_COMMA_GROUPS,
    SHOWS_COMMA = HOLDS_COMMA | HOLDS_POINT_GROUPS,
    EITHER_MARK = HOLDS_POINT_OR_THOUSANDS | HOLDS_COMMA_OR_THOUSANDS
};

/* Zero if the cells show none, or both. */
static char shown_mark(content held) {
    if (!(held & SHOWS_POINT) == !(held & SHOWS_COMMA))
        return 0;
    return held & SHOWS_POINT ? '.' : ',';
}

/* The coordinates are surely numbers. Elsewhere "3,10" may be a list, and needs support. */
notation find_notation(const grid *cells, const bool *is_axis, size_t count) {
    notation file = {.delimiter = cells->file.delimiter};
    content axes = 0;
    size_t comma_columns = 0;
    for (size_t index = 0; index < count; index++) {
        content held = cells->contents[index] & HOLDS_TEXT ? 0 : cells->contents[index];
        file.all |= held;
        axes |= is_axis[index] ? held : 0;
        if (is_axis[index] || held & (HOLDS_POINT | HOLDS_COMMA))
            file.sure_groups |= held & HOLDS_GROUPS;
        comma_columns += (held & (SHOWS_COMMA | HOLDS_ANY_COMMA)) != 0;
    }
    bool commas_count =
        file.delimiter == ';' || axes & HOLDS_ANY_COMMA || (!axes && comma_columns > 1);
    file.decimal_mark = shown_mark(axes);
    if (!file.decimal_mark && (commas_count || shown_mark(file.all) == '.'))
        file.decimal_mark = shown_mark(file.all);
    return file;
}

/* The cells whose mark is not the decimal mark of the others, if it is clear that they differ. */
static content conflicting_marks(content held, notation file) {
    if (held & SHOWS_POINT && held & SHOWS_COMMA)
        return held & (file.delimiter == ';' ? SHOWS_POINT : SHOWS_COMMA);
    /* Between commas, "1,2" in a file with decimal points is more likely a list. */
    bool has_points = file.decimal_mark != ',' && file.all & HOLDS_ANY_POINT;
    return file.delimiter == ',' && has_points ? held & HOLDS_COMMA : 0;
}

/* The cells such as 1,234, where neither the column nor the file shows its decimal mark. */
static content unexplained_marks(content held, notation file) {
    if ((held & EITHER_MARK) == EITHER_MARK)
        return EITHER_MARK;
    bool semicolons = file.delimiter == ';';
    bool commas_are_decimal = file.all & HOLDS_COMMA ? !(file.all & HOLDS_POINT)
                                                     : semicolons && !(file.all & HOLDS_ANY_POINT);
    content rivals = semicolons ? HOLDS_ANY_COMMA : HOLDS_COMMA;
    bool points_are_decimal =
        file.all & HOLDS_POINT || file.delimiter == ',' || !(file.all & rivals);
    return held & ((commas_are_decimal ? 0U : HOLDS_COMMA_OR_THOUSANDS) |
                   (points_are_decimal ? 0U : HOLDS_POINT_OR_THOUSANDS));
}

static content thousands_beside(char decimal_mark) {
    return decimal_mark == ',' ? HOLDS_POINT_OR_THOUSANDS : HOLDS_COMMA_OR_THOUSANDS;
}

/* A column with nothing but cells such as 1.234 may come from a program with another notation. */
static content doubtful_marks(content held, char decimal_mark, notation file) {
    if (!decimal_mark)
        return unexplained_marks(held, file);
    content thousands = thousands_beside(decimal_mark);
    bool stands_alone = (held & HOLDS_NUMBER) == thousands;
    return stands_alone && (decimal_mark == ',' || file.delimiter == ';') ? thousands : 0;
}

/* "3,10" and "100,200,300" may be lists, and "555 123 456" a telephone's number. */
static bool could_be_text(content held, content thousands, notation file) {
    bool has_decimal_commas =
        file.decimal_mark == ',' || (!file.decimal_mark && file.delimiter == ';');
    if (held & HOLDS_STYLED)
        return true;
    if (held & HOLDS_POINT)
        return false;
    if (held & (HOLDS_SPACE_GROUPS | HOLDS_OTHER_GROUPS) && !(held & HOLDS_REAL))
        return !(held & file.sure_groups);
    if (held & HOLDS_COMMA_GROUPS || thousands == HOLDS_COMMA_OR_THOUSANDS)
        return !(file.sure_groups & HOLDS_COMMA_GROUPS);
    return held & (HOLDS_ANY_COMMA | HOLDS_POINT_GROUPS) && !has_decimal_commas;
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

static typing type_numbers(const char *name, content held, char decimal_mark) {
    typing chosen = {.thousands = decimal_mark ? held & thousands_beside(decimal_mark) : 0};
    if (chosen.thousands)
        held = (held & ~chosen.thousands) | HOLDS_INTEGER | HOLDS_BEYOND_BYTE;
    if (decimal_mark)
        chosen.group_mark = decimal_mark == ',' ? '.' : ',';
    bool whole = held & HOLDS_INTEGER && !(held & HOLDS_REAL);
    chosen.type = whole ? integer_type(name, held) : VALUE_F64;
    return chosen;
}

static typing refuse(content cells, const char *reason) {
    return (typing){.type = VALUE_TEXT, .refused = cells, .reason = reason};
}

typing choose_type(const char *name, bool is_axis, content held, notation file) {
    if (held & HOLDS_TEXT)
        return refuse(HOLDS_TEXT, "is not a number");
    content refused = conflicting_marks(held, file);
    if (refused)
        return refuse(refused,
                      "has another decimal mark than other cells; use one mark throughout");
    char decimal_mark = (char)(shown_mark(held) ? shown_mark(held) : file.decimal_mark);
    refused = doubtful_marks(held, decimal_mark, file);
    if (refused)
        return refuse(refused,
                      "could have a decimal mark or a thousands separator; save the file with "
                      "decimal points and no thousands separators");
    typing chosen = type_numbers(name, held, decimal_mark);
    if (!is_axis && could_be_text(held, chosen.thousands, file))
        chosen.type = VALUE_TEXT;
    return chosen;
}
