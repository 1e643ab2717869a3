/* Drawing a panel's values, and the keys to their colours. */
#ifndef BG_FORMATS_PLOT_MARKS_H
#define BG_FORMATS_PLOT_MARKS_H

#include "formats/plot/frame.h"

enum { KEY_WIDTH = 125 };

/* Those of any panel but one of text. */
void plot_draw_values(cairo_t *pen, const frame *area, const plot_panel *panel);

/* The colour bar, to the right of the area; and the legend, there or inside it. */
void plot_draw_keys(cairo_t *pen, const frame *area, const plot_panel *panel, bool is_beside);

#endif
