/* Pathlines in an unsteady flow that stirs the unit cube, and neither leaves nor compresses it. */
#include "programs/synthetic/pathlines.h"

#include "kernels/core/random.h"
#include "library/core/parallel.h"

#include <math.h>

enum { TRACK_BLOCK = 256 };
static const double TIME_STEP = 0.04;

typedef struct pathlines {
    const synthetic *recipe;
    float *axes[3], *speed;
    uint32_t *id, *time;
} pathlines;

/* In each plane of two neighbouring axes (a, b), the stream function is one vortex and two that
 * come and go: sin(pi b) (sin(pi a) + sway sin(2 pi a)) / pi. */
static void find_velocity(uint32_t dimensions, const double *point, double time, double *velocity) {
    double sines[3] = {0}, cosines[3] = {0}, sway = sin(2 * time);
    for (uint32_t axis = 0; axis < dimensions; axis++) {
        sines[axis] = sin(M_PI * point[axis]);
        cosines[axis] = cos(M_PI * point[axis]);
        velocity[axis] = 0;
    }
    for (uint32_t a = 0, b = 1; b < dimensions; a++, b++) {
        velocity[a] += 0.5 * cosines[b] * sines[a] * (1 + 2 * sway * cosines[a]);
        velocity[b] -= 0.5 * sines[b] * (cosines[a] + 2 * sway * (1 - 2 * sines[a] * sines[a]));
        sway = cos(3 * time);
    }
}

/* One step of the midpoint rule; returns the speed. */
static double move(uint32_t dimensions, double *point, double time) {
    double velocity[3], middle[3], speed2 = 0;
    find_velocity(dimensions, point, time, velocity);
    for (uint32_t axis = 0; axis < dimensions; axis++) {
        middle[axis] = point[axis] + 0.5 * TIME_STEP * velocity[axis];
        speed2 += velocity[axis] * velocity[axis];
    }
    find_velocity(dimensions, middle, time + 0.5 * TIME_STEP, velocity);
    for (uint32_t axis = 0; axis < dimensions; axis++)
        point[axis] += TIME_STEP * velocity[axis];
    return sqrt(speed2);
}

static void trace(void *shared, uint64_t first, uint64_t end) {
    const pathlines *out = shared;
    const synthetic *recipe = out->recipe;
    uint32_t dimensions = MIN(recipe->dimensions, 3);
    u64 stream = random_stream(recipe->seed, RANDOM_GENERATE);
    for (uint64_t track = first; track < end; track++) {
        double point[3];
        for (uint32_t axis = 0; axis < dimensions; axis++)
            point[axis] = (double)(random64(stream, 3 * track + axis) >> 11) * 0x1p-53;
        for (uint32_t step = 0; step < recipe->steps; step++) {
            uint64_t row = track * recipe->steps + step;
            for (uint32_t axis = 0; axis < dimensions; axis++)
                out->axes[axis][row] = (float)point[axis];
            out->id[row] = (uint32_t)track;
            out->time[row] = step;
            out->speed[row] = (float)move(dimensions, point, step * TIME_STEP);
        }
    }
}

bg_status pathlines_make(const synthetic *recipe, table *out, bg_error *error) {
    pathlines made = {.recipe = recipe};
    out->rows = recipe->count * recipe->steps;
    TRY(synthetic_add_axes(recipe, out, made.axes, error));
    made.id = table_add_values(out, "id", VALUE_U32, error);
    made.time = table_add_values(out, "time", VALUE_U32, error);
    made.speed = table_add_values(out, "speed", VALUE_F32, error);
    if (!made.id || !made.time || !made.speed)
        return BG_ERROR_MEMORY;
    bg_parallel_for(bg_processor_count(), recipe->count, TRACK_BLOCK, trace, &made);
    return BG_OK;
}
