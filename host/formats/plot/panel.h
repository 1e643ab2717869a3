/* What a panel of a plot shows. */
#ifndef BG_FORMATS_PLOT_PANEL_H
#define BG_FORMATS_PLOT_PANEL_H

#include <stddef.h>
#include <stdint.h>

typedef enum plot_kind { PLOT_DOTS, PLOT_CURVES, PLOT_IMAGE, PLOT_LINES } plot_kind;

/* Values that are not finite are left out. */
typedef struct plot_series {
    const char *name; /* for the legend; may be NULL */
    const double *x, *y;
    size_t stride; /* in values */
    uint64_t count;
    uint32_t colour;      /* 0 is black */
    const double *shades; /* if set: a value for each, on the panel's scale */
} plot_series;

/* Values from `low` to `high` as colours, with a bar beside the panel. There is none without a
 * name. */
typedef struct plot_scale {
    const char *name;
    double low, high;
} plot_scale;

typedef struct plot_panel {
    plot_kind kind;
    const char *title, *labels[2];
    double low[2], high[2]; /* left and bottom; right and top. Fitted to the series where equal */

    const plot_series *series;
    uint32_t series_count;
    const char *guide_name; /* of a dashed level line; NULL for none */
    double guide;

    const double *pixels; /* indexed [x][y]; without a scale, from 0 for black to `white` */
    uint32_t shape[2];
    double white;
    plot_scale scale;

    const char *const *lines; /* of text, with cells apart by tabs; they end with NULL */
} plot_panel;

#endif
