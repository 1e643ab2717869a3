/* PNG output, through libpng. */
#include "formats/image/image.h"

#include <errno.h>
#include <png.h>
#include <string.h>

/* Noise and dots have no long matches to search for, and no gradients for filters to remove. */
enum { COMPRESSION_LEVEL = 3 };

static void fail(png_structp png, png_const_charp cause) {
    bg_set_error(png_get_error_ptr(png), BG_ERROR_DATA, "cannot write the PNG image: %s", cause);
    png_longjmp(png, 1);
}

static void ignore_warning(png_structp png, png_const_charp message) {
    (void)png;
    (void)message;
}

static void write_bytes(png_structp png, png_bytep bytes, size_t size) {
    if (fwrite(bytes, 1, size, png_get_io_ptr(png)) != size)
        png_error(png, strerror(errno));
}

static bg_status write_image(png_structp png, png_infop info, FILE *stream, uint32_t width,
                             uint32_t height, uint32_t channels, const uint8_t *pixels) {
    if (setjmp(png_jmpbuf(png)))
        return BG_ERROR_DATA;
    png_set_write_fn(png, stream, write_bytes, NULL);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_compression_level(png, COMPRESSION_LEVEL);
    png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_NONE);
    png_set_IHDR(png, info, width, height, 8,
                 channels == 3 ? PNG_COLOR_TYPE_RGB : PNG_COLOR_TYPE_GRAY, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_BASE, PNG_FILTER_TYPE_BASE);
    png_write_info(png, info);
    for (size_t row = 0; row < height; row++)
        png_write_row(png, pixels + row * width * channels);
    png_write_end(png, NULL);
    return BG_OK;
}

bg_status image_write_png(FILE *stream, uint32_t width, uint32_t height, uint32_t channels,
                          const uint8_t *pixels, bg_error *error) {
    if (width == 0 || height == 0 || (channels != 1 && channels != 3))
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "cannot write a PNG image of %u x %u pixels and %u channels", width, height,
                       channels);
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, error, fail, ignore_warning);
    png_infop info = png_create_info_struct(png);
    bg_status status;
    if (info)
        status = write_image(png, info, stream, width, height, channels, pixels);
    else
        status = BG_OUT_OF_MEMORY(error);
    png_destroy_write_struct(&png, &info);
    return status;
}
