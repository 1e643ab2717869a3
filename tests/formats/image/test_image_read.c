#include "formats/fixtures.h"
#include "formats/image/image.h"

#include <jpeglib.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>

static table owner;

static void release_images(void) {
    table_free(&owner);
}

static image read_image(const char *path) {
    image out;
    ASSERT_OK(image_read(path, &owner, &out, &error));
    return out;
}

static void assert_refused(const void *bytes, size_t size, const char *part) {
    const char *path = scratch_file("refused", bytes, size);
    image out;
    bg_error error;
    ck_assert_int_eq(image_read(path, &owner, &out, &error), BG_ERROR_DATA);
    assert_contains(error.message, path);
    assert_contains(error.message, part);
    ck_assert_ptr_null(out.values);
    release_images();
}

static void assert_cuts_refused(const char *path) {
    size_t size;
    const char *bytes = file_contents(path, &size);
    for (size_t cut = 0; cut < size; cut++)
        assert_refused(bytes, cut, cut < 4 ? "" : "cut short");
}

/* PNG */

enum { PNG_WIDTH = 9, PNG_HEIGHT = 7, PNG_PIXELS = PNG_WIDTH * PNG_HEIGHT, CLEAR_PIXEL = 2 };

typedef struct png_kind {
    int type, depth, samples;
    bool interlaced, keyed; /* keyed: with a tRNS chunk */
    int missing_colours;
} png_kind;

#define KIND(name, bits, count) \
    { .type = PNG_COLOR_TYPE_##name, .depth = (bits), .samples = (count) }
static const png_kind png_kinds[] = {KIND(GRAY, 1, 1),    KIND(GRAY, 2, 1),    KIND(GRAY, 4, 1),
                                     KIND(GRAY, 8, 1),    KIND(GRAY, 16, 1),   KIND(RGB, 8, 3),
                                     KIND(RGB, 16, 3),    KIND(PALETTE, 1, 1), KIND(PALETTE, 2, 1),
                                     KIND(PALETTE, 4, 1), KIND(PALETTE, 8, 1), KIND(GA, 8, 2),
                                     KIND(GA, 16, 2),     KIND(RGBA, 8, 4),    KIND(RGBA, 16, 4)};

static png_uint_16 png_sample(png_kind kind, int pixel, int sample) {
    return (png_uint_16)((pixel * 4099 + sample * 77) % (1 << kind.depth));
}

static void set_colours(png_structp png, png_infop info, png_kind kind) {
    png_color palette[256];
    for (int index = 0; index < 256; index++)
        palette[index] = (png_color){(png_byte)index, (png_byte)(255 - index), 51};
    if (kind.type == PNG_COLOR_TYPE_PALETTE)
        png_set_PLTE(png, info, palette, (1 << kind.depth) - kind.missing_colours);
    png_color_16 key = {.gray = png_sample(kind, CLEAR_PIXEL, 0)};
    if (kind.type == PNG_COLOR_TYPE_RGB)
        key = (png_color_16){.red = key.gray,
                             .green = png_sample(kind, CLEAR_PIXEL, 1),
                             .blue = png_sample(kind, CLEAR_PIXEL, 2)};
    if (kind.keyed)
        png_set_tRNS(png, info, (png_byte[]){102}, 1, &key);
}

static void write_png_row(png_structp png, png_kind kind, int y) {
    png_byte row[PNG_WIDTH * 8], *next = row;
    for (int x = 0; x < PNG_WIDTH; x++)
        for (int sample = 0; sample < kind.samples; sample++) {
            png_uint_16 value = png_sample(kind, y * PNG_WIDTH + x, sample);
            if (kind.depth == 16)
                *next++ = (png_byte)(value >> 8);
            *next++ = (png_byte)value;
        }
    png_write_row(png, row);
}

/* The name is misleading on purpose. */
static const char *make_png(png_kind kind) {
    const char *path = scratch_path("png.jpg");
    FILE *stream = fopen(path, "wb");
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, stream);
    png_set_check_for_invalid_index(png, 0);
    png_set_IHDR(png, info, PNG_WIDTH, PNG_HEIGHT, kind.depth, kind.type, kind.interlaced, 0, 0);
    set_colours(png, info, kind);
    png_write_info(png, info);
    png_write_chunk(png, (png_const_bytep) "iCCP", (png_const_bytep) "faulty", 6);
    png_set_packing(png);
    for (int pass = png_set_interlace_handling(png); pass > 0; pass--)
        for (int y = 0; y < PNG_HEIGHT; y++)
            write_png_row(png, kind, y);
    png_write_end(png, NULL);
    png_destroy_write_struct(&png, &info);
    fclose(stream);
    return path;
}

static float expected_value(png_kind kind, int pixel, int channel) {
    if (kind.type != PNG_COLOR_TYPE_PALETTE)
        return (float)png_sample(kind, pixel, channel) / (float)((1 << kind.depth) - 1);
    float index = png_sample(kind, pixel, 0);
    return (float[]){index, 255 - index, 51}[channel] / 255;
}

