#include "formats/plot/plot.h"
#include "formats/plot/frame.h"

#include <cairo-svg.h>
#include <math.h>
#include <string.h>

enum {
    SHEET_TOP = 34,
    PIXELS_PER_POINT = 2,
    LEGEND_ROWS = 11,
    LEGEND_WIDTH = 125,
    LINE_HEIGHT = 19,
    MOST_LINES = 21
};

/* Black, then Okabe and Ito's colours, which stay apart for the colour-blind; then darker ones. */
static void set_colour(cairo_t *pen, uint32_t colour) {
    static const uint32_t COLOURS[] = {0xD55E00, 0x0072B2, 0x009E73, 0xE69F00,
                                       0xCC79A7, 0x56B4E9, 0x999933};
    uint32_t bits = colour ? COLOURS[(colour - 1) % 7] : 0, round = colour ? (colour - 1) / 7 : 0;
    double shade = pow(0.75, round) / 255;
    cairo_set_source_rgb(pen, (bits >> 16) * shade, (bits >> 8 & 255) * shade,
                         (bits & 255) * shade);
}

/* Keeps far values within what cairo's fixed-point paths hold. */
static double clamp(double place) {
    return fmin(fmax(place, -1e5), 1e5);
}

static void draw_series(cairo_t *pen, const frame *area, const plot_series *series,
                        double dot_radius) {
    set_colour(pen, series->colour);
    for (uint64_t index = 0; index < series->count; index++) {
        double x = plot_x(area, series->x[index * series->stride]),
               y = plot_y(area, series->y[index * series->stride]);
        if (!isfinite(x + y)) {
            cairo_new_sub_path(pen);
        } else if (dot_radius == 0) {
            cairo_line_to(pen, clamp(x), clamp(y));
        } else {
            cairo_move_to(pen, clamp(x), clamp(y));
            cairo_close_path(pen);
        }
        if (dot_radius > 0 && index % 16 == 15) /* a long path is slow to fill */
            cairo_stroke(pen);
    }
    cairo_stroke(pen);
}

static void draw_all_series(cairo_t *pen, const frame *area, const plot_panel *panel) {
    double count = 1;
    for (uint32_t index = 0; index < panel->series_count; index++)
        count += (double)panel->series[index].count;
    double radius = panel->kind == PLOT_DOTS
                        ? fmin(fmax(0.18 * sqrt(area->width * area->height / count), 0.35), 2.5)
                        : 0;
    cairo_set_line_cap(pen, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(pen, CAIRO_LINE_JOIN_ROUND);
    cairo_set_line_width(pen, radius > 0 ? 2 * radius : 1.2);
    for (uint32_t index = panel->series_count; index-- > 0;)
        draw_series(pen, area, panel->series + index, radius);
}

static void draw_guide(cairo_t *pen, const frame *area, const plot_panel *panel) {
    double y = plot_y(area, panel->guide);
    cairo_set_source_rgb(pen, 0.45, 0.45, 0.45);
    cairo_set_line_width(pen, 0.8);
    cairo_set_dash(pen, &(double){4}, 1, 0);
    cairo_move_to(pen, area->left, y);
    cairo_rel_line_to(pen, area->width, 0);
    cairo_stroke(pen);
    char label[64];
    snprintf(label, sizeof label, "dashed: %s", panel->guide_name);
    plot_text(pen, label, area->left + area->width - 6, area->top + area->height - 8, TEXT_SIZE - 1,
              1, area->width);
}

static void draw_image(cairo_t *pen, const frame *area, const plot_panel *panel) {
    size_t side = panel->side;
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)side, (int)side);
    unsigned char *pixels = cairo_image_surface_get_data(image);
    size_t stride = (size_t)cairo_image_surface_get_stride(image);
    for (size_t index = 0; pixels && index < side * side; index++) {
        uint32_t grey =
            0x010101U *
            (uint32_t)lround(255 * fmin(fmax(panel->pixels[index] / panel->white, 0), 1));
        memcpy(pixels + (side - 1 - index % side) * stride + index / side * sizeof grey, &grey,
               sizeof grey);
    }
    cairo_surface_mark_dirty(image);
    cairo_translate(pen, area->left, area->top);
    cairo_scale(pen, area->width / (double)side, area->height / (double)side);
    cairo_set_source_surface(pen, image, 0, 0);
    cairo_pattern_set_filter(cairo_get_source(pen),
                             (double)side < area->width ? CAIRO_FILTER_NEAREST : CAIRO_FILTER_GOOD);
    cairo_paint(pen);
    cairo_surface_destroy(image);
}

