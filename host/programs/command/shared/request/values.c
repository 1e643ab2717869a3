#include "programs/command/shared/request/values.h"

#include "formats/values/dates.h"
#include "formats/values/number.h"
#include "formats/values/words.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <strings.h>

const char *const method_names[] = {"stratified", "classic", NULL};
const char *const effort_names[] = {"normal", "low", "high", NULL};
const char *const order_names[] = {"progressive", "input", NULL};
const char *const rest_names[] = {"drop", "keep", NULL};
const char *const date_order_names[] = {"dmy", "mdy", NULL};
const char *const shape_names[] = {"auto", "gpu", "cpu", NULL};

#define PARSER(name) \
    bg_status name(const value_rule *rule, const char *text, void *out, bg_error *error)

static bool is_number(const char *begin, const char *end, double *out) {
    return number_parse_double(begin, (size_t)(end - begin), out) == NUMBER_OK;
}

PARSER(parse_flag) {
    *(bool *)out = true;
    return text ? USAGE_ERROR(error, "%s takes no value", rule->name) : BG_OK;
}

PARSER(parse_text) {
    *(const char **)out = text;
    return text ? BG_OK : USAGE_ERROR(error, "%s needs a value", rule->name);
}

PARSER(parse_list) {
    word_list *list = out;
    uint64_t most = rule->most ? rule->most : MAX_LIST_ITEMS;
    list->count = 0;
    list->text = text;
    for (const char *item = text; item;) {
        size_t length = strcspn(item, ",");
        if (!length || length >= MAX_LIST_ITEM_SIZE)
            return USAGE_ERROR(error, "%s has an %s item", rule->name,
                               length ? "overlong" : "empty");
        if (list->count == most && most == 1)
            return USAGE_ERROR(error, "%s takes one column", rule->name);
        if (list->count == most)
            return USAGE_ERROR(error, "%s takes at most %" PRIu64 " items", rule->name, most);
        snprintf(list->items[list->count++], MAX_LIST_ITEM_SIZE, "%.*s", (int)length, item);
        item = item[length] ? item + length + 1 : NULL;
    }
    return BG_OK;
}

PARSER(parse_choice) {
    char known[256] = "";
    for (int index = 0; rule->choices[index]; index++) {
        if (strcmp(text, rule->choices[index]) == 0) {
            *(int *)out = index;
            return BG_OK;
        }
        size_t used = strlen(known);
        snprintf(known + used, sizeof known - used, "%s%s", index ? ", " : "",
                 rule->choices[index]);
    }
    return USAGE_ERROR(error, "%s is one of %s, not \"%s\"", rule->name, known, text);
}

PARSER(parse_integer) {
    uint64_t *number = out;
    if (number_parse_uint64(text, strlen(text), number) != NUMBER_OK || *number < rule->least ||
        *number > rule->most)
        return USAGE_ERROR(error,
                           "%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not \"%s\"",
                           rule->name, rule->least, rule->most, text);
    return BG_OK;
}

PARSER(parse_size) {
    static const char UNITS[] = "KMGT";
    size_t digits = strspn(text, "0123456789.");
    const char *unit = text[digits] ? strchr(UNITS, toupper((unsigned char)text[digits])) : NULL;
    const char *rest = text + digits + (unit != NULL);
    double bytes = 0;
    bool is_valid = is_number(text, text + digits, &bytes) &&
                    (!*rest || strcasecmp(rest, "B") == 0 || (unit && strcasecmp(rest, "iB") == 0));
    bytes = ldexp(bytes, unit ? 10 * (int)(unit - UNITS + 1) : 0);
    if (!is_valid || !(bytes >= 1 && bytes < 0x1p63))
        return USAGE_ERROR(error, "%s takes a size such as 500M or 2G, not \"%s\"", rule->name,
                           text);
    *(uint64_t *)out = (uint64_t)bytes;
    return BG_OK;
}

PARSER(parse_number) {
    if (!is_number(text, strchr(text, 0), out) || !isfinite(*(double *)out))
        return USAGE_ERROR(error, "%s takes a number, not \"%s\"", rule->name, text);
    return BG_OK;
}

PARSER(parse_positive) {
    double *number = out;
    if (!is_number(text, strchr(text, 0), number) || !isfinite(*number) || *number <= 0)
        return USAGE_ERROR(error, "%s takes a number above zero, not \"%s\"", rule->name, text);
    if (rule->most && *number > (double)rule->most)
        return USAGE_ERROR(error, "%s is at most %" PRIu64, rule->name, rule->most);
    return BG_OK;
}

static double multiplier(char suffix) {
    return strchr("kK", suffix) ? 1e3 : suffix == 'M' ? 1e6 : suffix == 'G' ? 1e9 : 1;
}