static float expected_alpha(png_kind kind, int pixel) {
    if (kind.type & PNG_COLOR_MASK_ALPHA)
        return expected_value(kind, pixel, kind.samples - 1);
    if (kind.type == PNG_COLOR_TYPE_PALETTE)
        return png_sample(kind, pixel, 0) == 0 ? 0.4f : 1;
    return png_sample(kind, pixel, 0) == png_sample(kind, CLEAR_PIXEL, 0) ? 0 : 1;
}

START_TEST(every_kind_of_png_has_its_values) {
    png_kind kind = png_kinds[_i / 4];
    bool has_alpha = kind.type & PNG_COLOR_MASK_ALPHA;
    kind.interlaced = _i & 1;
    kind.keyed = (_i & 2) && !has_alpha;
    image picture = read_image(make_png(kind));
    int channels = kind.type & PNG_COLOR_MASK_COLOR ? 3 : 1;
    ck_assert(picture.width == PNG_WIDTH && picture.height == PNG_HEIGHT);
    ck_assert_int_eq(picture.channels, channels);
    ck_assert_int_eq(picture.alpha != NULL, has_alpha || kind.keyed);
    for (int pixel = 0; pixel < PNG_PIXELS; pixel++) {
        for (int channel = 0; channel < channels; channel++)
            ck_assert_float_eq(picture.values[pixel * channels + channel],
                               expected_value(kind, pixel, channel));
        if (picture.alpha)
            ck_assert_float_eq(picture.alpha[pixel], expected_alpha(kind, pixel));
    }
}
END_TEST

START_TEST(a_png_cut_or_changed_at_any_byte_is_refused) {
    const char *path = make_png((png_kind){PNG_COLOR_TYPE_PALETTE, 2, 1, _i, true, 0});
    assert_cuts_refused(path);
    size_t size;
    const char *bytes = file_contents(path, &size);
    for (size_t place = 0; place < size; place++) {
        char changed[512];
        memcpy(changed, bytes, size);
        changed[place] ^= 4;
        assert_refused(changed, size, "PNG");
    }
}
END_TEST

START_TEST(a_colour_beyond_the_palette_is_refused) {
    size_t size;
    const char *path = make_png((png_kind){PNG_COLOR_TYPE_PALETTE, 2, 1, false, false, 1});
    const char *bytes = file_contents(path, &size);
    assert_refused(bytes, size, "palette");
}
END_TEST

/* JPEG: 3 x 2 flat blocks, which survive compression. */

enum { BLOCK = 8, JPEG_WIDTH = 3 * BLOCK, JPEG_HEIGHT = 2 * BLOCK };

typedef struct jpeg_kind {
    J_COLOR_SPACE given, stored;
    int components;
    bool progressive, without_adobe_marker;
} jpeg_kind;

static const jpeg_kind jpeg_kinds[] = {{JCS_GRAYSCALE, JCS_GRAYSCALE, 1, false, false},
                                       {JCS_RGB, JCS_YCbCr, 3, true, false},
                                       {JCS_RGB, JCS_YCbCr, 3, false, false},
                                       {JCS_RGB, JCS_RGB, 3, false, false},
                                       {JCS_CMYK, JCS_CMYK, 4, false, false},
                                       {JCS_CMYK, JCS_YCCK, 4, true, false},
                                       {JCS_CMYK, JCS_CMYK, 4, false, true}};

static int jpeg_sample(int block, int component) {
    return 20 + 30 * block + 25 * component;
}

static void write_jpeg_rows(j_compress_ptr jpeg, int components) {
    JSAMPLE row[JPEG_WIDTH * 4];
    for (int y = 0; y < JPEG_HEIGHT; y++) {
        for (int index = 0; index < JPEG_WIDTH * components; index++)
            row[index] = (JSAMPLE)jpeg_sample(y / BLOCK * 3 + index / components / BLOCK,
                                              index % components);
        jpeg_write_scanlines(jpeg, (JSAMPROW[]){row}, 1);
    }
}

static const char *make_jpeg(jpeg_kind kind, const void *exif, unsigned exif_size) {
    const char *path = scratch_path("jpeg.png");
    FILE *stream = fopen(path, "wb");
    struct jpeg_error_mgr errors;
    struct jpeg_compress_struct jpeg = {.err = jpeg_std_error(&errors)};
    jpeg_create_compress(&jpeg);
    jpeg_stdio_dest(&jpeg, stream);
    jpeg.image_width = JPEG_WIDTH;
    jpeg.image_height = JPEG_HEIGHT;
    jpeg.input_components = kind.components;
    jpeg.in_color_space = kind.given;
    jpeg_set_defaults(&jpeg);
    jpeg_set_colorspace(&jpeg, kind.stored);
    jpeg_set_quality(&jpeg, 100, TRUE);
    if (kind.progressive)
        jpeg_simple_progression(&jpeg);
    if (kind.without_adobe_marker)
        jpeg.write_Adobe_marker = FALSE;
    jpeg_start_compress(&jpeg, TRUE);
    if (exif)
        jpeg_write_marker(&jpeg, JPEG_APP0 + 1, exif, exif_size);
    write_jpeg_rows(&jpeg, kind.components);
    jpeg_finish_compress(&jpeg);
    jpeg_destroy_compress(&jpeg);
    fclose(stream);
    return path;
}

