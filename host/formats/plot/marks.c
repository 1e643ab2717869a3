#include "formats/plot/marks.h"

#include "formats/plot/colours.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { KEY_ROW = 16, INNER_KEY_ROWS = 11, BAR_WIDTH = 14, BAR_STEPS = 128 };

/* Dots and lines leave out the palest colours, which would not show on white. */
static const double PALEST_MARK = 0.85;

static void set_colour(cairo_t *pen, rgb colour) {
    cairo_set_source_rgb(pen, colour.red, colour.green, colour.blue);
}

static rgb colour_on_scale(const plot_panel *panel, double value) {
    double span = panel->scale.high - panel->scale.low,
           share = (value - panel->scale.low) / (span > 0 ? span : 1);
    if (panel->kind == PLOT_IMAGE)
        return value_colour(share);
    return isfinite(value) ? value_colour(PALEST_MARK * fmin(fmax(share, 0), 1))
                           : (rgb){0.8, 0.8, 0.8};
}

/* Keeps far values within what cairo's fixed-point paths hold. */
static double clamp(double place) {
    return fmin(fmax(place, -1e5), 1e5);
}

static void draw_series(cairo_t *pen, const frame *area, const plot_panel *panel,
                        const plot_series *series) {
    bool as_dots = panel->kind == PLOT_DOTS;
    set_colour(pen, class_colour(series->colour));
    for (uint64_t index = 0; index < series->count; index++) {
        double x = plot_x(area, series->x[index * series->stride]),
               y = plot_y(area, series->y[index * series->stride]);
        if (!isfinite(x + y)) {
            cairo_new_sub_path(pen);
            continue;
        }
        (as_dots ? cairo_move_to : cairo_line_to)(pen, clamp(x), clamp(y));
        if (as_dots)
            cairo_close_path(pen);
        if (series->shades)
            set_colour(pen, colour_on_scale(panel, series->shades[index * series->stride]));
        if (series->shades ||
            index % (as_dots ? 16 : 256) == 15) { /* a long path is slow to fill */
            cairo_stroke(pen);
            cairo_move_to(pen, clamp(x), clamp(y));
        }
    }
    cairo_stroke(pen);
}

static void draw_all_series(cairo_t *pen, const frame *area, const plot_panel *panel) {
    double count = 1;
    for (uint32_t index = 0; index < panel->series_count; index++)
        count += (double)panel->series[index].count;
    double radius = panel->kind == PLOT_DOTS
                        ? fmin(fmax(0.18 * sqrt(area->width * area->height / count), 0.35), 2.5)
                        : 0;
    cairo_set_line_cap(pen, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(pen, CAIRO_LINE_JOIN_ROUND);
    cairo_set_line_width(pen, radius > 0 ? 2 * radius : 1.2);
    for (uint32_t index = panel->series_count; index-- > 0;)
        draw_series(pen, area, panel, panel->series + index);
}

static void draw_guide(cairo_t *pen, const frame *area, const plot_panel *panel) {
    double y = plot_y(area, panel->guide);
    cairo_set_source_rgb(pen, 0.45, 0.45, 0.45);
    cairo_set_line_width(pen, 0.8);
    cairo_set_dash(pen, &(double){4}, 1, 0);
    cairo_move_to(pen, area->left, y);
    cairo_rel_line_to(pen, area->width, 0);
    cairo_stroke(pen);
    char label[64];
    snprintf(label, sizeof label, "dashed: %s", panel->guide_name);
    plot_text(pen, label, area->left + area->width - 6, area->top + area->height - 8, TEXT_SIZE - 1,
              1, area->width);
}

static uint32_t pixel_of(const plot_panel *panel, double value) {
    double grey = fmin(fmax(value / panel->white, 0), 1);
    rgb colour = panel->scale.name ? colour_on_scale(panel, value) : (rgb){grey, grey, grey};
    return (uint32_t)(lround(255 * colour.red) << 16 | lround(255 * colour.green) << 8 |
                      lround(255 * colour.blue));
}

/* An image that is larger than cairo's are is shown by some of its pixels. */
static void draw_image(cairo_t *pen, const frame *area, const plot_panel *panel) {
    enum { LARGEST_SIDE = 8192 };
    size_t width = (size_t)fmin(panel->shape[0], LARGEST_SIDE),
           height = (size_t)fmin(panel->shape[1], LARGEST_SIDE);
    cairo_surface_t *image =
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)width, (int)height);
    unsigned char *pixels = cairo_image_surface_get_data(image);
    size_t stride = (size_t)cairo_image_surface_get_stride(image);
    for (size_t index = 0; pixels && index < width * height; index++) {
        size_t x = index / height, y = index % height;
        uint32_t pixel =
            pixel_of(panel, panel->pixels[x * panel->shape[0] / width * panel->shape[1] +
                                          y * panel->shape[1] / height]);
        memcpy(pixels + (height - 1 - y) * stride + x * sizeof pixel, &pixel, sizeof pixel);
    }
    cairo_surface_mark_dirty(image);
    cairo_translate(pen, area->left, area->top);
    cairo_scale(pen, area->width / (double)width, area->height / (double)height);
    cairo_set_source_surface(pen, image, 0, 0);
    cairo_pattern_set_filter(cairo_get_source(pen), (double)width < area->width
                                                        ? CAIRO_FILTER_NEAREST
                                                        : CAIRO_FILTER_GOOD);
    cairo_paint(pen);
    cairo_surface_destroy(image);
}

