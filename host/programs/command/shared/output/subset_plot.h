/* --plot for the commands that sample: a quick look at the result. */
#ifndef BG_COMMAND_OUTPUT_SUBSET_PLOT_H
#define BG_COMMAND_OUTPUT_SUBSET_PLOT_H

#include "formats/plot/plot.h"
#include "programs/command/shared/output/subset.h"

/* No panel shows more; samples are in progressive order, so the first ones stand for all. */
enum { MOST_PLOTTED_DOTS = 50000 };

/* The place among the chosen rows of the `index`-th that is shown. */
static inline uint64_t subset_plot_place(const subset *chosen, uint64_t index) {
    bool is_thinned = chosen->is_in_file_order && chosen->count > MOST_PLOTTED_DOTS;
    return is_thinned ? index * chosen->count / MOST_PLOTTED_DOTS : index;
}

/* Some usable rows of an input that may be a part of a larger one. */
typedef struct random_rows {
    uint64_t count, usable, before; /* to draw; in the whole; and ahead of the part */
    uint64_t *rows, first, end;     /* drawn: those of the part are from `first` up to `end` */
} random_rows;

/* The draw does not depend on how the whole is cut into parts. */
bg_status subset_plot_draw_rows(session *run, const dataset *from, random_rows *draw,
                                bg_error *error);

/* The chosen rows, beside as many random ones. */
bg_status subset_plot_rows(session *run, const dataset *from, const subset *chosen,
                           bg_error *error);

/* The rows of a table whose first columns are coordinates in float64. */
bg_status subset_plot_table(session *run, const table *made, uint32_t dimensions,
                            const subset *chosen, bg_error *error);

/* Writes the sheet to --plot. */
bg_status write_plot(session *run, const plot_sheet *sheet, bg_error *error);

#endif