static void draw_legend(cairo_t *pen, const frame *area, const plot_panel *panel) {
    for (uint32_t index = 0; index < panel->series_count && panel->series[index].name; index++) {
        uint32_t column = index / LEGEND_ROWS;
        double x = area->left + area->width - (column + 1) * LEGEND_WIDTH - 4,
               y = area->top + 4 + index % LEGEND_ROWS * 16;
        cairo_set_source_rgba(pen, 1, 1, 1, 0.85);
        cairo_rectangle(pen, x, y, LEGEND_WIDTH, 16);
        cairo_fill(pen);
        set_colour(pen, panel->series[index].colour);
        cairo_rectangle(pen, x + 4, y + 6, 14, 4);
        cairo_fill(pen);
        set_colour(pen, 0);
        plot_text(pen, panel->series[index].name, x + 24, y + 12, TEXT_SIZE - 1, 0,
                  LEGEND_WIDTH - 28);
    }
}

static void draw_lines(cairo_t *pen, const char *const *lines) {
    for (int row = 0; lines[row] && row < MOST_LINES; row++) {
        char line[256], *rest = line;
        snprintf(line, sizeof line, "%s", lines[row]);
        for (int cell = 0; rest; cell++) {
            const char *text = strsep(&rest, "\t");
            plot_text(pen, text, cell ? 165 + 85 * cell : 40, PANEL_TOP + 20 + row * LINE_HEIGHT,
                      TEXT_SIZE, cell > 0,
                      cell   ? 80
                      : rest ? 140
                             : 460);
        }
    }
}

static void draw_panel(cairo_t *pen, const plot_panel *panel) {
    set_colour(pen, 0);
    plot_text(pen, panel->title, PANEL_WIDTH / 2.0 + 30, PANEL_TOP - 10, TEXT_SIZE + 2, 0.5,
              PANEL_WIDTH - 80);
    if (panel->kind == PLOT_LINES) {
        draw_lines(pen, panel->lines);
        return;
    }
    frame area = plot_fit_frame(panel);
    cairo_save(pen);
    cairo_rectangle(pen, area.left, area.top, area.width, area.height);
    cairo_clip(pen);
    if (panel->kind == PLOT_IMAGE)
        draw_image(pen, &area, panel);
    else
        draw_all_series(pen, &area, panel);
    if (panel->guide_name)
        draw_guide(pen, &area, panel);
    cairo_restore(pen);
    plot_draw_axes(pen, &area, panel);
    draw_legend(pen, &area, panel);
}

static void draw_sheet(cairo_t *pen, const plot_sheet *sheet, double width) {
    cairo_set_source_rgb(pen, 1, 1, 1);
    cairo_paint(pen);
    cairo_select_font_face(pen, "sans-serif", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_BOLD);
    set_colour(pen, 0);
    plot_text(pen, sheet->title, width / 2, SHEET_TOP - 8, TEXT_SIZE + 4, 0.5, width - 40);
    cairo_select_font_face(pen, "sans-serif", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
    for (uint32_t index = 0; index < sheet->count; index++) {
        uint32_t row = index / sheet->columns;
        cairo_save(pen);
        cairo_translate(pen, index % sheet->columns * PANEL_WIDTH, SHEET_TOP + row * PANEL_HEIGHT);
        draw_panel(pen, sheet->panels + index);
        cairo_restore(pen);
    }
}

static cairo_status_t put_bytes(void *stream, const unsigned char *bytes, unsigned int count) {
    fwrite(bytes, 1, count, stream);
    return CAIRO_STATUS_SUCCESS;
}

bg_status plot_write(FILE *stream, bool as_svg, const plot_sheet *sheet, bg_error *error) {
    int width = (int)sheet->columns * PANEL_WIDTH,
        height =
            SHEET_TOP + (int)((sheet->count + sheet->columns - 1) / sheet->columns) * PANEL_HEIGHT;
    cairo_surface_t *surface =
        as_svg ? cairo_svg_surface_create_for_stream(put_bytes, stream, width, height)
               : cairo_image_surface_create(CAIRO_FORMAT_RGB24, PIXELS_PER_POINT * width,
                                            PIXELS_PER_POINT * height);
    cairo_t *pen = cairo_create(surface);
    if (!as_svg)
        cairo_scale(pen, PIXELS_PER_POINT, PIXELS_PER_POINT);
    draw_sheet(pen, sheet, width);
    cairo_status_t status = cairo_status(pen);
    cairo_destroy(pen);
    if (!status && !as_svg)
        status = cairo_surface_write_to_png_stream(surface, put_bytes, stream);
    cairo_surface_finish(surface);
    status = status ? status : cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    return status ? BG_FAIL(error, BG_ERROR_DATA, "cannot draw the plot: %s",
                            cairo_status_to_string(status))
                  : BG_OK;
}