PARSER(parse_amount) {
    size_t length = strlen(text);
    bool is_percent = length && text[length - 1] == '%';
    double factor = length ? multiplier(text[length - 1]) : 1, number = 0;
    bool parsed = is_number(text, text + length - (is_percent || factor > 1), &number);
    if (parsed && is_percent && number > 0 && number <= 100) {
        *(bg_amount *)out = (bg_amount){.fraction = number / 100};
        return BG_OK;
    }
    double count = round(number * factor);
    if (parsed && !is_percent && count >= 1 && count <= 0x1p53 &&
        fabs(number * factor - count) <= 1e-15 * count) {
        *(bg_amount *)out = (bg_amount){.count = (uint64_t)count};
        return BG_OK;
    }
    return USAGE_ERROR(error,
                       "%s takes a whole number from 1 up, such as 5000, 100k or 2M, or a "
                       "percentage up to 100%%, not \"%s\"",
                       rule->name, text);
}

static bg_status parse_named(const value_rule *rule, const char *text, bool are_amounts,
                             named_values *out, bg_error *error) {
    TRY(parse_list(rule, text, &out->names, error));
    for (uint32_t index = 0; index < out->names.count; index++) {
        char *item = out->names.items[index], *sign = strrchr(item, '=');
        const char *value = sign ? sign + 1 : item;
        if (sign == item)
            return USAGE_ERROR(error, "%s has \"%s\" without a name; rows that lack a label are NA",
                               rule->name, item);
        if (!are_amounts)
            TRY(parse_positive(rule, value, out->lengths + index, error));
        else if (sign && strcmp(value, "0") != 0)
            TRY(parse_amount(rule, value, out->amounts + index, error));
        else if (!sign && parse_amount(rule, value, out->amounts + index, NULL) != BG_OK)
            return parse_amount(rule, text, out->amounts + index, error); /* to quote 1,000 whole */
        *(sign ? sign : item) = 0;
        if (are_amounts && !*item != !*out->names.items[0])
            return USAGE_ERROR(error, "%s names all of its groups or none; * stands for the others",
                               rule->name);
    }
    return BG_OK;
}

bg_amount amounts_in_all(const named_values *self) {
    bg_amount all = {0};
    for (uint32_t index = 0; index < self->names.count; index++) {
        all.count += self->amounts[index].count;
        all.fraction = fmax(all.fraction, self->amounts[index].fraction);
    }
    return all;
}

PARSER(parse_amounts) {
    TRY(parse_named(rule, text, true, out, error));
    bg_amount all = amounts_in_all(out);
    return all.count || all.fraction > 0
               ? BG_OK
               : USAGE_ERROR(error, "%s gives no group a sample", rule->name);
}

PARSER(parse_lengths) {
    return parse_named(rule, text, false, out, error);
}

PARSER(parse_box) {
    bg_box *box = out;
    word_list sides;
    TRY(parse_list(rule, text, &sides, error));
    if (sides.count > BG_MAX_DIMENSIONS)
        return USAGE_ERROR(error, "a box has 1 to 6 dimensions");
    box->dimensions = sides.count;
    for (uint32_t axis = 0; axis < sides.count; axis++) {
        const char *side = sides.items[axis], *colon = strchr(side, ':');
        if (!colon || !is_number(side, colon, box->low + axis) ||
            !is_number(colon + 1, strchr(colon, 0), box->high + axis))
            return USAGE_ERROR(error, "%s takes LOW:HIGH for each axis, as in 0:1,-5:5, not \"%s\"",
                               rule->name, side);
    }
    return BG_OK;
}

PARSER(parse_shape) {
    bg_grid *grid = out;
    for (const char *next = text; next; grid->dimensions++) {
        size_t length = strcspn(next, "xX");
        if (grid->dimensions == BG_MAX_DIMENSIONS ||
            number_parse_uint64(next, length, grid->shape + grid->dimensions) != NUMBER_OK ||
            !grid->shape[grid->dimensions])
            return USAGE_ERROR(error,
                               "%s takes a length for each axis, as in WIDTHxHEIGHT, not \"%s\"",
                               rule->name, text);
        next = next[length] ? next + length + 1 : NULL;
    }
    return BG_OK;
}

/* The library checks the values. */
PARSER(parse_square) {
    square *matrix = out;
    uint32_t rows = 1, entries = 0;
    for (const char *next = text; *next; next++)
        rows += *next == ';';
    bool is_right = rows <= BG_MAX_CLASSES;
    for (const char *next = text; is_right && entries < rows * rows; entries++) {
        const char *end = next + strcspn(next, ",;");
        span entry = span_trim((span){next, end});
        bool ends_row = (entries + 1) % rows == 0;
        is_right = (*end == ',') != ends_row && (*end || entries + 1 == rows * rows) &&
                   is_number(entry.begin, entry.end, matrix->values + entries);
        next = end + 1;
    }
    matrix->side = rows;
    if (!is_right)
        return USAGE_ERROR(error,
                           "%s takes a square of numbers for up to %d classes, such as "
                           "'0.04,0.03;0.03,0.02', not \"%s\"",
                           rule->name, BG_MAX_CLASSES, text);
    return BG_OK;
}

PARSER(parse_duration) {
    duration *time = out;
    if (!duration_parse(text, &time->length, &time->has_unit))
        return USAGE_ERROR(error, "%s takes a length of time, such as 0.5, 10min or 6h, not \"%s\"",
                           rule->name, text);
    return BG_OK;
}
