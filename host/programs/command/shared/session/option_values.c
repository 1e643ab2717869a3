#include "programs/command/shared/session/option_values.h"

#include "formats/values/number.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <strings.h>

static double multiplier(char suffix) {
    return strchr("kK", suffix) ? 1e3 : suffix == 'M' ? 1e6 : suffix == 'G' ? 1e9 : 1;
}

bg_status amount_parse(const char *name, const char *text, amount *out, bg_error *error) {
    size_t length = strlen(text);
    bool is_percent = length && text[length - 1] == '%';
    double factor = length ? multiplier(text[length - 1]) : 1, number = 0;
    bool parsed =
        number_parse_double(text, length - (is_percent || factor > 1), &number) == NUMBER_OK;
    if (parsed && is_percent && number > 0 && number <= 100) {
        *out = (amount){.percent = number};
        return BG_OK;
    }
    double count = round(number * factor);
    if (parsed && !is_percent && count >= 1 && count <= 0x1p53 &&
        fabs(number * factor - count) <= 1e-15 * count) {
        *out = (amount){.count = (uint64_t)count};
        return BG_OK;
    }
    return USAGE_ERROR(error,
                       "%s takes a whole number from 1 up, such as 5000, 100k or 2M, or a "
                       "percentage up to 100%%, not \"%s\"",
                       name, text);
}

bg_status option_amount(const arguments *words, const char *name, amount *out, bg_error *error) {
    const char *text = argument(words, name);
    return text ? amount_parse(name, text, out, error) : BG_OK;
}

uint64_t amount_of(amount wanted, uint64_t total) {
    if (wanted.percent == 0)
        return wanted.count;
    return (uint64_t)fmax(1, round((double)total * wanted.percent / 100));
}

bg_status option_count(const arguments *words, const char *name, uint64_t *out, bg_error *error) {
    amount given = {.count = *out};
    TRY(option_amount(words, name, &given, error));
    if (given.percent != 0)
        return USAGE_ERROR(error, "%s cannot be a percentage here", name);
    *out = given.count;
    return BG_OK;
}

bg_status option_size(const arguments *words, const char *name, uint64_t *out, bg_error *error) {
    static const char UNITS[] = "KMGT";
    const char *text = argument(words, name);
    if (!text)
        return BG_OK;
    size_t digits = strspn(text, "0123456789.");
    const char *unit = text[digits] ? strchr(UNITS, toupper((unsigned char)text[digits])) : NULL;
    const char *rest = text + digits + (unit != NULL);
    double bytes = 0;
    bool is_valid = number_parse_double(text, digits, &bytes) == NUMBER_OK &&
                    (!*rest || strcasecmp(rest, "B") == 0 || (unit && strcasecmp(rest, "iB") == 0));
    bytes = ldexp(bytes, unit ? 10 * (int)(unit - UNITS + 1) : 0);
    if (!is_valid || !(bytes >= 1 && bytes < 0x1p63))
        return USAGE_ERROR(error, "%s takes a size such as 500M or 2G, not \"%s\"", name, text);
    *out = (uint64_t)bytes;
    return BG_OK;
}

bg_status option_integer(const arguments *words, const char *name, uint64_t least, uint64_t most,
                         uint64_t *out, bg_error *error) {
    const char *text = argument(words, name);
    if (text &&
        (number_parse_uint64(text, strlen(text), out) != NUMBER_OK || *out < least || *out > most))
        return USAGE_ERROR(error,
                           "%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not \"%s\"",
                           name, least, most, text);
    return BG_OK;
}

bg_status positive_parse(const char *name, const char *text, double *out, bg_error *error) {
    if (number_parse_double(text, strlen(text), out) != NUMBER_OK || !isfinite(*out) || *out <= 0)
        return USAGE_ERROR(error, "%s takes a number above zero, not \"%s\"", name, text);
    return BG_OK;
}

bg_status option_positive(const arguments *words, const char *name, double *out, bg_error *error) {
    const char *text = argument(words, name);
    return text ? positive_parse(name, text, out, error) : BG_OK;
}

bg_status choice_parse(const char *name, const char *text, const char *const *choices, int *out,
                       bg_error *error) {
    char known[256] = "";
    for (int index = 0; text && choices[index]; index++) {
        if (strcmp(text, choices[index]) == 0) {
            *out = index;
            return BG_OK;
        }
        size_t used = strlen(known);
        snprintf(known + used, sizeof known - used, "%s%s", index ? ", " : "", choices[index]);
    }
    return text ? USAGE_ERROR(error, "%s is one of %s, not \"%s\"", name, known, text) : BG_OK;
}

bg_status option_list(const arguments *words, const char *name, word_list *out, bg_error *error) {
    out->count = 0;
    for (const char *item = argument(words, name); item;) {
        size_t length = strcspn(item, ",");
        if (!length || length >= MAX_LIST_ITEM_SIZE)
            return USAGE_ERROR(error, "%s has an %s item", name, length ? "overlong" : "empty");
        if (out->count == MAX_LIST_ITEMS)
            return USAGE_ERROR(error, "%s takes at most %d items", name, MAX_LIST_ITEMS);
        snprintf(out->items[out->count++], MAX_LIST_ITEM_SIZE, "%.*s", (int)length, item);
        item = item[length] ? item + length + 1 : NULL;
    }
    return BG_OK;
}

bg_status option_number(const arguments *words, const char *name, double *out, bg_error *error) {
    const char *text = argument(words, name);
    if (text && (number_parse_double(text, strlen(text), out) != NUMBER_OK || !isfinite(*out)))
        return USAGE_ERROR(error, "%s takes a number, not \"%s\"", name, text);
    return BG_OK;
}

bg_status option_box(const arguments *words, bg_box *out, bg_error *error) {
    word_list sides;
    TRY(option_list(words, "--box", &sides, error));
    if (sides.count > BG_MAX_DIMENSIONS)
        return USAGE_ERROR(error, "a box has 1 to 6 dimensions");
    *out = (bg_box){.dimensions = sides.count};
    for (uint32_t axis = 0; axis < sides.count; axis++) {
        const char *side = sides.items[axis], *colon = strchr(side, ':');
        if (!colon ||
            number_parse_double(side, (size_t)(colon - side), out->low + axis) != NUMBER_OK ||
            number_parse_double(colon + 1, strlen(colon + 1), out->high + axis) != NUMBER_OK)
            return USAGE_ERROR(
                error, "--box takes LOW:HIGH for each axis, as in 0:1,-5:5, not \"%s\"", side);
    }
    return BG_OK;
}

bg_status option_shape(const arguments *words, const char *name, bg_grid *out, bg_error *error) {
    *out = (bg_grid){0};
    for (const char *next = argument(words, name); next; out->dimensions++) {
        size_t length = strcspn(next, "xX");
        if (out->dimensions == BG_MAX_DIMENSIONS ||
            number_parse_uint64(next, length, out->shape + out->dimensions) != NUMBER_OK ||
            !out->shape[out->dimensions])
            return USAGE_ERROR(error,
                               "%s takes a length for each axis, as in WIDTHxHEIGHT, not \"%s\"",
                               name, argument(words, name));
        next = next[length] ? next + length + 1 : NULL;
    }
    return BG_OK;
}
