/* Dots as pixels, drawn one channel at a time. */
#include "formats/image/coverage.h"
#include "formats/image/dots_check.h"
#include "formats/image/image.h"

#include <math.h>
#include <stdlib.h>

static const double RESOLVED_RADIUS = 3; /* pixels */

static uint32_t channel_count(const dot_picture *picture) {
    return picture->additive ? 3 : 1;
}

static bg_status find_pixel_height(const dot_picture *picture, uint32_t *out, bg_error *error) {
    double height = fmax(1, round(picture->pixel_width * picture->height / picture->width));
    if (picture->pixel_width == 0 || picture->pixel_width * height > IMAGE_MAX_PIXELS)
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "cannot draw %u x %.0f pixels; choose a width that gives 1 to %d in all",
                       picture->pixel_width, height, IMAGE_MAX_PIXELS);
    *out = (uint32_t)height;
    return BG_OK;
}

static void add_dots(const dot_picture *picture, uint32_t channel, coverage *cover) {
    double scale = picture->pixel_width / picture->width;
    for (uint64_t dot = 0; dot < picture->count; dot++) {
        uint32_t class_index = dot_class(picture, dot);
        if (picture->additive && class_index != channel)
            continue;
        /* Growth makes up for overlaps, which within one pixel are added and so lose nothing. */
        double radius = picture->radii[class_index] * scale;
        double growth = dot_growth(picture, dot) * fmin(radius / RESOLVED_RADIUS, 1);
        coverage_add_disc(cover, picture->positions[2 * dot] * scale,
                          picture->positions[2 * dot + 1] * scale, grown_radius(radius, growth));
    }
}

static void store_levels(const dot_picture *picture, const coverage *cover, uint8_t *channel) {
    size_t step = channel_count(picture);
    for (size_t pixel = 0; pixel < (size_t)cover->width * cover->height; pixel++) {
        float area = cover->areas[pixel];
        int level = area >= 1 ? 255 : area > 0 ? (int)lrintf(area * 255) : 0;
        channel[pixel * step] = (uint8_t)(picture->additive ? level : 255 - level);
    }
}

static bg_status draw_channel(const dot_picture *picture, uint32_t height, uint32_t channel,
                              uint8_t *pixels, bg_error *error) {
    coverage cover;
    bg_status status = coverage_create(picture->pixel_width, height, &cover, error);
    if (status == BG_OK) {
        add_dots(picture, channel, &cover);
        store_levels(picture, &cover, pixels + channel);
    }
    coverage_free(&cover);
    return status;
}

bg_status dots_write_png(FILE *stream, const dot_picture *picture, bg_error *error) {
    uint32_t width = picture->pixel_width, height = 0, channels = channel_count(picture);
    bg_status status = dots_check(picture, error);
    if (status == BG_OK)
        status = find_pixel_height(picture, &height, error);
    if (status != BG_OK)
        return status;

    uint8_t *pixels = malloc((size_t)width * height * channels);
    if (!pixels)
        return BG_OUT_OF_MEMORY(error);
    for (uint32_t channel = 0; channel < channels && status == BG_OK; channel++)
        status = draw_channel(picture, height, channel, pixels, error);
    if (status == BG_OK)
        status = image_write_png(stream, width, height, channels, pixels, error);
    free(pixels);
    return status;
}
