/* The kernels' doubles in integers, against the processor's own. */
#include "support/contexts.h"

#include "kernels/core/random.h"
#include "kernels/spatial/raw_points.h"

#include "library/core/float_frame.h"
#include "library/core/frame.h"

#include <float.h>

enum { TRIALS = 2000000 };

static binary64 bits_of(double value) {
    binary64 bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* Of any size or near 2^exponent, and often with long runs of zeros or ones, which make ties. */
static double draw(u64 counter, int exponent) {
    static const double EDGES[] = {0,       -0.0,     DBL_TRUE_MIN, DBL_MIN, DBL_MAX,
                                   FLT_MAX, 0x1p-150, FLT_TRUE_MIN, FLT_MIN, 1};
    u64 bits = random64(1, counter), choice = random64(2, counter),
        run = ~0UL << (choice >> 8) % 53;
    if (choice % 16 == 0)
        return EDGES[bits % LENGTH(EDGES)];
    bits = choice & 16 ? bits & run : bits | ~run;
    int shift = choice & 32 ? (int)((choice >> 16) % 2098) - 1074
                            : exponent + (int)((choice >> 16) % 120) - 60;
    double value = ldexp(1 + (double)(bits & ((1UL << 52) - 1)) * 0x1p-52, MIN(shift, 1023));
    return choice & 64 ? -value : value;
}

static void assert_same(const char *what, double a, double b, u64 actual, u64 expected) {
    if (actual != expected)
        ck_abort_msg("%s of %a and %a: %lx, not %lx", what, a, b, actual, expected);
}

START_TEST(every_operation_rounds_as_the_processor_does) {
    for (u64 trial = 0; trial < TRIALS; trial++) {
        double a = draw(2 * trial, 0), b = draw(2 * trial + 1, a == 0 ? 0 : ilogb(a));
        b = trial % 7 ? b : -nextafter(a, trial % 2 ? 0 : a);
        binary64 x = bits_of(a), y = bits_of(b);
        assert_same("sum", a, b, add_64(x, y), bits_of(a + b));
        assert_same("difference", a, b, subtract_64(x, y), bits_of(a - b));
        assert_same("product", a, b, multiply_64(x, y), bits_of(a * b));
        assert_same("order", a, b, is_less_64(x, y), a < b);
        if (fabs(a) <= FLT_MAX) {
            assert_same("narrowing", a, 0, to_float_bits(x), float_bits((float)a));
            assert_same("widening", a, 0, from_float_bits(float_bits((float)a)), bits_of((float)a));
        }
        if (fabs(a) < 0x1p63)
            assert_same("truncation", a, 0, to_whole(bits_of(fabs(a))), (u64)fabs(a));
        assert_same("conversion", a, 0, from_whole(x, -31), bits_of((double)x * 0x1p-31));
    }
}
END_TEST

/* A bulk of any size and offset, and in every third case two strays, which make gaps. */
static bg_points make_line(u64 trial) {
    bg_points line = make_cloud(CLOUD_UNIFORM, 300, 1, trial);
    double size = ldexp(1, (int)(random64(3, trial) % 1860) - 1000);
    double offset = trial % 2 ? size * ldexp(1, (int)(trial % 40)) : -size / 2;
    for (uint64_t row = 0; row < line.count; row++)
        *point_of(&line, row) = offset + size * *point_of(&line, row);
    if (trial % 3 == 0) {
        *point_of(&line, 5) = size * 1e9;
        *point_of(&line, 6) = size * -1e15;
    }
    ASSERT_SUCCEEDS(bg_points_check(&line, &line, &error));
    return line;
}

START_TEST(both_frames_map_as_on_the_host) {
    int with_gaps = 0;
    for (u64 trial = 0; trial < 600; trial++) {
        bg_points line = make_line(trial), probes = line;
        bg_survey survey = bg_points_survey(&line, 1);
        bg_frame frame;
        bg_float_frame floats;
        probes.count = BG_FLOAT_FRAME_PROBES;
        bg_frame_fit(&frame, &line, &survey);
        ASSERT_SUCCEEDS(bg_float_frame_fit(&floats, false, &probes, &survey, &error));
        with_gaps += frame.is_bent;
        frame_axis along = {bits_of(frame.scale), frame.piece_counts[0], .wraps = false};
        memcpy(along.pieces, frame.pieces[0], along.piece_count * sizeof *along.pieces);
        float_frame bits = {{bits_of(floats.origin[0])}, bits_of(floats.scale)};
        for (uint64_t row = 0; row < line.count; row++) {
            double value = *point_of(&line, row);
            float expected[2], actual[2];
            bg_float_frame_map(&floats, 1, 2, &value, expected, 1);
            map_to_floats(&bits, 0, 2, bits_of(value), actual, actual + 1);
            assert_same("integer", value, frame.scale, map_to_integer(&along, bits_of(value)),
                        bg_frame_map(&frame, 0, value));
            for (int part = 0; part < 2; part++)
                assert_same("part", value, part, float_bits(actual[part]),
                            float_bits(expected[part]));
        }
    }
    ck_assert_int_gt(with_gaps, 100);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, every_operation_rounds_as_the_processor_does);
    tcase_add_test(tests, both_frames_map_as_on_the_host);
}
