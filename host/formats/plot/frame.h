/* Text, and the axes of a panel. Lengths are in points of the sheet. */
#ifndef BG_FORMATS_PLOT_FRAME_H
#define BG_FORMATS_PLOT_FRAME_H

#include "formats/plot/panel.h"

#include <cairo.h>
#include <stdbool.h>

enum { AREA_LEFT = 90, AREA_SIDE = 400, PANEL_TOP = 36, TEXT_SIZE = 12 };

/* What a panel has for its values, without the margins. */
typedef struct plot_room {
    double width, height;
} plot_room;

/* Where a panel's values are drawn. */
typedef struct frame {
    double left, top, width, height;
    double low[2], high[2];
} frame;

/* `anchor` is the share of the text that lies left of x. Returns its width, which is at most
 * `room`. */
double plot_text(cairo_t *pen, const char *text, double x, double y, double size, double anchor,
                 double room);

/* With `keeps_shape` both axes have the same scale, unless the values' extent is very thin. */
frame plot_fit_frame(const plot_panel *panel, plot_room room, bool keeps_shape);
void plot_draw_axes(cairo_t *pen, const frame *area, const plot_panel *panel);

/* Marks round values along the bottom (axis 0) or the left side (1), or else the right side. */
void plot_draw_ticks(cairo_t *pen, const frame *area, int axis, bool on_right);

static inline double plot_x(const frame *area, double x) {
    return area->left + area->width * ((x - area->low[0]) / (area->high[0] - area->low[0]));
}

static inline double plot_y(const frame *area, double y) {
    return area->top + area->height * ((area->high[1] - y) / (area->high[1] - area->low[1]));
}

#endif
