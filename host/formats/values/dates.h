/* Dates and times of day as text, and lengths of time. */
#ifndef BG_FORMATS_VALUES_DATES_H
#define BG_FORMATS_VALUES_DATES_H

#include <stdbool.h>
#include <stddef.h>

/* Seconds from 1970 to the start of a day of the Gregorian calendar; NaN if there is no such day.
 */
double date_seconds(double year, double month, double day);

/* What is known about dates such as 01/02/2024, as flags. */
typedef enum date_order { DAY_FIRST = 1, MONTH_FIRST = 2, EITHER_FIRST = 3 } date_order;

/* One of these flags to read dates by. */
static inline date_order first_date_order(unsigned orders) {
    return orders == MONTH_FIRST ? MONTH_FIRST : DAY_FIRST;
}

typedef struct moment {
    double seconds; /* from 1970 in UTC, or from midnight if there is no date */
    bool has_date;
    unsigned orders; /* the readings that give a valid date, if they differ; else both */
    bool ambiguous;  /* both are valid, and they differ */
} moment;

/* Reads a date, a time of day or both: 2024-02-01, 2024/02/01, 01.02.2024, 02/01/2024, or one with
 * an English month such as 1 Feb 2024 or Thursday, February 1st, 2024; then 13:05[:07[.25]] [AM|PM]
 * [Z|UTC|+01:00]. `order` settles an ambiguous date. */
bool moment_parse(const char *text, size_t length, date_order order, moment *out);

/* A number with an optional unit ms, s, min, h or d; seconds if it has one. */
bool duration_parse(const char *text, double *out, bool *has_unit);

#endif
