/* An analysis as one sheet: the points, the spectrum, three curves and the figures. */
#include "programs/command/shared/output/subset_plot.h"
#include "programs/command/subcommands/analyze/analysis.h"

enum { POINTS, SPECTRUM, FIGURES, RADIAL_MEAN, ANISOTROPY, PAIRS, PANELS };

typedef struct sheet {
    plot_panel panels[PANELS];
    plot_series series[PANELS][MAX_SAMPLE_SETS];
    double distances[MAX_SAMPLE_SETS][BG_PAIR_BINS];
} sheet;

/* Of the first file, and inside the spectrum's window. With classes, the union is not drawn again.
 */
static bg_status add_points(session *run, const analysis *self, sheet *out, bg_error *error) {
    uint32_t first = self->set_count > 1, dimensions = self->box.dimensions;
    for (uint32_t index = first; index < self->set_count; index++) {
        const bg_points *points = self->sets[index].points;
        uint64_t most = points->count < MOST_PLOTTED_DOTS ? points->count : MOST_PLOTTED_DOTS;
        double *places = session_allocate(run, most + 1, 2 * sizeof *places, error),
               point[BG_MAX_DIMENSIONS] = {0};
        if (!places)
            return BG_ERROR_MEMORY;
        plot_series *series = out->series[POINTS] + index - first;
        *series = (plot_series){first ? self->sets[index].name : NULL, places, places + 1, 2,
                                .colour = index};
        for (uint64_t row = 0; row < points->count && series->count < most; row++) {
            bool is_inside = bg_point_read(points, row, point);
            for (uint32_t axis = 0; axis < dimensions; axis++)
                is_inside &=
                    point[axis] >= self->window.low[axis] && point[axis] <= self->window.high[axis];
            places[2 * series->count] = point[0];
            places[2 * series->count + 1] = dimensions > 1 ? point[1] : (double)row;
            series->count += is_inside;
        }
    }
    bool on_globe = run->asked->sphere;
    out->panels[POINTS] =
        (plot_panel){PLOT_DOTS,
                     self->is_cropped ? "Samples in the middle window" : "Samples",
                     {on_globe ? "x (m)" : dataset_axis_name(self->files, 0),
                      dimensions == 1 ? "order"
                      : on_globe      ? "y (m)"
                                      : dataset_axis_name(self->files, 1)},
                     .series = out->series[POINTS],
                     .series_count = self->set_count - first};
    return BG_OK;
}

static void add_spectrum(const analysis *self, sheet *out) {
    plot_panel *panel = out->panels + SPECTRUM;
    *panel = (plot_panel){PLOT_IMAGE,
                          "Power spectrum (black 0, grey 1 as for random points, white 2)",
                          {"frequency along the first axis", "frequency along the second"},
                          .pixels = self->sets->power,
                          .shape = {self->side, self->side},
                          .white = 2};
    for (uint32_t axis = 0; axis < 2; axis++) {
        double side = self->window.high[axis] - self->window.low[axis];
        panel->low[axis] = side > 0 ? (-0.5 * self->side - 0.5) / side : -1;
        panel->high[axis] = side > 0 ? (0.5 * self->side - 0.5) / side : 1;
    }
}

static void add_curves(const analysis *self, sheet *out) {
    double highest = 2;
    for (uint32_t index = 0; index < self->set_count; index++) {
        const sample_set *set = self->sets + index;
        plot_series rings = {set->name,         &set->rings->frequency,
                             &set->rings->mean, sizeof(bg_ring) / sizeof(double),
                             set->ring_count,   .colour = index};
        out->series[RADIAL_MEAN][index] = out->series[ANISOTROPY][index] = rings;
        out->series[ANISOTROPY][index].y = &set->rings->anisotropy;
        for (int bin = 0; bin < BG_PAIR_BINS; bin++)
            out->distances[index][bin] = (bin + 0.5) * set->spacing.reach / BG_PAIR_BINS;
        out->series[PAIRS][index] =
            (plot_series){set->name, out->distances[index], set->spacing.correlation,
                          1,         BG_PAIR_BINS,          .colour = index};
        for (uint32_t ring = set->ring_count / 4; ring < set->ring_count; ring++)
            highest = fmax(highest, set->rings[ring].mean);
    }
    const char *frequency = "frequency, in cycles a unit of length";
    double floor = -10 * log10(fmax(self->sets->spectra, 1));
    out->panels[RADIAL_MEAN] = (plot_panel){
        PLOT_CURVES, "Radial mean", {frequency, "power"}, .high = {0, 1.15 * highest}, .guide = 1};
    out->panels[ANISOTROPY] =
        (plot_panel){PLOT_CURVES,     "Anisotropy",    {frequency, "variance within a ring, in dB"},
                     {0, floor - 10}, {0, floor + 20}, .guide = floor};
    out->panels[PAIRS] = (plot_panel){PLOT_CURVES,
                                      "Pair distances",
                                      {"distance", "pairs, over those of random points"},
                                      .guide = 1};
    for (int index = RADIAL_MEAN; index <= PAIRS; index++) {
        out->panels[index].series = out->series[index];
        out->panels[index].series_count = self->set_count;
        out->panels[index].guide_name = "random points";
    }
}

bg_status analysis_plot(session *run, const analysis *self, const char *const *lines,
                        bg_error *error) {
    sheet *made = session_allocate(run, 1, sizeof *made, error);
    if (!made)
        return BG_ERROR_MEMORY;
    TRY(add_points(run, self, made, error));
    add_spectrum(self, made);
    add_curves(self, made);
    made->panels[FIGURES] = (plot_panel){PLOT_LINES, "Figures", .lines = lines};
    const char *title = self->file_count > 1
                            ? table_print(&run->memory, "%s and %zu more", self->files->table->path,
                                          self->file_count - 1)
                            : self->files->table->path;
    return write_plot(run, &(plot_sheet){title, made->panels, PANELS, .columns = 3}, error);
}
