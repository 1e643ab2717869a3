#include "support/suite.h"

#include "library/core/processor.h"

START_TEST(the_vectors_are_those_that_the_compiler_finds) {
#ifdef __x86_64__
    bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
    ck_assert_int_eq(BG_ON_WIDE_PROCESSOR, has_avx2);
    ck_assert_int_eq(BG_ON_WIDEST_PROCESSOR, has_avx2 && __builtin_cpu_supports("avx512bw") &&
                                                 __builtin_cpu_supports("avx512vl"));
#else
    ck_assert(BG_ON_WIDE_PROCESSOR); /* the one copy serves */
#endif
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_vectors_are_those_that_the_compiler_finds);
}
