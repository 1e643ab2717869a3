/* An analysis as text and as JSON. */
#include "programs/command/subcommands/analyze/analysis.h"

typedef struct figure {
    char text[16];
} figure;

static figure show(double value) {
    figure shown = {"-"};
    if (!isnan(value))
        snprintf(shown.text, sizeof shown.text, "%.4g", value);
    return shown;
}

bg_status analysis_lines(session *run, const analysis *self, const char **lines, bg_error *error) {
    const sample_set *end = self->sets + self->set_count;
    size_t count = 0;
    lines[count++] = "\tsamples\tleast gap\tmean gap\trho";
    for (const sample_set *set = self->sets; set < end; set++)
        lines[count++] =
            table_print(&run->memory, "%s\t%.0f\t%s\t%s\t%s", set->name, set->count,
                        show(set->spacing.least).text, show(set->spacing.mean_nearest).text,
                        show(set->spacing.rho).text);
    if (self->data.table) {
        lines[count++] = "";
        lines[count++] = "\tcover radius\tdensity error\tvalue error";
    }
    for (const sample_set *set = self->sets; self->data.table && set < end; set++)
        lines[count++] =
            table_print(&run->memory, "%s\t%s\t%s\t%s", set->name, show(set->coverage.radius).text,
                        show(set->coverage.density_error).text, show(set->value_error).text);
    if (self->data.table) {
        lines[count++] = "";
        lines[count++] = "\touter 1%\touter 10%";
    }
    for (const sample_set *set = self->sets; self->data.table && set < end; set++)
        lines[count++] = table_print(&run->memory, "%s\t%s\t%s", set->name,
                                     show(set->coverage.outer_hundredth).text,
                                     show(set->coverage.outer_tenth).text);
    lines[count] = NULL;
    while (count--)
        if (!lines[count])
            return BG_OUT_OF_MEMORY(error);
    return BG_OK;
}

static void report_set(const analysis *self, const sample_set *set, json *out) {
    const size_t stride = sizeof(bg_ring) / sizeof(double);
    json_open(out, NULL, '{');
    json_text(out, "name", set->name);
    json_number(out, "samples", set->count);
    json_number(out, "least_distance", set->spacing.least);
    json_number(out, "mean_nearest_distance", set->spacing.mean_nearest);
    json_number(out, "rho", set->spacing.rho);
    if (self->data.table) {
        json_number(out, "covering_radius", set->coverage.radius);
        json_number(out, "density_error", set->coverage.density_error);
        json_number(out, "outer_hundredth", set->coverage.outer_hundredth);
        json_number(out, "outer_tenth", set->coverage.outer_tenth);
    }
    if (self->values.dimensions)
        json_number(out, "value_error", set->value_error);
    json_numbers(out, "frequencies", &set->rings->frequency, set->ring_count, stride);
    json_numbers(out, "radial_mean", &set->rings->mean, set->ring_count, stride);
    json_numbers(out, "anisotropy", &set->rings->anisotropy, set->ring_count, stride);
    json_number(out, "pair_reach", set->spacing.reach);
    json_numbers(out, "pairs", set->spacing.pairs, BG_PAIR_BINS, 1);
    json_numbers(out, "pair_correlation", set->spacing.correlation, BG_PAIR_BINS, 1);
    json_close(out, '}');
}

void analysis_report(const analysis *self, json *out) {
    json_integer(out, "files", self->file_count);
    json_integer(out, "spectrum_size", self->side);
    json_numbers(out, "spectrum_low", self->window.low, self->window.dimensions, 1);
    json_numbers(out, "spectrum_high", self->window.high, self->window.dimensions, 1);
    json_open(out, "sets", '[');
    for (uint32_t index = 0; index < self->set_count; index++)
        report_set(self, self->sets + index, out);
    json_close(out, ']');
}
