#include "programs/synthetic/clouds.h"

#include "kernels/core/random.h"
#include "library/core/parallel.h"
#include "programs/synthetic/pathlines.h"

#include <math.h>

const char *const synthetic_kinds[] = {"uniform", "clusters", "terrain", "pathlines", NULL};

enum { CLUSTER_COUNT = 200, ROW_BLOCK = 1 << 16 };
static const double BACKGROUND_SHARE = 0.2;

/* The random numbers of one row, or of one cluster. */
typedef struct draws {
    u64 stream, used;
} draws;

static double draw_uniform(draws *from) {
    return ((double)(random64(from->stream, from->used++) >> 12) + 0.5) * 0x1p-52;
}

static double draw_normal(draws *from) {
    double radius = sqrt(-2 * log(draw_uniform(from)));
    return radius * cos(2 * M_PI * draw_uniform(from));
}

/* Cluster k holds a share that falls as 1/k, and has heavy tails: Student's t with 4 degrees. */
static int32_t place_in_cluster(const synthetic *recipe, draws *own, double *point) {
    int32_t cluster = (int32_t)pow(CLUSTER_COUNT + 1, draw_uniform(own));
    draws shared = {random64(~recipe->seed, (u64)cluster), 0};
    double first = draw_uniform(own), tail = -0.5 * log(first * draw_uniform(own));
    double width = 0.03 / cbrt(cluster) / sqrt(tail);
    for (uint32_t axis = 0; axis < recipe->dimensions; axis++) {
        double place = 0.1 + 0.8 * draw_uniform(&shared) + width * draw_normal(own);
        point[axis] = place - floor(place);
    }
    return cluster;
}

/* Hills seen from a scanner in the middle, so that the density falls with distance. */
static void place_on_terrain(const synthetic *recipe, draws *own, double *point) {
    double distance = 0.5 * draw_uniform(own), angle = 2 * M_PI * draw_uniform(own);
    point[0] = 0.5 + distance * cos(angle);
    point[1] = 0.5 + distance * sin(angle);
    if (recipe->dimensions > 2)
        point[2] = 0.1 + 0.06 * sin(9 * point[0]) * cos(7 * point[1]) +
                   0.02 * sin(31 * point[0] + 23 * point[1]);
}

typedef struct columns {
    const synthetic *recipe;
    float *axes[BG_MAX_DIMENSIONS], *value;
    uint32_t *id;
    int32_t *cluster;
} columns;

static void make_rows(void *shared, uint64_t first, uint64_t end) {
    const columns *out = shared;
    const synthetic *recipe = out->recipe;
    u64 stream = random_stream(recipe->seed, RANDOM_GENERATE);
    for (uint64_t row = first; row < end; row++) {
        draws own = {random64(stream, row), 0};
        double point[BG_MAX_DIMENSIONS] = {0};
        for (uint32_t axis = 0; axis < recipe->dimensions; axis++)
            point[axis] = draw_uniform(&own);
        if (out->cluster)
            out->cluster[row] =
                draw_uniform(&own) < BACKGROUND_SHARE ? 0 : place_in_cluster(recipe, &own, point);
        if (recipe->kind == SYNTHETIC_TERRAIN)
            place_on_terrain(recipe, &own, point);
        for (uint32_t axis = 0; axis < recipe->dimensions; axis++)
            out->axes[axis][row] = (float)point[axis];
        out->id[row] = (uint32_t)row;
        out->value[row] = (float)tanh(20 * (point[0] - 0.5 - 0.15 * sin(2 * M_PI * point[1])));
    }
}

bg_status synthetic_make(const synthetic *recipe, table *out, bg_error *error) {
    if (recipe->kind == SYNTHETIC_PATHLINES)
        return pathlines_make(recipe, out, error);
    columns made = {.recipe = recipe};
    out->rows = recipe->count;
    TRY(synthetic_add_axes(recipe, out, made.axes, error));
    made.id = table_add_values(out, "id", VALUE_U32, error);
    made.value = table_add_values(out, "value", VALUE_F32, error);
    if (recipe->kind == SYNTHETIC_CLUSTERS)
        made.cluster = table_add_values(out, "cluster", VALUE_I32, error);
    if (!made.id || !made.value || (recipe->kind == SYNTHETIC_CLUSTERS && !made.cluster))
        return BG_ERROR_MEMORY;
    bg_parallel_for(bg_processor_count(), recipe->count, ROW_BLOCK, make_rows, &made);
    return BG_OK;
}
