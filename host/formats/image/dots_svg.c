/* Dots as SVG. A dot is a line of no length with round caps, a third of the bytes of a <circle>.
 * Positions are whole numbers on a fine grid, so that they need no decimal mark. */
#include "formats/image/dots_check.h"
#include "formats/values/number.h"

#include <math.h>

enum {
    GRID_STEPS = 100000,  /* along the longer side */
    DOTS_PER_PATH = 1000, /* XML parsers limit an attribute's length */
    DEFAULT_PIXEL_WIDTH = 1000
};

typedef struct decimal_text {
    char text[NUMBER_TEXT_SIZE];
} decimal_text;

static decimal_text as_text(double value) {
    decimal_text out;
    number_print(VALUE_F32, &(float){(float)value}, out.text);
    return out;
}

static void write_start(FILE *stream, const dot_picture *picture, double scale) {
    double pixel_width = picture->pixel_width ? picture->pixel_width : DEFAULT_PIXEL_WIDTH;
    double pixel_height = fmax(1, round(pixel_width * picture->height / picture->width));
    decimal_text width = as_text(picture->width * scale), height = as_text(picture->height * scale);
    fprintf(stream,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
            "viewBox=\"0 0 %s %s\" preserveAspectRatio=\"none\" stroke-linecap=\"round\">\n"
            "<rect width=\"%s\" height=\"%s\" fill=\"%s\"/>\n",
            pixel_width, pixel_height, width.text, height.text, width.text, height.text,
            picture->additive ? "#000" : "#fff");
}

static bool is_in_view(const dot_picture *picture, const double *position, double radius) {
    return position[0] > -radius && position[0] < picture->width + radius &&
           position[1] > -radius && position[1] < picture->height + radius;
}

static void write_paths(FILE *stream, const dot_picture *picture, uint32_t class_index,
                        uint32_t growth, double scale) {
    uint64_t written = 0;
    double radius = grown_radius(picture->radii[class_index], growth);
    for (uint64_t dot = 0; dot < picture->count; dot++) {
        const double *position = picture->positions + 2 * dot;
        if (dot_class(picture, dot) != class_index || dot_growth(picture, dot) != growth ||
            !is_in_view(picture, position, radius))
            continue;
        if (written % DOTS_PER_PATH == 0 && growth)
            fprintf(stream, "<path stroke-width=\"%s\" d=\"", as_text(2 * radius * scale).text);
        else if (written % DOTS_PER_PATH == 0)
            fputs("<path d=\"", stream);
        fprintf(stream, "M%ld %ldh0", lround(position[0] * scale), lround(position[1] * scale));
        if (++written % DOTS_PER_PATH == 0)
            fputs("\"/>\n", stream);
    }
    if (written % DOTS_PER_PATH != 0)
        fputs("\"/>\n", stream);
}

/* Screen blending adds colours that share no channel. */
static void write_class(FILE *stream, const dot_picture *picture, uint32_t class_index,
                        double scale) {
    const char *light = class_index == 0 ? "#f00" : class_index == 1 ? "#0f0" : "#00f";
    fprintf(stream, "<g fill=\"none\" stroke=\"%s\" stroke-width=\"%s\"%s>\n",
            picture->additive ? light : "#000",
            as_text(2 * picture->radii[class_index] * scale).text,
            picture->additive ? " style=\"mix-blend-mode:screen\"" : "");
    for (uint32_t growth = 0; growth < DOT_RADIUS_STEPS; growth++)
        write_paths(stream, picture, class_index, growth, scale);
    fputs("</g>\n", stream);
}

bg_status dots_write_svg(FILE *stream, const dot_picture *picture, bg_error *error) {
    bg_status status = dots_check(picture, error);
    if (status != BG_OK)
        return status;
    double scale = GRID_STEPS / fmax(picture->width, picture->height);
    write_start(stream, picture, scale);
    for (uint32_t class_index = 0; class_index < picture->class_count; class_index++)
        write_class(stream, picture, class_index, scale);
    fputs("</svg>\n", stream);
    return BG_OK;
}
