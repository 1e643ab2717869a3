/* Each test program defines add_tests; main.c runs what it adds. */
#ifndef BG_TESTS_SUITE_H
#define BG_TESTS_SUITE_H

#include <check.h>

#define LENGTH(array) ((int)(sizeof(array) / sizeof *(array)))

void add_tests(TCase *tests);

#endif