static float block_value(image picture, int block, int channel) {
    size_t across = picture.width / BLOCK;
    size_t x = (size_t)block % across * BLOCK + 4, y = (size_t)block / across * BLOCK + 4;
    return picture.values[(y * picture.width + x) * picture.channels + (size_t)channel];
}

START_TEST(every_kind_of_jpeg_has_its_values) {
    jpeg_kind kind = jpeg_kinds[_i];
    image picture = read_image(make_jpeg(kind, NULL, 0));
    ck_assert(picture.width == JPEG_WIDTH && picture.height == JPEG_HEIGHT && !picture.alpha);
    ck_assert_uint_eq(picture.channels, kind.components == 1 ? 1 : 3);
    for (int block = 0; block < 6; block++)
        for (int channel = 0; channel < (int)picture.channels; channel++) {
            float value = (float)jpeg_sample(block, channel) / 255;
            float black = kind.components == 4 ? (float)jpeg_sample(block, 3) / 255 : 1;
            float expected = kind.without_adobe_marker ? (1 - value) * (1 - black) : value * black;
            ck_assert_float_eq_tol(block_value(picture, block, channel), expected, 0.01f);
        }
}
END_TEST

static void assert_blocks(const char *path, uint32_t width, const char *order) {
    image picture = read_image(path);
    ck_assert_uint_eq(picture.width, width);
    for (int block = 0; block < 6; block++)
        ck_assert_float_eq_tol(block_value(picture, block, 0),
                               (float)jpeg_sample(order[block] - '0', 0) / 255, 0.01f);
}

START_TEST(orientations_are_applied_and_invalid_ones_ignored) {
    static const char *const orders[] = {"012345", "012345", "210543", "543210", "345012",
                                         "031425", "304152", "524130", "251403", "012345"};
    char big[] = "Exif\0\0MM\0*\0\0\0\10\0\1\1\22\0\3\0\0\0\1\0?\0\0";
    char little[] = "Exif\0\0II*\0\10\0\0\0\1\0\22\1\3\0\1\0\0\0?\0\0\0";
    big[25] = little[24] = (char)_i;
    uint32_t width = _i >= 5 && _i <= 8 ? JPEG_HEIGHT : JPEG_WIDTH;
    assert_blocks(make_jpeg(jpeg_kinds[0], big, sizeof big), width, orders[_i]);
    assert_blocks(make_jpeg(jpeg_kinds[1], little, sizeof little), width, orders[_i]);
    for (unsigned cut = 0; cut < 26; cut++)
        assert_blocks(make_jpeg(jpeg_kinds[0], little, cut), JPEG_WIDTH, orders[0]);
}
END_TEST

START_TEST(a_jpeg_cut_at_any_byte_is_refused) {
    assert_cuts_refused(make_jpeg(jpeg_kinds[_i], NULL, 0));
}
END_TEST

START_TEST(a_jpeg_that_ends_properly_but_lacks_pixels_is_refused) {
    size_t size;
    char changed[1024];
    const char *bytes = file_contents(make_jpeg(jpeg_kinds[0], NULL, 0), &size);
    memcpy(changed, bytes, size - 8);
    memcpy(changed + size - 8, bytes + size - 2, 2);
    assert_refused(changed, size - 6, "Corrupt");
}
END_TEST

START_TEST(too_many_pixels_are_refused_from_the_header) {
    assert_refused(BYTES("\xff\xd8\xff\xc0\0\13\10\x40\0\x40\0\1\1\x11\0"
                         "\xff\xda\0\10\1\1\0\0\x3f\0"),
                   "16384 x 16384 pixels");
    assert_refused(BYTES("\x89PNG\r\n\32\n\0\0\0\15IHDR\0\1\0\0\0\1\0\0\10\0\0\0\0\x49\xef\x6f\x3f"
                         "\0\0\0\0IDAT"),
                   "65536 x 65536 pixels");
}
END_TEST

START_TEST(other_formats_are_refused) {
    assert_refused(BYTES("GIF89a"), "neither a PNG nor a JPEG");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, NULL, release_images);
    tcase_add_loop_test(tests, every_kind_of_png_has_its_values, 0, 4 * LENGTH(png_kinds));
    tcase_add_loop_test(tests, a_png_cut_or_changed_at_any_byte_is_refused, 0, 2);
    tcase_add_test(tests, a_colour_beyond_the_palette_is_refused);
    tcase_add_loop_test(tests, every_kind_of_jpeg_has_its_values, 0, LENGTH(jpeg_kinds));
    tcase_add_loop_test(tests, orientations_are_applied_and_invalid_ones_ignored, 0, 10);
    tcase_add_loop_test(tests, a_jpeg_cut_at_any_byte_is_refused, 0, 2);
    tcase_add_test(tests, a_jpeg_that_ends_properly_but_lacks_pixels_is_refused);
    tcase_add_test(tests, too_many_pixels_are_refused_from_the_header);
    tcase_add_test(tests, other_formats_are_refused);
}
