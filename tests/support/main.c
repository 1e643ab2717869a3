#include "support/suite.h"

#include <stdlib.h>

/* Only a guard against hangs: a cold kernel cache or a simulator can take minutes. */
enum { TIMEOUT_SECONDS = 300 };

int main(int argument_count, char **arguments) {
    Suite *suite = suite_create(argument_count ? arguments[0] : "tests");
    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, TIMEOUT_SECONDS);
    add_tests(tests);
    suite_add_tcase(suite, tests);

    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    int passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