void plot_draw_values(cairo_t *pen, const frame *area, const plot_panel *panel) {
    cairo_save(pen);
    cairo_rectangle(pen, area->left, area->top, area->width, area->height);
    cairo_clip(pen);
    if (panel->kind == PLOT_IMAGE)
        draw_image(pen, area, panel);
    else
        draw_all_series(pen, area, panel);
    if (panel->guide_name)
        draw_guide(pen, area, panel);
    cairo_restore(pen);
}

static void draw_bar(cairo_t *pen, const frame *area, const plot_panel *panel) {
    frame bar = {
        area->left + area->width + 12, area->top, BAR_WIDTH, area->height, {0, panel->scale.low},
        {1, panel->scale.high}};
    for (int step = 0; step < BAR_STEPS; step++) {
        set_colour(pen, colour_on_scale(panel, bar.high[1] - (step + 0.5) / BAR_STEPS *
                                                                 (bar.high[1] - bar.low[1])));
        double top = bar.height * step / BAR_STEPS;
        cairo_rectangle(pen, bar.left, bar.top + top, bar.width, bar.height - top);
        cairo_fill(pen);
    }
    set_colour(pen, class_colour(0));
    plot_draw_ticks(pen, &bar, 1, true);
    plot_text(pen, panel->scale.name, bar.left, bar.top - 10, TEXT_SIZE, 0, KEY_WIDTH - 16);
}

void plot_draw_keys(cairo_t *pen, const frame *area, const plot_panel *panel, bool is_beside) {
    if (panel->scale.name)
        draw_bar(pen, area, panel);
    double pitch =
        is_beside ? fmin(KEY_ROW, (area->height + 40) / fmax(panel->series_count, 1)) : KEY_ROW;
    for (uint32_t index = 0; index < panel->series_count && panel->series[index].name; index++) {
        uint32_t column = index / INNER_KEY_ROWS, row = is_beside ? index : index % INNER_KEY_ROWS;
        double x = area->left + area->width + (is_beside ? 6.0 : -4.0 - (column + 1) * KEY_WIDTH),
               y = area->top + 4 + row * pitch;
        cairo_set_source_rgba(pen, 1, 1, 1, 0.85);
        cairo_rectangle(pen, x, y, KEY_WIDTH, pitch);
        cairo_fill(pen);
        set_colour(pen, class_colour(panel->series[index].colour));
        cairo_rectangle(pen, x + 4, y + 0.3 * pitch, 14, 0.4 * pitch);
        cairo_fill(pen);
        set_colour(pen, class_colour(0));
        plot_text(pen, panel->series[index].name, x + 24, y + 0.75 * pitch,
                  fmin(TEXT_SIZE - 1, pitch), 0, KEY_WIDTH - 28);
    }
}
