/* How a plot looks at points: along which axes, and through what slab. */
#ifndef BG_COMMAND_OUTPUT_PLOT_VIEW_H
#define BG_COMMAND_OUTPUT_PLOT_VIEW_H

#include "programs/command/shared/input/dataset.h"

extern const option plot_options[];

typedef struct view {
    uint32_t axes[2];
    const char *names[2];
    bool on_globe; /* the points are places on it, which show as longitude and latitude */
    bool by_order; /* there is one axis, and the second side is the samples' order */
    double low[2], high[2];
    double periods[2]; /* of the sides along which places wrap; 0 for others */
    double west;       /* the least longitude that is shown */

    const char *slab; /* in words; NULL if all is shown */
    uint32_t slab_axis;
    double slab_low, slab_high;
} view;

/* For `samples` among points within these bounds, whose axes have these names. `ranges` are those
 * that the points were normalized by, or NULL. */
bg_status view_open(session *run, uint32_t dimensions, const char *const *names,
                    const bg_survey *bounds, const bg_box *ranges, uint64_t samples, view *out,
                    bg_error *error);

bool view_shows(const view *self, const bg_points *points, uint64_t row);
void view_place(const view *self, const bg_points *points, uint64_t row, double *place);

#endif
