#include "programs/command/subcommands/analyze/analysis.h"

#include "library/core/sort.h"

/* The local error is defined for rows of the data, so each sample counts as its nearest row. */
static bg_status measure_value_error(session *run, bg_context *context, const sample_set *set,
                                     const bg_points *samples, double *mean, bg_error *error) {
    int64_t *nearest = session_allocate(run, samples->count, sizeof *nearest, error);
    bg_keyed *order = session_allocate(run, samples->count, 2 * sizeof *order, error);
    double *errors = session_allocate(run, samples->count, sizeof *errors, error);
    if (!nearest || !order || !errors)
        return BG_ERROR_MEMORY;
    TRY(bg_nearest(context, &set->data, samples, 1, nearest, NULL, error));
    session_note_call(run, context);
    for (uint64_t index = 0; index < samples->count; index++)
        order[index] = (bg_keyed){(uint64_t)nearest[index], index};
    bg_sort_keyed(order, order + samples->count, samples->count);
    uint64_t *rows = (uint64_t *)nearest, count = 0;
    for (uint64_t index = 0; index < samples->count && order[index].key != UINT64_MAX; index++)
        if (!count || rows[count - 1] != order[index].key)
            rows[count++] = order[index].key;
    TRY(bg_local_error(context, &set->data, &set->values, &(bg_subset){rows, NULL, count}, errors,
                       error));
    session_note_call(run, context);
    *mean = 0;
    for (uint64_t index = 0; index < count; index++)
        *mean += errors[index] / (double)count;
    return BG_OK;
}

/* Makes `mean` that of `count` values, the last of which is `value`. */
static void average_in(double *mean, double value, uint32_t count) {
    *mean = count == 1 ? value : *mean + (value - *mean) / count;
}

static bg_status add_figures(session *run, bg_context *context, const analysis *self,
                             const bg_points *points, sample_set *set, bg_error *error) {
    bg_spacing spacing = {.size = sizeof spacing, .reach = set->spacing.reach};
    bg_coverage coverage = {sizeof coverage, NAN, NAN, NAN, NAN};
    double value_error = NAN;
    TRY(bg_measure_spacing(context, points, &self->box, &spacing, error));
    session_note_call(run, context);
    if (spacing.count < 2) {
        set->count = set->files ? set->count : fmax(set->count, (double)spacing.count);
        return BG_OK;
    }
    if (self->data.table) {
        TRY(bg_measure_coverage(context, &set->data, points, &coverage, error));
        session_note_call(run, context);
    }
    if (self->values.dimensions)
        TRY(measure_value_error(run, context, set, points, &value_error, error));
    uint32_t files = ++set->files;
    set->spacing.reach = spacing.reach;
    set->spacing.least = fmin(set->spacing.least, spacing.least);
    average_in(&set->count, (double)spacing.count, files);
    average_in(&set->spacing.mean_nearest, spacing.mean_nearest, files);
    average_in(&set->spacing.rho, spacing.rho, files);
    average_in(&set->coverage.radius, coverage.radius, files);
    average_in(&set->coverage.density_error, coverage.density_error, files);
    average_in(&set->coverage.outer_hundredth, coverage.outer_hundredth, files);
    average_in(&set->coverage.outer_tenth, coverage.outer_tenth, files);
    average_in(&set->value_error, value_error, files);
    for (int bin = 0; bin < BG_PAIR_BINS; bin++) {
        average_in(set->spacing.pairs + bin, spacing.pairs[bin], files);
        average_in(set->spacing.correlation + bin, spacing.correlation[bin], files);
    }
    return BG_OK;
}

static bg_status add_spectrum(session *run, bg_context *context, const analysis *self,
                              const bg_points *points, double *power, sample_set *set,
                              bg_error *error) {
    size_t side = self->side;
    TRY(bg_power_spectrum(context, points, &self->window, self->side, power, error));
    session_note_call(run, context);
    if (power[side / 2 * side + side / 2] == 0)
        return BG_OK;
    set->spectra++;
    for (size_t index = 0; index < side * side; index++)
        average_in(set->power + index, power[index], set->spectra);
    return BG_OK;
}

bg_status analysis_measure(session *run, bg_context *context, void *state, result *out,
                           bg_error *error) {
    analysis *self = state;
    size_t size = (size_t)self->side * self->side;
    double *spectra = session_allocate(run, self->set_count + 1, size * sizeof *spectra, error);
    bg_ring *rings = session_allocate(run, self->set_count, self->side / 2 * sizeof *rings, error);
    if (!spectra || !rings)
        return BG_ERROR_MEMORY;
    memset(spectra, 0, self->set_count * size * sizeof *spectra);
    for (size_t index = 0; index < self->set_count; index++) {
        sample_set *set = self->sets + index;
        *set = (sample_set){set->name,
                            set->points,
                            set->data,
                            set->values,
                            .spacing = {.least = NAN, .mean_nearest = NAN, .rho = NAN},
                            .coverage = {0, NAN, NAN, NAN, NAN},
                            .value_error = NAN,
                            .power = spectra + index * size,
                            .rings = rings + index * (self->side / 2)};
        for (size_t file = 0; file < self->file_count; file++) {
            TRY(add_figures(run, context, self, set->points + file, set, error));
            if (self->side)
                TRY(add_spectrum(run, context, self, set->points + file,
                                 spectra + self->set_count * size, set, error));
        }
        if (self->side)
            TRY(bg_spectrum_rings(set->power, &self->window, self->side, set->rings,
                                  &set->ring_count, error));
    }
    result_add_close(out, "spectra", spectra, self->set_count * size, 1e-3);
    return BG_OK;
}
