#include "programs/workloads/bench_jobs.h"

#include "kernels/core/random.h"
#include "library/system/clock.h"
#include "library/system/memory.h"
#include "programs/workloads/digest.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { BATCH_CLOUDS = 32, BATCH_POINTS = 16384, BATCH_SAMPLES = 1024, TORUS_SIDE = 200 };

void bench_data_free(bench_data *data) {
    bg_free((void *)data->points.data);
    bg_free(data->triangles);
    bg_free(data->rows);
    *data = (bench_data){0};
}

static uint64_t scaled(double count, double scale) {
    return (uint64_t)fmax(round(count * scale), 1);
}

static bg_status make_clouds(bench_data *data, uint64_t clouds, uint64_t points, uint64_t samples,
                             bg_error *error) {
    float *values = bg_allocate(clouds * points, 3 * sizeof *values);
    *data = (bench_data){.points = {values, BG_F32, points, 3, 0, 0},
                         .clouds = clouds,
                         .samples = samples,
                         .rows = bg_allocate(clouds * samples, sizeof *data->rows)};
    if (!values || !data->rows)
        return BG_OUT_OF_MEMORY(error);
    for (uint64_t index = 0; index < 3 * clouds * points; index++)
        values[index] = (float)(random64(0, index) >> 40) * 0x1p-24F;
    int length = clouds > 1 ? snprintf(data->size, sizeof data->size, "%" PRIu64 " x ", clouds) : 0;
    snprintf(data->size + length, sizeof data->size - (size_t)length, "%" PRIu64 " to %" PRIu64,
             points, samples);
    return BG_OK;
}

static bg_status prepare_sample(bench_data *data, double scale, bg_error *error) {
    return make_clouds(data, 1, scaled(1e7, scale), scaled(1e5, scale), error);
}

static bg_status prepare_farthest(bench_data *data, double scale, bg_error *error) {
    return make_clouds(data, 1, scaled(1e6, scale), scaled(1e5, scale), error);
}

static bg_status prepare_batch(bench_data *data, double scale, bg_error *error) {
    return make_clouds(data, scaled(BATCH_CLOUDS, scale), BATCH_POINTS,
                       scaled(BATCH_SAMPLES, fmin(scale, 1)), error);
}

static bg_status prepare_torus(bench_data *data, double scale, bg_error *error) {
    uint32_t side = 2 + (uint32_t)scaled(TORUS_SIDE, sqrt(scale));
    TRY(make_clouds(data, 1, (uint64_t)side * side, 0, error));
    data->samples = scaled(1e6, scale);
    data->triangle_count = 2 * data->points.count;
    data->triangles = bg_allocate(data->triangle_count, 3 * sizeof *data->triangles);
    if (!data->triangles)
        return BG_OUT_OF_MEMORY(error);
    for (uint32_t vertex = 0; vertex < data->points.count; vertex++) {
        uint32_t ring = vertex / side, step = vertex % side;
        double around = 2 * M_PI * ring / side, through = 2 * M_PI * step / side;
        double reach = 1 + 0.4 * cos(through);
        const float place[] = {(float)(reach * cos(around)), (float)(reach * sin(around)),
                               (float)(0.4 * sin(through))};
        uint32_t beside = ring * side + (step + 1) % side, ahead = (ring + 1) % side * side + step;
        uint32_t across = ahead - step + (step + 1) % side;
        const uint32_t corners[] = {vertex, ahead, beside, ahead, across, beside};
        memcpy((float *)data->points.data + 3 * (size_t)vertex, place, sizeof place);
        memcpy(data->triangles + 6 * (size_t)vertex, corners, sizeof corners);
    }
    snprintf(data->size, sizeof data->size, "%" PRIu64 " on a mesh", data->samples);
    return BG_OK;
}

static void finish(bench_data *data, double start, const void *words, uint64_t count) {
    data->seconds = bg_clock() - start;
    data->digest = digest_words(count, words, count);
}

static bg_status run_sample(bench_data *data, bg_context *context, bg_error *error) {
    bg_sample_options options = {.size = sizeof options, .count = data->samples};
    double start = bg_clock();
    TRY(bg_sample(context, &data->points, &options, data->rows, NULL, error));
    finish(data, start, data->rows, data->samples);
    return BG_OK;
}

static bg_status run_farthest(bench_data *data, bg_context *context, bg_error *error) {
    bg_farthest_options options = {.size = sizeof options, .count = data->samples};
    bg_farthest_result *made = NULL;
    double start = bg_clock();
    TRY(bg_farthest_cloud(context, &data->points, &options, &made, error));
    finish(data, start, made->indices, made->count);
    bg_farthest_free(made);
    return BG_OK;
}

static bg_status run_batch(bench_data *data, bg_context *context, bg_error *error) {
    bg_farthest_options options = {.size = sizeof options, .count = data->samples};
    bg_points *clouds = bg_allocate(data->clouds, sizeof *clouds);
    if (!clouds)
        return BG_OUT_OF_MEMORY(error);
    for (uint64_t cloud = 0; cloud < data->clouds; cloud++) {
        clouds[cloud] = data->points;
        clouds[cloud].data = (const float *)data->points.data + 3 * cloud * data->points.count;
    }
    double start = bg_clock();
    bg_status status = bg_farthest_batch(context, &(bg_batch){clouds, data->clouds, NULL, NULL},
                                         &options, data->rows, NULL, error);
    if (status == BG_OK)
        finish(data, start, data->rows, data->clouds * data->samples);
    bg_free(clouds);
    return status;
}

static bg_status run_poisson(bench_data *data, bg_context *context, bg_error *error) {
    bg_poisson_options options = {.size = sizeof options, .counts = &data->samples};
    bg_mesh mesh = {data->points, data->triangles, data->triangle_count};
    bg_poisson_result *made = NULL;
    double start = bg_clock();
    TRY(bg_poisson_mesh(context, &mesh, &options, &made, error));
    finish(data, start, made->points, made->count * made->dimensions);
    bg_poisson_free(made);
    return BG_OK;
}

const bench_job bench_jobs[BENCH_JOBS] = {{"sample", prepare_sample, run_sample},
                                          {"farthest", prepare_farthest, run_farthest},
                                          {"batch", prepare_batch, run_batch},
                                          {"poisson", prepare_torus, run_poisson}};
