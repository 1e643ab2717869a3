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
    while (take_word(text, " ") || take_word(text, "\u00A0") || take_word(text, "\u202F")) {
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
    out->ambiguous = out->orders == EITHER_FIRST && day_first != month_first;
    out->seconds =
        isnan(month_first) || (order == DAY_FIRST && !isnan(day_first)) ? day_first : month_first;
    return last_digits == 4 && out->orders;
}

static size_t count_letters(reader text) {
    const char *place = text.next;
    while (place < text.end && (*place | ('a' - 'A')) >= 'a' && (*place | ('a' - 'A')) <= 'z')
        place++;
    return (size_t)(place - text.next);
}

/* Takes one of the names, or three letters or more of it, and returns its number from 1, or 0. */
static int take_name(reader *text, const char *const *names) {
    size_t length = count_letters(*text);
    for (int index = 0; length >= 3 && names[index]; index++) {
        if (strncasecmp(text->next, names[index], length) == 0) {
            text->next += length;
            return index + 1;
        }
    }
    return 0;
}

static void skip_separators(reader *text) {
    do {
        skip_blanks(text);
    } while (take_word(text, "-") || take_word(text, "/") || take_word(text, ".") ||
             take_word(text, ","));
}

static bool take_month(reader *text, double *month) {
    static const char *const NAMES[] = {"January",  "February", "March",  "April",     "May",
                                        "June",     "July",     "August", "September", "October",
                                        "November", "December", NULL};
    *month = take_name(text, NAMES);
    skip_separators(text);
    return *month > 0;
}

static void skip_weekday(reader *text) {
    static const char *const NAMES[] = {"Monday", "Tuesday",  "Wednesday", "Thursday",
                                        "Friday", "Saturday", "Sunday",    NULL};
    if (take_name(text, NAMES))
        skip_separators(text);
}

static bool take_day(reader *text, double *day) {
    if (!take_digits(text, 2, day))
        return false;
    if (!take_word(text, "st") && !take_word(text, "nd") && !take_word(text, "rd"))
        take_word(text, "th");
    return true;
}

/* Two digits stand for 1969 to 2068, as in POSIX. */
static bool take_year(reader *text, double *year) {
    int digits = take_digits(text, 4, year);
    if (digits == 2)
        *year += *year < 69 ? 2000 : 1900;
    return digits == 4 || (digits == 2 && !take_word(text, ":"));
}

/* 30 Jan 2024, January 30th, 2024, 2024-Jan-30 and the like. */
static bool take_named_date(reader *text, moment *out) {
    double year = 0, month = 0, day = 0;
    reader after_year = *text;
    if (take_digits(&after_year, 4, &year) == 4) {
        *text = after_year;
        skip_separators(text);
        if (!take_month(text, &month) || !take_day(text, &day))
            return false;
    } else {
        bool has_month = take_month(text, &month);
        if (!take_day(text, &day) || (has_month && take_digits(text, 1, &year)))
            return false;
        skip_separators(text);
        if ((!has_month && !take_month(text, &month)) || !take_year(text, &year))
            return false;
    }
    out->has_date = true;
    out->seconds = date_seconds(year, month, day);
    return !isnan(out->seconds);
}

static bool take_zone(reader *text, moment *out) {
    if (take_word(text, "Z"))
        return true;
    if (!take_word(text, "UTC"))
        take_word(text, "GMT");
    bool is_east = take_word(text, "+");
    if (!is_east && !take_word(text, "-"))
        return true;
    double sign = is_east ? 1 : -1, hours = 0, minutes = 0;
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

/* Leaves the text as it is if it starts with no date. */
static moment take_any_date(reader *text, date_order order) {
    const moment none = {.orders = EITHER_FIRST};
    moment found = none;
    reader start = *text;
    skip_weekday(&start);
    reader rest = start;
    if (!take_date(&rest, order, &found)) {
        rest = start;
        found = none;
        if (!take_named_date(&rest, &found))
            return none;
    }
    if (!take_word(&rest, "T") && !take_word(&rest, ",") && !take_word(&rest, ":"))
        take_word(&rest, " at ");
    skip_blanks(&rest);
    *text = rest;
    return found;
}

bool moment_parse(const char *text, size_t length, date_order order, moment *out) {
    reader rest = {text, text + length};
    skip_blanks(&rest);
    *out = take_any_date(&rest, order);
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
