#include "programs/command/shared/output/subset_plot.h"

#include "kernels/core/random.h"
#include "library/core/sort.h"
#include "programs/command/shared/output/fetch.h"
#include "programs/command/shared/output/outputs.h"
#include "programs/command/shared/output/plot_colouring.h"
#include "programs/command/shared/output/plot_view.h"

#include <inttypes.h>

/* No panel shows more; samples are in progressive order, so the first ones stand for all. */
/* Lines may have more points, since to leave some out would change them. */
enum { MOST_LINE_POINTS = 20 * MOST_PLOTTED_DOTS, LINE_COLOURS = 7, MARK_WORDS = 3 };

/* What one panel shows: some of a subset's rows. */
typedef struct shown {
    const char *noun;
    bg_points points;        /* of those, as far as they can be shown */
    subset all;              /* without a list, the rows are the first ones */
    uint64_t *places, count; /* in `all` */
    bool is_cut_short;
    plot_series series[MOST_COLOUR_CLASSES];
} shown;

bg_status write_plot(session *run, const plot_sheet *sheet, bg_error *error) {
    if (run->memory.has_lost_text) /* a title or a label */
        return BG_OUT_OF_MEMORY(error);
    output *file = NULL;
    TRY(outputs_open(run, run->asked->plot, &file, error));
    TRY(plot_write(file->stream, has_ending(file->path, ".svg"), sheet, error));
    session_end_stage(run, "plot");
    return BG_OK;
}

/* The place among the rows of the `index`-th that is shown. */
static uint64_t place_of(const subset *chosen, uint64_t index) {
    bool is_thinned = chosen->is_in_file_order && chosen->count > MOST_PLOTTED_DOTS;
    return is_thinned ? index * chosen->count / MOST_PLOTTED_DOTS : index;
}

static bg_status list_shown(session *run, const view *seen, shown *self, bg_error *error) {
    const subset *all = &self->all;
    uint64_t most = MIN(all->count, all->lines ? MOST_LINE_POINTS : MOST_PLOTTED_DOTS), index = 0;
    self->places = session_allocate(run, most, sizeof *self->places, error);
    if (!self->places)
        return BG_ERROR_MEMORY;
    for (; index < all->count && self->count < most; index++) {
        self->places[self->count] = seen->slab ? index : place_of(all, index);
        self->count += view_shows(seen, &self->points, self->places[self->count]);
    }
    self->is_cut_short = index < all->count && !all->is_in_file_order;
    return BG_OK;
}

/* By --colour-by or --by; else by the samples' own classes, or so that lines can be told apart. */
static bg_status choose_colours(session *run, const input_files *from, const shown *panels,
                                uint32_t count, colouring *out, bg_error *error) {
    const char *name = run->asked->colour_by;
    name = name || run->asked->by.count != 1 ? name : run->asked->by.text;
    uint64_t total = panels->count + (count > 1 ? panels[1].count : 0), next = 0;
    uint64_t *rows = session_allocate(run, total, sizeof *rows, error);
    *out = (colouring){.values = session_allocate(run, total, sizeof(double), error)};
    if (!rows || !out->values)
        return BG_ERROR_MEMORY;
    for (const shown *panel = panels; panel < panels + count; panel++) {
        for (uint64_t index = 0; index < panel->count; index++, next++) {
            uint32_t own = panel->all.classes ? panel->all.classes[panel->places[index]] : 0;
            own = panel->all.lines
                      ? (uint32_t)(panel->all.lines[panel->places[index]] % LINE_COLOURS)
                      : own;
            rows[next] =
                panel->all.rows ? panel->all.rows[panel->places[index]] : panel->places[index];
            out->values[next] = own;
            out->class_count = MAX(out->class_count, own + 1);
        }
    }
    if (name)
        return colouring_read(run, from, name, (row_set){rows, 0, total}, out, error);
    for (uint32_t own = 0; !panels->all.lines && out->class_count > 1 && own < out->class_count;
         own++)
        out->names[own] = table_print(&run->memory, "class %u", own);
    return BG_OK;
}

/* A line breaks where its rows do, and where it leaves one side of a map or box for the other. */
static bool continues_line(const view *seen, const shown *self, uint64_t index) {
    const uint64_t *lines = self->all.lines, own = self->places[index];
    if (!lines || !index || own != self->places[index - 1] + 1 || lines[own] != lines[own - 1])
        return false;
    double before[2], place[2];
    view_place(seen, &self->points, own - 1, before);
    view_place(seen, &self->points, own, place);
    for (int side = 0; side < 2; side++)
        if (seen->periods[side] > 0 && fabs(place[side] - before[side]) > seen->periods[side] / 2)
            return false;
    return true;
}

