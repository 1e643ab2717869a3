#include "formats/values/number.h"
#include "support/suite.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { TRIALS = 20000 };

static uint64_t next_bits(uint64_t *state) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return *state ^ *state >> 32;
}

static void assert_rounds_like_strtod(const char *text) {
    double wide = 0;
    float narrow = 0;
    number_status status = number_parse_double(text, strlen(text), &wide);
    if (status != NUMBER_OK || wide != strtod(text, NULL))
        ck_abort_msg("%s as a double", text);
    status = number_parse_float(text, strlen(text), &narrow);
    float expected = strtof(text, NULL);
    if (isinf(expected) ? status != NUMBER_OUT_OF_RANGE : status != NUMBER_OK || narrow != expected)
        ck_abort_msg("%s as a float", text);
}

START_TEST(hard_cases_round_correctly) {
    static const char *const cases[] = {"9007199254740993",
                                        "9007199254740993.0000000001",
                                        "18446744073709551616",
                                        "1e23",
                                        "4.9e-324",
                                        "2.2250738585072011e-308",
                                        "1.7976931348623157e308",
                                        "1e-999",
                                        "0e999999",
                                        "1.00000005960464477539062500001",
                                        "3.4028235e38",
                                        "3.4028236e38",
                                        "7.1e-46",
                                        ".5",
                                        "+5."};
    for (int index = 0; index < LENGTH(cases); index++)
        assert_rounds_like_strtod(cases[index]);
    char long_tie[1024];
    snprintf(long_tie, sizeof long_tie, "9007199254740993.%0900d", 1);
    assert_rounds_like_strtod(long_tie);
}
END_TEST

START_TEST(random_decimals_round_correctly) {
    uint64_t state = 1;
    for (int trial = 0; trial < TRIALS; trial++) {
        char text[64];
        snprintf(text, sizeof text, "%llue%d", (unsigned long long)next_bits(&state) >> trial % 23,
                 trial % 41 - 32);
        assert_rounds_like_strtod(text);
    }
}
END_TEST

START_TEST(bad_text_is_refused_with_its_cause) {
    static const char *const malformed[] = {"", "-", ".", "1e", " 1", "1 ", "1,5", "0x10", "nano"};
    double value;
    for (int index = 0; index < LENGTH(malformed); index++)
        ck_assert(number_parse_double(malformed[index], strlen(malformed[index]), &value) ==
                  NUMBER_MALFORMED);
    ck_assert(number_parse_double("1e309", 5, &value) == NUMBER_OUT_OF_RANGE);
    ck_assert(number_parse("1.5", 3, VALUE_I32, &value) == NUMBER_MALFORMED);
    ck_assert(number_parse("128", 3, VALUE_I8, &value) == NUMBER_OUT_OF_RANGE);
    ck_assert(number_parse("-1", 2, VALUE_U64, &value) == NUMBER_OUT_OF_RANGE);
    ck_assert(number_parse("18446744073709551616", 20, VALUE_U64, &value) == NUMBER_OUT_OF_RANGE);
}
END_TEST

START_TEST(shortest_spellings_print_as_they_parse) {
    static const struct {
        value_type type;
        const char *text;
    } cases[] = {{VALUE_I8, "-128"},
                 {VALUE_U16, "65535"},
                 {VALUE_I64, "-9223372036854775808"},
                 {VALUE_U64, "18446744073709551615"},
                 {VALUE_F32, "0.1"},
                 {VALUE_F32, "1e-45"},
                 {VALUE_F32, "3.4028235e+38"},
                 {VALUE_F64, "0.30000000000000004"},
                 {VALUE_F64, "5e-324"},
                 {VALUE_F64, "1e+23"},
                 {VALUE_F64, "-0"},
                 {VALUE_F64, "1200"},
                 {VALUE_F64, "0.00012"},
                 {VALUE_F64, "-inf"},
                 {VALUE_F64, "nan"},
                 {VALUE_F64, "5.960464477539063e-8"}};
    for (int index = 0; index < LENGTH(cases); index++) {
        uint64_t value;
        char printed[NUMBER_TEXT_SIZE];
        const char *text = cases[index].text;
        ck_assert(number_parse(text, strlen(text), cases[index].type, &value) == NUMBER_OK);
        number_print(cases[index].type, &value, printed);
        ck_assert_str_eq(printed, text);
    }
}
END_TEST

START_TEST(random_bits_survive_printing) {
    uint64_t state = 2;
    for (int trial = 0; trial < TRIALS; trial++) {
        value_type type = trial % 2 ? VALUE_F32 : VALUE_F64;
        uint64_t bits = next_bits(&state), parsed = 0;
        char text[NUMBER_TEXT_SIZE];
        number_parse(text, number_print(type, &bits, text), type, &parsed);
        if (strcmp(text, "nan") != 0 && memcmp(&bits, &parsed, value_size(type)) != 0)
            ck_abort_msg("%s", text);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, hard_cases_round_correctly);
    tcase_add_test(tests, random_decimals_round_correctly);
    tcase_add_test(tests, bad_text_is_refused_with_its_cause);
    tcase_add_test(tests, shortest_spellings_print_as_they_parse);
    tcase_add_test(tests, random_bits_survive_printing);
}
