#include "programs/command/shell.h"

#include "formats/values/dates.h"

#include <math.h>

START_TEST(pathlines_keep_their_count_at_every_step) {
    succeeds("bluegrain generate pathlines -n 500 --steps 12 -o in.npy");
    outcome done =
        succeeds("bluegrain tracks in.npy --id id --time time -n 10% --swaps 5 -o out.csv --json");
    ck_assert_double_eq(reported(done.out, "time_steps"), 12);
    ck_assert_double_gt(reported(done.out, "segments"), 50);
    const table *chosen = table_of("out.csv");
    const double *times = column_of(chosen, "time"), *segments = column_of(chosen, "segment");
    int counts[12] = {0};
    for (uint64_t row = 0; row < chosen->rows; row++) {
        counts[(int)times[row]]++;
        ck_assert(!row || segments[row] > segments[row - 1] || times[row] == times[row - 1] + 1);
    }
    for (int step = 0; step < 12; step++)
        ck_assert_int_eq(counts[step], 50);
}
END_TEST

/* The ids differ only in their second column, or only past their seventh byte. */
static const char *const TIMES[][6] = {
    {"t", "t", "1", "2", "10", "1"},
    {"t", "t", "2024-01-31T23:00Z", "2024-02-01 02:00:00+02:00", "2024-02-01", "1h"},
    {"t", "t", "12/31/2023", "1/2/2024", "2/1/2024", "1d"},
    {"t", "t", "31/12/2023", "2/1/2024", "1/2/2024", "1d"},
    {"d,t", "d,t", "1.2.2024,11:59 AM", "1.2.2024,12:00 PM", "1.2.2024,1:00 PM", "1min"},
    {"a,b,c,d", "a,b,c,d", "1999,12,31,18", "2000,01,01,00", "2000,01,01,06", "6h"},
};

START_TEST(ids_may_be_text_and_times_may_be_dates) {
    const char *const *times = TIMES[_i];
    char text[512], line[256];
    snprintf(text, sizeof text,
             "name,year,x,y,%s\nhurricane b,1,5,0,%s\nhurricane a,1,2,0,%s\nhurricane a,2,9,0,%s\n"
             "hurricane b,1,4,0,%s\nhurricane a,1,1,0,%s\n",
             times[0], _i == 1 ? "2024-02-01 01:00" : times[4], times[3], times[3], times[3],
             times[2]);
    scratch_text("in.csv", text);
    snprintf(line, sizeof line,
             "bluegrain tracks in.csv --id name,year --time %s --step %s -n 1 -o out.csv --json",
             times[1], times[5]);
    outcome done = succeeds(line);
    ck_assert_double_eq(reported(done.out, "tracks"), 3);
    ASSERT_NUMBERS(table_of("out.csv"), "x", VALUE_I64, 1, 2, 5);
    snprintf(line, sizeof line,
             "bluegrain tracks in.csv --id name,year --time %s -n 1 -o out.csv --whole", times[1]);
    succeeds(line);
    ASSERT_NUMBERS(table_of("out.csv"), "segment", VALUE_I64, 0, 0, -1, 1);
}
END_TEST

START_TEST(doubtful_times_are_refused) {
    static const char *const CASES[][3] = {
        {"01/02/2024", "", "\"01/02/2024\", which is ambiguous; pass --date-order"},
        {"13/01/2024", "--date-order mdy", "in another order"},
        {"2023-02-29", "", "row 0 (from zero): column \"t\" holds \"2023-02-29\""},
        {"2023-02-28", "--step 6", "--step needs a unit"},
        {"5", "--step 6h", "--step takes no unit"},
    };
    char line[256];
    snprintf(
        line, sizeof line,
        "printf 'id,x,y,t\\n1,0,0,%s\\n' | bluegrain tracks - --id id --time t -n 1 -o o.csv %s",
        CASES[_i][0], CASES[_i][1]);
    fails(line, _i < 3 ? 1 : 2, CASES[_i][2]);
}
END_TEST

START_TEST(dates_count_from_1970) {
    ck_assert_double_eq(date_seconds(1970, 1, 1), 0);
    ck_assert_double_eq(date_seconds(2000, 3, 1), 951868800);
    ck_assert_double_eq(date_seconds(1900, 3, 1), -2203891200);
    ck_assert(isnan(date_seconds(1900, 2, 29)) && !isnan(date_seconds(2000, 2, 29)));
    moment read;
    ck_assert(moment_parse(BYTES("1970-01-02T00:00:01.25-01:30"), DAY_FIRST, &read));
    ck_assert_double_eq(read.seconds, 86400 + 1.25 + 5400);
}
END_TEST

START_TEST(ids_and_nanoseconds_keep_every_digit) {
    scratch_text(
        "in.csv",
        "id,x,y,t\n1.1,0,0,1700000000000000001\n1.10,1,0,1700000000000000001\n"
        "1.1,0,1,1700000000000000002\n1.10,1,1,1700000000000000002\n,5,5,1700000000000000002\n");
    outcome done = succeeds("bluegrain tracks in.csv --id id --time t -n 9 -o out.csv --json");
    ck_assert_double_eq(reported(done.out, "chosen_tracks"), 2);
    ck_assert_double_eq(reported(done.out, "time_steps"), 2);
    assert_contains(done.err, "skipped 1 rows that have no id");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, ids_and_nanoseconds_keep_every_digit);
    tcase_add_test(tests, pathlines_keep_their_count_at_every_step);
    tcase_add_loop_test(tests, ids_may_be_text_and_times_may_be_dates, 0, LENGTH(TIMES));
    tcase_add_loop_test(tests, doubtful_times_are_refused, 0, 5);
    tcase_add_test(tests, dates_count_from_1970);
}