/* Writes x, y and a shade for each of the class's rows from `marks` on, and returns their end. A
 * step of a line has the class of its start, so a row may take three marks, one of them a break. */
static double *add_marks(const view *seen, const shown *self, const colouring *colours,
                         const double *values, uint32_t own, double *marks) {
    bool was_own = false;
    for (uint64_t index = 0; index < self->count; index++) {
        bool is_own = colours->scale.name || values[index] == own;
        bool ends_step = was_own && continues_line(seen, self, index);
        was_own = is_own;
        if (!is_own && !ends_step)
            continue;
        if (self->all.lines && !ends_step) {
            marks[0] = marks[1] = marks[2] = NAN;
            marks += MARK_WORDS;
        }
        view_place(seen, &self->points, self->places[index], marks);
        marks[1] = seen->by_order ? (double)index : marks[1];
        marks[2] = values[index];
        marks += MARK_WORDS;
    }
    return marks;
}

static bg_status make_panel(session *run, const view *seen, shown *self, const colouring *colours,
                            const double *values, plot_panel *panel, bg_error *error) {
    uint32_t classes = MAX(colours->class_count, 1);
    double *marks = session_allocate(run, 3 * self->count, MARK_WORDS * sizeof *marks, error);
    if (!marks)
        return BG_ERROR_MEMORY;
    for (uint32_t own = 0; own < classes; own++) {
        double *end = add_marks(seen, self, colours, values, own, marks);
        self->series[own] = (plot_series){colours->names[own],
                                          marks,
                                          marks + 1,
                                          MARK_WORDS,
                                          (uint64_t)(end - marks) / MARK_WORDS,
                                          classes > 1 || colours->names[0] ? own + 1 : 0,
                                          colours->scale.name ? marks + 2 : NULL};
        marks = end;
    }
    const char *title =
        table_print(&run->memory, "%s%" PRIu64 " %s%s", self->is_cut_short ? "the first " : "",
                    self->count, self->noun, seen->slab ? seen->slab : "");
    bool falls = self->all.y_falls && seen->axes[1] == 1;
    *panel = (plot_panel){self->all.lines ? PLOT_CURVES : PLOT_DOTS,
                          title,
                          {seen->names[0], seen->names[1]},
                          {seen->low[0], falls ? seen->high[1] : seen->low[1]},
                          {seen->high[0], falls ? seen->low[1] : seen->high[1]},
                          self->series,
                          classes,
                          .scale = colours->scale};
    return BG_OK;
}

/* The globe's bounds say little of the map's, which are those of the marks in all panels. */
static void fit_map(plot_panel *panels, uint32_t count) {
    bg_survey bounds = bg_empty_survey();
    for (const plot_panel *panel = panels; panel < panels + count; panel++) {
        for (const plot_series *series = panel->series;
             series < panel->series + panel->series_count; series++) {
            bg_points marks = bg_packed_points(series->x, series->count, MARK_WORDS);
            marks.dimensions = 2;
            bg_survey own = bg_points_survey(&marks, 1);
            bg_survey_merge(&bounds, &own);
        }
    }
    for (uint32_t index = 0; bounds.usable && index < 2 * count; index++) {
        double low = bounds.low[index % 2], high = bounds.high[index % 2];
        panels[index / 2].low[index % 2] = low - 0.02 * (high - low);
        panels[index / 2].high[index % 2] = high + 0.02 * (high - low);
    }
}

static bg_status plot_shown(session *run, const input_files *from, const view *seen, shown *all,
                            uint32_t count, bg_error *error) {
    plot_panel panels[2];
    colouring colours;
    for (uint32_t index = 0; index < count; index++)
        TRY(list_shown(run, seen, all + index, error));
    if (seen->slab && !all[count - 1].count)
        console_warn(&run->console, "there are no samples%s, so the plot is empty", seen->slab);
    TRY(choose_colours(run, from, all, count, &colours, error));
    if (own_rank(run))
        return BG_OK;
    for (uint32_t index = 0; index < count; index++)
        TRY(make_panel(run, seen, all + index, &colours, colours.values + (index ? all->count : 0),
                       panels + index, error));
    if (seen->on_globe)
        fit_map(panels, count);
    const char *title =
        table_print(&run->memory, "bluegrain %s%s%s", run->asked->command->name,
                    from->table->path ? ": " : "", from->table->path ? from->table->path : "");
    return write_plot(run, &(plot_sheet){title, panels, count, seen->by_order ? count : 0}, error);
}

