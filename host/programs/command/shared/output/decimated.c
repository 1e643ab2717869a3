#include "programs/command/shared/output/decimated.h"

#include "kernels/core/prelude.h"
#include "programs/command/shared/output/outputs.h"

#include <inttypes.h>

/* The vertices that are left get new numbers, in their order. */
static bg_status drop_unused(session *run, uint64_t vertices, uint32_t *corners, uint64_t count,
                             row_set *used, bg_error *error) {
    uint32_t *numbers = session_allocate(run, vertices, sizeof *numbers, error);
    uint64_t *rows = session_allocate(run, vertices, sizeof *rows, error);
    if (!numbers || !rows)
        return BG_ERROR_MEMORY;
    memset(numbers, !count, vertices * sizeof *numbers);
    for (uint64_t corner = 0; corner < 3 * count; corner++)
        numbers[corners[corner]] = 1;
    *used = (row_set){rows, 0, 0};
    for (uint64_t vertex = 0; vertex < vertices; vertex++) {
        if (numbers[vertex]) {
            numbers[vertex] = (uint32_t)used->count;
            rows[used->count++] = vertex;
        }
    }
    for (uint64_t corner = 0; corner < 3 * count; corner++)
        corners[corner] = numbers[corners[corner]];
    return BG_OK;
}

/* On a surface, no two faces run along an edge in the same direction. */
static bg_status warn_of_bad_edges(session *run, const uint32_t *corners, uint64_t count,
                                   bg_error *error) {
    bg_keyed *edges = session_allocate(run, 3 * count, 2 * sizeof *edges, error);
    uint64_t bad = 0;
    if (!edges)
        return BG_ERROR_MEMORY;
    for (uint64_t corner = 0; corner < 3 * count; corner++) {
        uint32_t from = corners[corner], to = corners[corner - corner % 3 + (corner + 1) % 3];
        edges[corner] = (bg_keyed){(uint64_t)MIN(from, to) << 32 | MAX(from, to), from < to};
    }
    bg_sort_keyed(edges, edges + 3 * count, 3 * count);
    for (uint64_t first = 0, end = 0; first < 3 * count; first = end) {
        uint64_t ways[2] = {0};
        for (; end < 3 * count && edges[end].key == edges[first].key; end++)
            ways[edges[end].item]++;
        bad += ways[0] > 1 || ways[1] > 1;
    }
    if (bad)
        console_warn(&run->console,
                     "the mesh has %" PRIu64 " non-manifold edge%s, where the cells are large "
                     "against the shape; take more samples, from a finer mesh if need be",
                     bad, bad == 1 ? "" : "s");
    return BG_OK;
}

bg_status decimated_write(session *run, const table *taken, const subset *chosen,
                          write_options options, bg_error *error) {
    uint64_t count = chosen->triangle_count;
    uint32_t *corners = session_allocate(run, count, 3 * sizeof *corners, error);
    row_set used;
    if (!corners)
        return BG_ERROR_MEMORY;
    if (count)
        memcpy(corners, chosen->triangles, count * 3 * sizeof *corners);
    TRY(drop_unused(run, taken->rows, corners, count, &used, error));
    TRY(warn_of_bad_edges(run, corners, count, error));
    options.triangles = corners;
    options.triangle_count = count;
    table vertices = {0};
    bg_status status = table_take(taken, used, &vertices, error);
    if (status == BG_OK)
        status = outputs_write_table(run, run->asked->mesh_out, &vertices, &options, error);
    table_free(&vertices);
    return status;
}
