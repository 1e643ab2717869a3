/* Each rank fills in the points that it has, and a sum of their bits brings them together. */
#include "programs/mpi/share.h"

#include "kernels/core/prelude.h"
#include "programs/command/shared/output/subset_plot.h"
#include "programs/mpi/world.h"

static void copy_point(const bg_points *points, uint64_t row, uint64_t *bits) {
    double point[BG_MAX_DIMENSIONS];
    bg_point_read(points, row, point);
    memcpy(bits, point, points->dimensions * sizeof *bits);
}

static bg_status add_random(session *run, const input_share *self, uint64_t count, uint64_t *bits,
                            bg_error *error) {
    const dataset *input = &self->input;
    void *all = NULL;
    TRY(world_share(run, &input->usable, sizeof input->usable, &all, error));
    random_rows draw = {count, self->usable, 0, NULL, 0, 0};
    for (uint32_t rank = 0; rank < world_team()->rank; rank++)
        draw.before += ((const uint64_t *)all)[rank];
    TRY(subset_plot_draw_rows(run, input, &draw, error));
    for (uint64_t place = draw.first; place < draw.end; place++)
        copy_point(&input->points, draw.rows[place], bits + place * input->points.dimensions);
    return BG_OK;
}

bg_status share_plotted(session *run, const input_share *self, const subset *chosen,
                        bg_points out[2], bg_error *error) {
    const bg_points *points = &self->input.points;
    uint64_t count = MIN(chosen->count, MOST_PLOTTED_DOTS);
    TRY(world_reduce(&count, 1, BG_REDUCE_MAX, error));
    size_t words = count * points->dimensions;
    uint64_t *rows = session_allocate(run, count, sizeof *rows, error),
             *bits = session_allocate(run, 2 * words, sizeof *bits, error);
    if (!rows || !bits)
        return BG_ERROR_MEMORY;
    memset(bits, 0, 2 * words * sizeof *bits);
    for (uint64_t index = 0; index < count; index++)
        rows[index] = chosen->count ? chosen->rows[subset_plot_place(chosen, index)] : 0;
    TRY(world_reduce(rows, count, BG_REDUCE_SUM, error));
    for (uint64_t index = 0; index < count; index++) {
        uint64_t row = rows[index] - self->firsts[world_team()->rank];
        if (row < points->count)
            copy_point(points, row, bits + index * points->dimensions);
    }
    TRY(add_random(run, self, count, bits + words, error));
    out[0] = bg_packed_points(bits, count, points->dimensions);
    out[1] = bg_packed_points(bits + words, count, points->dimensions);
    return world_reduce(bits, 2 * words, BG_REDUCE_SUM, error);
}