/* The sorted numbers are the usable rows that are passed over ahead of each drawn one. So the draw
 * does not depend on how ranks share the rows. */
static bg_status draw_rows(session *run, const dataset *from, uint64_t count, subset *out,
                           bg_error *error) {
    bg_keyed *passed = session_allocate(run, count, 2 * sizeof *passed, error);
    uint64_t *rows = session_allocate(run, count, sizeof *rows, error);
    if (!passed || !rows)
        return BG_ERROR_MEMORY;
    uint64_t stream = random_stream(run->seed, RANDOM_DRAW), next = 0, place = 0;
    TRY(ranks_before(run, from->source->own_usable, &place, error));
    for (uint64_t index = 0; index < count; index++) {
        passed[index] = (bg_keyed){random64(stream, index) % (from->usable - count + 1), 0};
        rows[index] = 0;
    }
    bg_sort_keyed(passed, passed + count, count);
    while (next < count && passed[next].key + next < place)
        next++;
    for (uint64_t row = 0; row < from->points.count && next < count; row++) {
        double point[BG_MAX_DIMENSIONS];
        if (bg_point_read(&from->points, row, point) && place++ == passed[next].key + next)
            rows[next++] = from->files.first_row + row;
        if (row % BG_SHED_ROWS == 0)
            bg_source_shed(from->source);
    }
    *out = (subset){.rows = rows, .count = count};
    return ranks_reduce(run, rows, count, BG_REDUCE_SUM, error);
}

bg_status subset_plot_rows(session *run, const dataset *from, const subset *chosen,
                           bg_error *error) {
    const char *names[BG_MAX_DIMENSIONS] = {0};
    view seen;
    for (uint32_t axis = 0; axis < from->coordinates.dimensions; axis++)
        names[axis] = dataset_axis_name(from, axis);
    const bg_box *ranges = run->asked->normalize ? &from->source->ranges : NULL;
    TRY(view_open(run, from->points.dimensions, names, &from->bounds, ranges, chosen->count, &seen,
                  error));
    const bg_box *box = &from->table->space.box;
    bool wraps =
        box->periodic && box->dimensions == from->points.dimensions && !ranges && !seen.on_globe;
    for (int side = 0; wraps && side < 2; side++)
        seen.periods[side] = box->high[seen.axes[side]] - box->low[seen.axes[side]];
    shown panels[] = {{.noun = "random rows"},
                      {chosen->lines ? "rows of the chosen tracks" : "samples", .all = *chosen}};
    uint64_t few = MIN(chosen->count, MOST_PLOTTED_DOTS);
    bool needs_all = seen.slab || chosen->lines || chosen->is_in_file_order;
    TRY(fetch_points(run, from, (row_set){chosen->rows, 0, needs_all ? chosen->count : few},
                     &panels[1].points, error));
    if (chosen->lines)
        return plot_shown(run, &from->files, &seen, panels + 1, 1, error);
    TRY(draw_rows(run, from, seen.slab ? chosen->count : few, &panels->all, error));
    TRY(fetch_points(run, from, (row_set){panels->all.rows, 0, panels->all.count}, &panels->points,
                     error));
    return plot_shown(run, &from->files, &seen, panels, 2, error);
}

bg_status subset_plot_table(session *run, const table *made, uint32_t dimensions,
                            const subset *chosen, bg_error *error) {
    const char *names[BG_MAX_DIMENSIONS];
    double *places = session_allocate(run, made->rows, dimensions * sizeof *places, error);
    if (!places)
        return BG_ERROR_MEMORY;
    for (uint32_t axis = 0; axis < dimensions; axis++) {
        names[axis] = made->columns[axis].name;
        TRY(table_read_doubles(made, made->columns + axis, 0, places + axis, dimensions, error));
    }
    shown panel = {
        "samples", bg_packed_points(places, made->rows, dimensions),
        .all = {.count = made->rows, .classes = chosen->classes, .y_falls = chosen->y_falls}};
    bg_survey bounds = bg_points_survey(&panel.points, 1);
    view seen;
    TRY(view_open(run, dimensions, names, &bounds, NULL, made->rows, &seen, error));
    return plot_shown(run, &(input_files){.table = (table *)made}, &seen, &panel, 1, error);
}
