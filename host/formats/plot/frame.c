#include "formats/plot/frame.h"

#include "formats/values/utf8.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { TICK_LENGTH = 4, MOST_TEXT_BYTES = 400, MOST_TICKS = 24 };
static const double THINNEST = 1.0 / 8;

/* cairo gives up for good on a string that is not proper UTF-8. */
static void copy_printable(const char *text, char out[MOST_TEXT_BYTES]) {
    size_t used = 0;
    for (size_t left = strlen(text); left && used + 5 < MOST_TEXT_BYTES;) {
        uint32_t character = 0;
        size_t length = utf8_decode((const unsigned char *)text, left, &character);
        bool is_printable =
            length && character >= ' ' && (character < 0xD800 || character > 0xDFFF) &&
            (character < 0xFDD0 || character > 0xFDEF) && (character & 0xFFFE) != 0xFFFE;
        used += utf8_encode(is_printable ? character : '?', (unsigned char *)out + used);
        text += length ? length : 1;
        left -= length ? length : 1;
    }
    out[used] = 0;
}

double plot_text(cairo_t *pen, const char *text, double x, double y, double size, double anchor,
                 double room) {
    char printable[MOST_TEXT_BYTES];
    cairo_text_extents_t extents;
    copy_printable(text ? text : "", printable);
    cairo_set_font_size(pen, size);
    cairo_text_extents(pen, printable, &extents);
    if (extents.x_advance > room)
        cairo_set_font_size(pen, size * room / extents.x_advance);
    double width = fmin(extents.x_advance, room);
    cairo_move_to(pen, x - anchor * width, y);
    cairo_show_text(pen, printable);
    cairo_new_path(pen);
    return width;
}

static void fit_axis(const plot_panel *panel, int axis, frame *area) {
    double low = INFINITY, high = -INFINITY;
    for (const plot_series *series = panel->series; series < panel->series + panel->series_count;
         series++) {
        for (uint64_t index = 0; index < series->count; index++) {
            double value = (axis ? series->y : series->x)[index * series->stride];
            low = isfinite(value) ? fmin(low, value) : low;
            high = isfinite(value) ? fmax(high, value) : high;
        }
    }
    if (axis && panel->guide_name) {
        low = fmin(low, panel->guide);
        high = fmax(high, panel->guide);
    }
    if (!(low <= high))
        low = high = 0;
    double margin = high > low ? 0.03 * high - 0.03 * low : fmax(1, 1e-9 * fabs(low));
    area->low[axis] = low - margin;
    area->high[axis] = high + margin;
}

frame plot_fit_frame(const plot_panel *panel, plot_room room, bool keeps_shape) {
    frame area = {AREA_LEFT,
                  PANEL_TOP,
                  room.width,
                  room.height,
                  {panel->low[0], panel->low[1]},
                  {panel->high[0], panel->high[1]}};
    for (int axis = 0; axis < 2; axis++)
        if (area.low[axis] == area.high[axis])
            fit_axis(panel, axis, &area);
    double aspect = fabs((area.high[1] - area.low[1]) / (area.high[0] - area.low[0]));
    if (keeps_shape && !isnan(aspect)) {
        aspect = fmin(fmax(aspect, THINNEST), 1 / THINNEST);
        area.width = fmin(room.height / aspect, room.width);
        area.height = fmin(room.width * aspect, room.height);
    }
    area.left += (room.width - area.width) / 2;
    return area;
}

/* 1, 2 or 5 times a power of ten. */
static double round_step(double least) {
    double power = pow(10, floor(log10(least)));
    return power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
}

/* A short axis has its ticks closer, since it takes two to show a scale. */
static double choose_step(double low, double high, double share) {
    double step = round_step((high - low) * share);
    while (isnormal(step) && (ceil(low / step) + 1) * step > high)
        step = round_step(0.3 * step);
    return step;
}

void plot_draw_ticks(cairo_t *pen, const frame *area, int axis, bool on_right) {
    double low = fmin(area->low[axis], area->high[axis]),
           high = fmax(area->low[axis], area->high[axis]);
    double step = choose_step(low, high, axis ? 45 / area->height : 70 / area->width),
           largest = fmax(-low, high);
    int outwards = on_right ? 1 : -1;
    if (!isnormal(step))
        return;
    int digits = (int)fmin(
        fmax(floor(log10(largest)) + 1 - fmin(floor(log10(step)), largest < 1e8 ? 0 : INFINITY), 1),
        15);
    for (int tick = 0; tick < MOST_TICKS && (ceil(low / step) + tick) * step <= high; tick++) {
        char text[32];
        double value = (ceil(low / step) + tick) * step + 0.0;
        double x = axis ? area->left + on_right * area->width : plot_x(area, value),
               y = axis ? plot_y(area, value) : area->top + area->height;
        snprintf(text, sizeof text, "%.*g", digits, value);
        cairo_move_to(pen, x, y);
        cairo_rel_line_to(pen, axis * outwards * TICK_LENGTH, axis ? 0 : TICK_LENGTH);
        cairo_stroke(pen);
        plot_text(pen, text, x + axis * outwards * 7, y + (axis ? 4 : 17), TEXT_SIZE - 1,
                  axis ? !on_right : 0.5, 62);
    }
}

void plot_draw_axes(cairo_t *pen, const frame *area, const plot_panel *panel) {
    cairo_set_source_rgb(pen, 0.15, 0.15, 0.15);
    cairo_set_line_width(pen, 0.8);
    cairo_rectangle(pen, area->left, area->top, area->width, area->height);
    cairo_stroke(pen);
    plot_draw_ticks(pen, area, 0, false);
    plot_draw_ticks(pen, area, 1, false);
    plot_text(pen, panel->labels[0], area->left + area->width / 2, area->top + area->height + 36,
              TEXT_SIZE, 0.5, AREA_SIDE);
    cairo_save(pen);
    cairo_translate(pen, area->left - 73, area->top + area->height / 2);
    cairo_rotate(pen, -M_PI / 2);
    plot_text(pen, panel->labels[1], 0, 0, TEXT_SIZE, 0.5, AREA_SIDE);
    cairo_restore(pen);
}
