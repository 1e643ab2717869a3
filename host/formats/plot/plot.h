/* A sheet of titled panels, drawn by cairo as PNG or SVG. */
#ifndef BG_FORMATS_PLOT_PLOT_H
#define BG_FORMATS_PLOT_PLOT_H

#include "formats/plot/panel.h"
#include "library/core/error.h"

#include <stdbool.h>
#include <stdio.h>

typedef struct plot_sheet {
    const char *title;
    const plot_panel *panels;
    /* With no columns, the panels show one place: they take its shape, lie side by side or above
     * each other to suit it, and have their legends beside them. */
    uint32_t count, columns;
} plot_sheet;

/* The caller checks `stream` for errors. */
bg_status plot_write(FILE *stream, bool as_svg, const plot_sheet *sheet, bg_error *error);

#endif
