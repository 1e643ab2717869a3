/* --plot for the commands that sample: a quick look at the result. */
#ifndef BG_COMMAND_OUTPUT_SUBSET_PLOT_H
#define BG_COMMAND_OUTPUT_SUBSET_PLOT_H

#include "formats/plot/plot.h"
#include "programs/command/shared/output/subset.h"

enum { MOST_PLOTTED_DOTS = 50000 };

/* The chosen rows, beside as many random ones. The first rank writes it. */
bg_status subset_plot_rows(session *run, const dataset *from, const subset *chosen,
                           bg_error *error);

/* The rows of a table whose first columns are coordinates in float64. */
bg_status subset_plot_table(session *run, const table *made, uint32_t dimensions,
                            const subset *chosen, bg_error *error);

/* Writes the sheet to --plot. */
bg_status write_plot(session *run, const plot_sheet *sheet, bg_error *error);

#endif
