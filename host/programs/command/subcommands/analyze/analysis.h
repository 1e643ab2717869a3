/* What bluegrain analyze finds, and its three ways of telling it. */
#ifndef BG_COMMAND_ANALYZE_ANALYSIS_H
#define BG_COMMAND_ANALYZE_ANALYSIS_H

#include "programs/command/shared/input/dataset.h"

enum { MAX_SAMPLE_SETS = 1 + BG_MAX_CLASSES, MAX_ANALYSIS_LINES = 3 * MAX_SAMPLE_SETS + 6 };

/* The union or one class. The figures are means over the files, but for the least distance. */
typedef struct sample_set {
    const char *name;
    bg_points *points; /* of each file; none in one that lacks the class */
    bg_points data;    /* the rows of --of that it stands for, */
    bg_values values;  /* and their values */
    uint32_t files;    /* that have two or more of its points */
    double count;
    bg_spacing spacing;
    bg_coverage coverage;
    double value_error;

    double *power;
    uint32_t spectra; /* that `power` is the mean of */
    bg_ring *rings;
    uint32_t ring_count;
} sample_set;

typedef struct analysis {
    dataset data, *files;
    size_t file_count;
    bg_values values;
    bg_box box, window; /* the spectrum's */
    bool is_cropped;
    uint32_t side;
    sample_set sets[MAX_SAMPLE_SETS];
    uint32_t set_count;
} analysis;

/* A session_method. */
bg_status analysis_measure(session *run, bg_context *context, void *state, result *out,
                           bg_error *error);

/* The figures as lines of cells apart by tabs, which end with NULL. The session owns them. */
bg_status analysis_lines(session *run, const analysis *self, const char **lines, bg_error *error);

void analysis_report(const analysis *self, json *out);
bg_status analysis_plot(session *run, const analysis *self, const char *const *lines,
                        bg_error *error);

#endif
