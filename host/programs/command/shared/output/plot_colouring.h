/* --colour-by: classes for a column of few values or of text, and else a scale. */
#ifndef BG_COMMAND_OUTPUT_PLOT_COLOURING_H
#define BG_COMMAND_OUTPUT_PLOT_COLOURING_H

#include "formats/plot/panel.h"
#include "programs/command/shared/input/dataset.h"

enum { MOST_COLOUR_CLASSES = BG_MAX_CLASSES };

typedef struct colouring {
    double *values; /* for each row: its class, or its value on the scale; NULL if all are black */
    uint32_t class_count;
    const char *names[MOST_COLOUR_CLASSES];
    plot_scale scale;
} colouring;

/* For the listed rows of a table, by the column `name`. The first rank gets the result, which the
 * session owns. */
bg_status colouring_read(session *run, const input_files *from, const char *name, row_set rows,
                         colouring *out, bg_error *error);

#endif
