#include "formats/values/dates.h"

#include "formats/values/number.h"

#include <math.h>
#include <string.h>
#include <strings.h>

enum { DAY = 86400, HOUR = 3600, MINUTE = 60 };

static bool is_whole(double value, double least, double most) {
    return value >= least && value <= most && value == floor(value);
}

static double leap_days_before(double year) {
    return floor((year - 1) / 4) - floor((year - 1) / 100) + floor((year - 1) / 400);
}

double date_seconds(double year, double month, double day) {
    static const int DAYS_BEFORE[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    if (!is_whole(year, -1e6, 1e6) || !is_whole(month, 1, 12))
        return NAN;
    int index = (int)month - 1;
    double leap = leap_days_before(year + 1) - leap_days_before(year);
    if (!is_whole(day, 1, DAYS_BEFORE[index + 1] - DAYS_BEFORE[index] + (month == 2 ? leap : 0)))
        return NAN;
    double days = 365 * (year - 1970) + leap_days_before(year) - leap_days_before(1970);
    return (days + DAYS_BEFORE[index] + (month > 2 ? leap : 0) + day - 1) * DAY;
}

typedef struct reader {
    const char *next, *end;
} reader;

/* Returns the number of digits, at most `most`. */
static int take_digits(reader *text, int most, double *value) {
    int count = 0;
    for (*value = 0;
         count < most && text->next < text->end && *text->next >= '0' && *text->next <= '9';
         count++)
        *value = 10 * *value + (*text->next++ - '0');
    return count;
}

static bool take_word(reader *text, const char *word) {
    size_t length = strlen(word);
    if ((size_t)(text->end - text->next) < length || strncasecmp(text->next, word, length) != 0)
        return false;
    text->next += length;
    return true;
}

static void skip_blanks(reader *text) {
    while (take_word(text, " ")) {
    }
}

static bool take_date(reader *text, date_order order, moment *out) {
    double parts[3];
    int first_digits = take_digits(text, 4, &parts[0]);
    if (!first_digits || text->next == text->end || !*text->next || !strchr("-/.", *text->next))
        return false;
    const char separator[] = {*text->next++, 0};
    if (!take_digits(text, 2, &parts[1]) || !take_word(text, separator))
        return false;
    int last_digits = take_digits(text, 4, &parts[2]);
    out->has_date = true;
    if (first_digits == 4) {
        out->seconds = date_seconds(parts[0], parts[1], parts[2]);
        return !isnan(out->seconds);
    }
    double day_first = date_seconds(parts[2], parts[1], parts[0]);
    double month_first =
        separator[0] == '.' ? day_first : date_seconds(parts[2], parts[0], parts[1]);
    out->orders = (isnan(day_first) ? 0U : DAY_FIRST) | (isnan(month_first) ? 0U : MONTH_FIRST);
    out->ambiguous = out->orders == (DAY_FIRST | MONTH_FIRST) && day_first != month_first;
    out->seconds =
        isnan(month_first) || (order == DAY_FIRST && !isnan(day_first)) ? day_first : month_first;
    return last_digits == 4 && out->orders;
}

static bool take_zone(reader *text, moment *out) {
    if (take_word(text, "Z") || take_word(text, "UTC"))
        return true;
    double sign = take_word(text, "+") ? 1 : take_word(text, "-") ? -1 : 0, hours = 0, minutes = 0;
    if (sign == 0)
        return true;
    int digits = take_digits(text, 2, &hours);
    take_word(text, ":");
    take_digits(text, 2, &minutes);
    out->seconds -= sign * (hours * HOUR + minutes * MINUTE);
    return digits == 2 && hours < 24 && minutes < 60;
}

static bool take_time(reader *text, moment *out) {
    double hours = 0, minutes = 0, seconds = 0, fraction = 0;
    if (!take_digits(text, 2, &hours) || !take_word(text, ":") ||
        take_digits(text, 2, &minutes) != 2)
        return false;
    if (take_word(text, ":") && take_digits(text, 2, &seconds) != 2)
        return false;
    if (take_word(text, ".") || take_word(text, ",")) {
        int digits = take_digits(text, 15, &fraction);
        seconds += fraction / pow(10, digits);
    }
    skip_blanks(text);
    bool afternoon = take_word(text, "PM");
    if (afternoon || take_word(text, "AM")) {
        if (hours > 12)
            return false;
        hours = fmod(hours, 12) + (afternoon ? 12 : 0);
    }
    skip_blanks(text);
    out->seconds += hours * HOUR + minutes * MINUTE + seconds;
    return hours <= 24 && minutes < 60 && seconds < 61 && take_zone(text, out);
}

bool moment_parse(const char *text, size_t length, date_order order, moment *out) {
    const moment none = {.orders = DAY_FIRST | MONTH_FIRST};
    reader whole = {text, text + length};
    skip_blanks(&whole);
    reader rest = whole;
    *out = none;
    if (!take_date(&rest, order, out)) {
        rest = whole;
        *out = none;
    } else if (!take_word(&rest, "T")) {
        skip_blanks(&rest);
    }
    if ((!out->has_date || rest.next < rest.end) && !take_time(&rest, out))
        return false;
    skip_blanks(&rest);
    return rest.next == rest.end;
}

bool duration_parse(const char *text, double *out, bool *has_unit) {
    static const struct {
        const char *name;
        double seconds;
    } UNITS[] = {{"", 1}, {"ms", 1e-3}, {"s", 1}, {"min", MINUTE}, {"h", HOUR}, {"d", DAY}};
    size_t length = strlen(text);
    for (size_t index = 0; index < sizeof UNITS / sizeof *UNITS; index++) {
        size_t unit = strlen(UNITS[index].name);
        if (length > unit && strcmp(text + length - unit, UNITS[index].name) == 0 &&
            number_parse_double(text, length - unit, out) == NUMBER_OK) {
            *out *= UNITS[index].seconds;
            *has_unit = unit > 0;
            return *out > 0 && isfinite(*out);
        }
    }
    return false;
}
