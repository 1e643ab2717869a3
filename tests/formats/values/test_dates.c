#include "formats/values/dates.h"
#include "support/suite.h"

#include <string.h>

enum { MIDNIGHT = 1706572800, HOUR = 3600 }; /* of 2024-01-30 */

static const struct {
    const char *text;
    int hours;
} dates[] = {{"30 Jan 2024", 0},
             {"30-JAN-24", 0},
             {"30JAN2024:05:00:00", 5},
             {"2024-Jan-30", 0},
             {"Jan. 30, 2024 1:00\u202FPM", 13},
             {"January 30th, 2024 at 2:00", 2},
             {"Tue, 30 Jan 2024 10:00:00 GMT", 10},
             {"30/Jan/2024:10:00:00 +0100", 9},
             {"2024-01-30T03:00Z", 3}};

START_TEST(months_may_have_names) {
    moment read;
    ck_assert(moment_parse(dates[_i].text, strlen(dates[_i].text), MONTH_FIRST, &read));
    ck_assert(read.has_date && !read.ambiguous);
    ck_assert_double_eq(read.seconds, MIDNIGHT + dates[_i].hours * HOUR);
}
END_TEST

static const char *const others[] = {"30 Feb 2024", "Jan 2024", "30 Janx 2024", "Jan 30 10:00",
                                     "May"};

START_TEST(incomplete_and_impossible_dates_are_refused) {
    ck_assert(!moment_parse(others[_i], strlen(others[_i]), DAY_FIRST, &(moment){0}));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, months_may_have_names, 0, LENGTH(dates));
    tcase_add_loop_test(tests, incomplete_and_impossible_dates_are_refused, 0, LENGTH(others));
}
