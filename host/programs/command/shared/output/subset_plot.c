#include "programs/command/shared/output/subset_plot.h"

#include "kernels/core/random.h"
#include "library/core/sort.h"
#include "programs/command/shared/output/outputs.h"

#include <inttypes.h>

/* The two axes that a panel shows of some points. */
typedef struct view {
    bg_points points;
    uint32_t axes[2];
    const char *names[2];
} view;

typedef struct dots {
    plot_series series[BG_MAX_CLASSES];
    char names[BG_MAX_CLASSES][24], title[96];
} dots;

bg_status write_plot(session *run, const plot_sheet *sheet, bg_error *error) {
    output *file = NULL;
    TRY(outputs_open(run, "--plot", &file, error));
    TRY(plot_write(file->stream, has_ending(file->path, ".svg"), sheet, error));
    session_end_stage(run, "plot");
    return BG_OK;
}

/* The first two, unless the third is clearly longer than one of them. */
static view look_at(const bg_points *points, const bg_survey *bounds) {
    view seen = {*points, {0, points->dimensions > 1}, {NULL, NULL}};
    double x = bounds->high[0] - bounds->low[0], y = bounds->high[1] - bounds->low[1];
    if (points->dimensions > 2 && bounds->high[2] - bounds->low[2] > 2 * fmin(x, y))
        seen = (view){*points, {x < y, 2}, {NULL, NULL}};
    return seen;
}

/* Points of one dimension are spread out by their order. With no list, the rows are the first ones.
 */
static bg_status make_panel(session *run, const view *seen, const subset *shown, const char *what,
                            dots *storage, plot_panel *panel, bg_error *error) {
    uint64_t count = MIN(shown->count, MOST_PLOTTED_DOTS);
    double *places = session_allocate(run, count, 2 * sizeof *places, error);
    if (!places)
        return BG_ERROR_MEMORY;
    uint32_t classes = 1;
    for (uint64_t index = 0; shown->classes && index < count; index++)
        classes = MAX(classes, shown->classes[index] + 1U);
    for (uint32_t own = 0; own < classes; own++) {
        plot_series *series = storage->series + own;
        snprintf(storage->names[own], sizeof storage->names[own], "class %u", own);
        *series = (plot_series){classes > 1 ? storage->names[own] : NULL,
                                places,
                                places + 1,
                                2,
                                0,
                                classes > 1 ? own + 1 : 0};
        for (uint64_t index = 0; index < count; index++) {
            uint64_t row = shown->rows ? shown->rows[subset_plot_place(shown, index)] : index;
            if (shown->classes && shown->classes[index] != own)
                continue;
            *places++ = bg_value_at(&seen->points, row, seen->axes[0]);
            *places++ =
                seen->axes[1] ? bg_value_at(&seen->points, row, seen->axes[1]) : (double)index;
            series->count++;
        }
    }
    snprintf(storage->title, sizeof storage->title, "%s%" PRIu64 " %s",
             count < shown->count && !shown->is_in_file_order ? "the first " : "", count, what);
    *panel = (plot_panel){PLOT_DOTS,
                          storage->title,
                          {seen->names[0], seen->axes[1] ? seen->names[1] : "order"},
                          .series = storage->series,
                          .series_count = classes};
    return BG_OK;
}

static void show_bounds(const view *seen, const bg_survey *bounds, bool y_falls,
                        plot_panel *panel) {
    for (int side = 0; side < (seen->axes[1] ? 2 : 1); side++) {
        double low = bounds->low[seen->axes[side]], high = bounds->high[seen->axes[side]],
               margin = 0.02 * high - 0.02 * low;
        panel->low[side] = side && y_falls ? high + margin : low - margin;
        panel->high[side] = side && y_falls ? low - margin : high + margin;
    }
}

