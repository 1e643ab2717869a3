/* The jobs that bluegrain bench times, on generated float32 data in 3 dimensions. */
#ifndef BG_WORKLOADS_BENCH_JOBS_H
#define BG_WORKLOADS_BENCH_JOBS_H

#include "library/core/error.h"

typedef struct bench_data {
    char size[64]; /* for people */
    bg_points points;
    uint64_t clouds; /* each of that many points */
    uint64_t samples;
    uint32_t *triangles;
    uint64_t triangle_count;
    uint64_t *rows;
    double seconds;  /* of the last call */
    uint64_t digest; /* of its result */
} bench_data;

typedef struct bench_job {
    const char *name;
    bg_status (*prepare)(bench_data *data, double scale, bg_error *error);
    bg_status (*run)(bench_data *data, bg_context *context, bg_error *error);
} bench_job;

enum { BENCH_JOBS = 4 };
extern const bench_job bench_jobs[BENCH_JOBS];

void bench_data_free(bench_data *data);

#endif
