#include "formats/fixtures.h"
#include "formats/image/dots.h"
#include "formats/image/image.h"

#include <math.h>
#include <string.h>

static table owner;

static void release_images(void) {
    table_free(&owner);
}

static FILE *open_picture(void) {
    FILE *stream = fopen(scratch_path("picture"), "wb");
    ck_assert_ptr_nonnull(stream);
    return stream;
}

static image read_back(FILE *stream) {
    fclose(stream);
    image out;
    ASSERT_OK(image_read(scratch_path("picture"), &owner, &out, &error));
    return out;
}

static image as_pixels(dot_picture picture) {
    FILE *stream = open_picture();
    ASSERT_OK(dots_write_png(stream, &picture, &error));
    return read_back(stream);
}

static const char *as_svg(dot_picture picture) {
    FILE *stream = open_picture();
    ASSERT_OK(dots_write_svg(stream, &picture, &error));
    fclose(stream);
    return file_contents(scratch_path("picture"), NULL);
}

/* On 8 x 6 pixels, two to a unit. */
static dot_picture one_dot(const double *position, const double *radius) {
    return (dot_picture){.width = 4,
                         .height = 3,
                         .count = 1,
                         .positions = position,
                         .class_count = 1,
                         .radii = radius,
                         .pixel_width = 8};
}

START_TEST(written_pixels_read_back) {
    uint32_t channels = _i ? 3 : 1;
    uint8_t pixels[7 * 5 * 3];
    for (size_t index = 0; index < sizeof pixels; index++)
        pixels[index] = (uint8_t)(index * 37);
    FILE *stream = open_picture();
    ASSERT_OK(image_write_png(stream, 7, 5, channels, pixels, &error));
    image picture = read_back(stream);
    ck_assert(picture.width == 7 && picture.height == 5 && picture.channels == channels);
    for (size_t index = 0; index < 7 * 5 * channels; index++)
        ck_assert_float_eq(picture.values[index], (float)pixels[index] / 255);
}
END_TEST

START_TEST(a_failed_write_says_why) {
    FILE *stream = fopen(scratch_text("read only", ""), "rb");
    bg_error error;
    ck_assert_int_eq(image_write_png(stream, 1, 1, 1, (uint8_t[]){0}, &error), BG_ERROR_DATA);
    assert_contains(error.message, "Bad file descriptor");
    fclose(stream);
}
END_TEST

/* The share of a pixel of one_dot's picture, by the midpoint rule over the disc's chords. */
static double integrated_share(const double *dot, int column, int row) {
    enum { STEPS = 2000 };
    double sum = 0;
    for (int step = 0; step < STEPS; step++) {
        double x = column + (step + 0.5) / STEPS - 2 * dot[0];
        double half = sqrt(fmax(0, 4 * dot[2] * dot[2] - x * x));
        sum += fmax(0, fmin(row + 1, 2 * dot[1] + half) - fmax(row, 2 * dot[1] - half));
    }
    return sum / STEPS;
}

static const double dots[][3] = {{1.25, 1.25, 0.1}, {1, 1, 0.25},     {2.1, 1.4, 0.3},
                                 {1.7, 1.2, 1.1},   {-0.2, 2.9, 0.8}, {4.1, 0, 0.6},
                                 {2, 1, 50},        {1e300, 1, 1},    {1.2, 1.2, 0}};

START_TEST(each_pixel_shows_the_area_covered) {
    image picture = as_pixels(one_dot(dots[_i], &dots[_i][2]));
    ck_assert(picture.width == 8 && picture.height == 6 && picture.channels == 1);
    for (int pixel = 0; pixel < 48; pixel++)
        ck_assert_double_eq_tol(1 - picture.values[pixel],
                                integrated_share(dots[_i], pixel % 8, pixel / 8), 0.52 / 255);
}
END_TEST

static const dot_picture lights = {.width = 4,
                                   .height = 1,
                                   .count = 4,
                                   .positions =
                                       (const double[]){0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 2.5, 0.5},
                                   .classes = (const uint8_t[]){0, 1, 1, 2},
                                   .class_count = 3,
                                   .radii = (const double[]){1, 1, 0.5},
                                   .additive = true,
                                   .pixel_width = 4};

START_TEST(lights_add_up_and_saturate) {
    const float *values = as_pixels(lights).values;
    ck_assert(values[0] == 1 && values[1] == 1 && values[2] == 0);
    ck_assert(values[6] == 0 && values[7] == 0);
    ck_assert_double_eq_tol(values[8], M_PI_4, 0.5 / 255);
}
END_TEST

START_TEST(svg_has_a_group_for_each_class) {
    const char *text = as_svg(lights);
    assert_contains(text, "width=\"4\" height=\"1\" viewBox=\"0 0 100000 25000\"");
    assert_contains(text,
                    "stroke=\"#00f\" stroke-width=\"25000\" style=\"mix-blend-mode:screen\">\n"
                    "<path d=\"M62500 12500h0\"/>\n</g>\n</svg>\n");
}
END_TEST

START_TEST(svg_paths_are_short_and_leave_out_unseen_dots) {
    static const double positions[2 * 1002] = {9, 9, [2 * 1001] = 1, 2};
    dot_picture picture = one_dot(positions, &(double){0.25});
    picture.count = 1002;
    assert_contains(as_svg(picture), "M0 0h0\"/>\n<path d=\"M25000 50000h0\"/>\n</g>");
}
END_TEST

START_TEST(impossible_pictures_are_refused) {
    dot_picture picture = lights;
    if (_i == 0)
        picture.width = 0;
    if (_i == 1)
        picture.class_count = 2;
    if (_i == 2)
        picture.class_count = 4;
    static const double undefined[8] = {NAN};
    if (_i == 3)
        picture.radii = undefined;
    if (_i == 4)
        picture.positions = undefined;
    if (_i == 5)
        picture.pixel_width = 0;
    if (_i == 6)
        picture.pixel_width = 100000;
    FILE *stream = open_picture();
    ck_assert_int_eq(dots_write_png(stream, &picture, NULL), BG_ERROR_ARGUMENT);
    if (_i < 5)
        ck_assert_int_eq(dots_write_svg(stream, &picture, NULL), BG_ERROR_ARGUMENT);
    ck_assert_int_eq(ftell(stream), 0);
    fclose(stream);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, NULL, release_images);
    tcase_add_loop_test(tests, written_pixels_read_back, 0, 2);
    tcase_add_test(tests, a_failed_write_says_why);
    tcase_add_loop_test(tests, each_pixel_shows_the_area_covered, 0, LENGTH(dots));
    tcase_add_test(tests, lights_add_up_and_saturate);
    tcase_add_test(tests, svg_has_a_group_for_each_class);
    tcase_add_test(tests, svg_paths_are_short_and_leave_out_unseen_dots);
    tcase_add_loop_test(tests, impossible_pictures_are_refused, 0, 7);
}
