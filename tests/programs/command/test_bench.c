/* bluegrain bench */
#include "programs/command/shell.h"

START_TEST(every_job_is_timed_beside_c) {
    const char *table = succeeds("bluegrain bench --scale 0.002 --repeats 1 --shape gpu").out;
    assert_contains(table, "| sample   20000 to 200 ");
    assert_contains(table, "| poisson  | throw_abreast ");
    ck_assert(!strstr(table, "DIFFERS") && !strstr(table, "ran in C"));
    const char *report = succeeds("bluegrain bench farthest --scale 0.002 --json --shape gpu").out;
    ck_assert_double_gt(reported(strstr(report, "\"pick_tops\""), "seconds"), 0);
    ck_assert_ptr_null(strstr(report, "poisson"));
}
END_TEST

START_TEST(wrong_jobs_and_devices_are_refused) {
    fails("bluegrain bench sibson", 2, "farthest");
    fails("bluegrain bench --device opencl:99", 1, "no device opencl:99");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, every_job_is_timed_beside_c);
    tcase_add_test(tests, wrong_jobs_and_devices_are_refused);
}
