/* Small jobs on generated data that, between them, run every kernel. */
#ifndef BG_WORKLOADS_SELFTEST_JOBS_H
#define BG_WORKLOADS_SELFTEST_JOBS_H

#include "library/core/error.h"

#include <stdbool.h>

enum { WORKLOAD_POINTS = 6000, WORKLOAD_LEAST_POINTS = 60, FLOAT_ROWS_PER_POINT = 12 };

/* One run. Its inputs are there for the caller, too. */
typedef struct workbench {
    bg_context *context;
    bg_points cloud; /* clustered, in 3 dimensions, and with duplicates */
    bg_values values;
    double places[WORKLOAD_POINTS][3], attributes[WORKLOAD_POINTS];
    float floats[3 * FLOAT_ROWS_PER_POINT * WORKLOAD_POINTS]; /* for a job to fill */

    uint64_t digest;                 /* of the results that must be equal */
    double rounded[WORKLOAD_POINTS]; /* those that must be close */
    uint64_t rows[WORKLOAD_POINTS];
    double numbers[WORKLOAD_POINTS];
} workbench;

typedef struct workload {
    const char *name;
    bg_status (*run)(workbench *bench, bg_error *error);
} workload;

/* They end with an all-zero one. */
extern const workload workloads[];

/* Runs one on `count` points, from the least to the most above. */
bg_status workload_run(const workload *chosen, bg_context *context, uint64_t count,
                       workbench *bench, bg_error *error);

bool workbenches_agree(const workbench *a, const workbench *b);

#endif
