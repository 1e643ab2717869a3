#include "support/contexts.h"

#include <stdio.h>
#include <stdlib.h>

static void choose_device(char *selector, size_t size) {
    const char *platform = getenv("BLUEGRAIN_TEST_PLATFORM");
    snprintf(selector, size, "opencl");
    if (!platform)
        return;
    uint32_t count = 0;
    ASSERT_SUCCEEDS(bg_device_count(&count, &error));
    for (uint32_t index = 0; index < count; index++) {
        bg_device_info info = {.size = sizeof info};
        ASSERT_SUCCEEDS(bg_device_describe(index, &info, &error));
        snprintf(selector, size, "opencl:%u", index);
        if (strstr(info.platform, platform))
            return;
    }
    ck_abort_msg("the OpenCL platform %s has no device", platform);
}

bg_context *open_context(back_end which, uint64_t memory) {
    char device[24] = "cpu";
    if (which != IN_C && has_opencl())
        choose_device(device, sizeof device);
    bg_context_options options = {.size = sizeof options,
                                  .device = device,
                                  .memory = memory,
                                  .shape = which == CPU_SHAPE ? BG_SHAPE_CPU : BG_SHAPE_GPU,
                                  .work_group_size = which == GROUPS_OF_ONE ? 1
                                                     : small_jobs()         ? 8
                                                                            : 0};
    bg_context *context = NULL;
    ASSERT_SUCCEEDS(bg_context_create(&options, &context, &error));
    return context;
}

bg_context *context_for(back_end which) {
    static bg_context *contexts[BACK_ENDS];
    contexts[which] = contexts[which] ? contexts[which] : open_context(which, 0);
    return contexts[which];
}

static bool platform_is(const char *name) {
    const char *platform = getenv("BLUEGRAIN_TEST_PLATFORM");
    return platform && strcmp(platform, name) == 0;
}

bool has_opencl(void) {
    return !platform_is("none");
}

bool on_rusticl(void) {
    return platform_is("rusticl");
}

/* On Rusticl the library always takes the GPU shape. */
void add_device_test(TCase *tests, const TTest *test) {
    if (!has_opencl())
        return;
    tcase_add_loop_test(tests, test, on_rusticl() ? GPU_SHAPED : CPU_SHAPE,
                        small_jobs() ? GROUPS_OF_ONE : BACK_ENDS);
}

bool small_jobs(void) {
    return getenv("BLUEGRAIN_TEST_SMALL") != NULL;
}

uint64_t *sample_with(back_end which, const bg_points *cloud, const bg_sample_options *options,
                      double *weights) {
    uint64_t *rows = keep(options->count, sizeof *rows);
    ASSERT_SUCCEEDS(bg_sample(context_for(which), cloud, options, rows, weights, &error));
    assert_distinct_rows(rows, options->count, cloud->count);
    return rows;
}

int64_t *tracks_with(back_end which, const bg_tracks *tracks, const bg_tracks_options *options) {
    int64_t *segments = keep(tracks->points.count, sizeof *segments);
    ASSERT_SUCCEEDS(bg_sample_tracks(context_for(which), tracks, options, segments, &error));
    return segments;
}

const bg_poisson_result *disks_with(back_end which, const bg_box *box, const bg_mesh *mesh,
                                    const bg_poisson_options *options) {
    bg_context *context = context_for(which);
    bg_poisson_result **result = keep(1, sizeof(bg_poisson_result *));
    ASSERT_SUCCEEDS(box ? bg_poisson_box(context, box, options, result, &error)
                    : mesh->triangle_count
                        ? bg_poisson_mesh(context, mesh, options, result, &error)
                        : bg_poisson_cloud(context, &mesh->vertices, options, result, &error));
    return *result;
}

uint64_t *sample_rows(back_end which, const bg_points *cloud, uint64_t count, uint64_t seed) {
    bg_sample_options options = {.size = sizeof options, .count = count, .seed = seed};
    return sample_with(which, cloud, &options, NULL);
}

const bg_farthest_result *hold_farthest(bg_farthest_result *result) {
    *(bg_farthest_result **)keep(1, sizeof(bg_farthest_result *)) = result;
    assert_distinct_rows(result->indices, result->count, result->element_count);
    return result;
}

const bg_farthest_result *farthest_with(back_end which, const bg_points *cloud,
                                        bg_farthest_options options) {
    bg_farthest_result *result = NULL;
    options.size = sizeof options;
    ASSERT_SUCCEEDS(bg_farthest_cloud(context_for(which), cloud, &options, &result, &error));
    return hold_farthest(result);
}

void assert_batch_is_like_its_clouds(back_end which, const bg_batch *batch, uint64_t seed) {
    uint64_t total = 0;
    for (uint64_t cloud = 0; cloud < batch->cloud_count; cloud++)
        total += batch->counts[cloud];
    uint64_t *rows = keep(total, sizeof *rows);
    double *distances = keep(total, sizeof *distances);
    bg_farthest_options options = {.size = sizeof options, .seed = seed};
    ASSERT_SUCCEEDS(
        bg_farthest_batch(context_for(which), batch, &options, rows, distances, &error));
    for (uint64_t cloud = 0; cloud < batch->cloud_count; cloud++) {
        options.count = batch->counts[cloud];
        options.keep = batch->starts ? batch->starts + cloud : NULL;
        options.keep_count = batch->starts != NULL;
        const bg_farthest_result *alone = farthest_with(IN_C, batch->clouds + cloud, options);
        assert_same_rows(rows, alone->indices, options.count);
        ck_assert_mem_eq(distances, alone->distances, options.count * sizeof *distances);
        rows += options.count;
        distances += options.count;
    }
}

int32_t *parts_with(back_end which, const bg_points *cloud, uint32_t parts, uint64_t seed) {
    int32_t *labels = keep(cloud->count, sizeof *labels);
    bg_split_options options = {.size = sizeof options, .seed = seed, .parts = parts};
    ASSERT_SUCCEEDS(bg_split(context_for(which), cloud, &options, labels, &error));
    return labels;
}