/* The sorted numbers are the usable rows that are passed over ahead of each drawn one. */
bg_status subset_plot_draw_rows(session *run, const dataset *from, random_rows *draw,
                                bg_error *error) {
    bg_keyed *passed = session_allocate(run, draw->count, 2 * sizeof *passed, error);
    draw->rows = session_allocate(run, draw->count, sizeof *draw->rows, error);
    if (!passed || !draw->rows)
        return BG_ERROR_MEMORY;
    u64 stream = random_stream(run->seed, RANDOM_DRAW), next = 0, place = draw->before;
    for (uint64_t index = 0; index < draw->count; index++)
        passed[index] = (bg_keyed){random64(stream, index) % (draw->usable - draw->count + 1), 0};
    bg_sort_keyed(passed, passed + draw->count, draw->count);
    while (next < draw->count && passed[next].key + next < place)
        next++;
    draw->first = next;
    for (uint64_t row = 0; row < from->points.count && next < draw->count; row++) {
        double point[BG_MAX_DIMENSIONS];
        if (bg_point_read(&from->points, row, point) && place++ == passed[next].key + next)
            draw->rows[next++] = row;
    }
    draw->end = next;
    return BG_OK;
}

bg_status subset_plot_rows(session *run, const dataset *from, const subset *chosen,
                           bg_error *error) {
    static const char *const ON_GLOBE[] = {"x (m)", "y (m)", "z (m)"};
    view seen = look_at(&from->points, &from->bounds);
    for (int side = 0; side < 2; side++)
        seen.names[side] = argument(run->words, "--sphere")
                               ? ON_GLOBE[seen.axes[side]]
                               : dataset_axis_name(from, seen.axes[side]);
    random_rows draw = {MIN(chosen->count, MOST_PLOTTED_DOTS), from->usable, 0, NULL, 0, 0};
    subset random = {.count = draw.count}, samples = *chosen;
    view seen_at_random = seen;
    if (chosen->plotted) {
        seen.points = chosen->plotted[0];
        seen_at_random.points = chosen->plotted[1];
        samples.rows = NULL;
    } else {
        TRY(subset_plot_draw_rows(run, from, &draw, error));
        random.rows = draw.rows;
    }
    dots storage[2];
    plot_panel panels[2];
    TRY(make_panel(run, &seen_at_random, &random, "random rows", storage, panels, error));
    TRY(make_panel(run, &seen, &samples, "samples", storage + 1, panels + 1, error));
    for (int index = 0; index < 2; index++)
        show_bounds(&seen, &from->bounds, false, panels + index);
    const char *title =
        table_print(&run->memory, "bluegrain %s: %s", run->words->command->name, from->table->path);
    return write_plot(run, &(plot_sheet){title, panels, 2, 2}, error);
}

bg_status subset_plot_table(session *run, const table *made, uint32_t dimensions,
                            const subset *chosen, bg_error *error) {
    subset shown = {.count = made->rows, .classes = chosen->classes};
    uint64_t count = MIN(made->rows, MOST_PLOTTED_DOTS);
    double *places = session_allocate(run, count, dimensions * sizeof *places, error);
    if (!places)
        return BG_ERROR_MEMORY;
    for (uint64_t index = 0; index < count * dimensions; index++)
        places[index] =
            ((const double *)made->columns[index % dimensions].data)[index / dimensions];
    bg_points points = bg_packed_points(places, count, dimensions);
    bg_survey bounds = bg_points_survey(&points, 1);
    view seen = look_at(&points, &bounds);
    for (int side = 0; side < 2; side++)
        seen.names[side] = made->columns[seen.axes[side]].name;
    dots storage;
    plot_panel panel;
    TRY(make_panel(run, &seen, &shown, "samples", &storage, &panel, error));
    show_bounds(&seen, &bounds, chosen->y_falls, &panel);
    return write_plot(
        run,
        &(plot_sheet){table_print(&run->memory, "bluegrain %s", run->words->command->name), &panel,
                      1, 1},
        error);
}
