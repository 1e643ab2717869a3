#include "formats/plot/plot.h"
#include "formats/plot/marks.h"

#include <cairo-svg.h>
#include <math.h>
#include <string.h>

enum {
    SHEET_TOP = 34,
    PIXELS_PER_POINT = 2,
    RIGHT_MARGIN = 30,
    BOTTOM_MARGIN = 54,
    LINE_HEIGHT = 19,
    MOST_LINES = 21
};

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

typedef struct sheet_layout {
    plot_room room;
    bool is_fitted;
    uint32_t columns;
    double panel_width, panel_height;
} sheet_layout;

static sheet_layout lay_out(const plot_sheet *sheet) {
    sheet_layout self = {{AREA_SIDE, AREA_SIDE}, !sheet->columns, sheet->columns, 0, 0};
    const plot_panel *first = sheet->panels;
    bool has_keys =
        self.is_fitted && (first->scale.name || (first->series_count && first->series->name));
    if (self.is_fitted) {
        frame shape = plot_fit_frame(first, (plot_room){2.2 * AREA_SIDE, 1.5 * AREA_SIDE}, true);
        bool is_wide = shape.width > 1.5 * shape.height;
        double shrink = fmin(1.2 * AREA_SIDE / sqrt(shape.width * shape.height), 1);
        self.room = (plot_room){fmax(shrink * shape.width, 0.4 * AREA_SIDE), shrink * shape.height};
        self.columns = is_wide ? 1 : sheet->count;
    }
    self.panel_width = AREA_LEFT + self.room.width + (has_keys ? KEY_WIDTH + 10 : RIGHT_MARGIN);
    self.panel_height = PANEL_TOP + self.room.height + BOTTOM_MARGIN;
    return self;
}

static void draw_panel(cairo_t *pen, const sheet_layout *layout, const plot_panel *panel) {
    cairo_set_source_rgb(pen, 0, 0, 0);
    plot_text(pen, panel->title, AREA_LEFT + layout->room.width / 2, PANEL_TOP - 10, TEXT_SIZE + 2,
              0.5, layout->room.width + 20);
    if (panel->kind == PLOT_LINES) {
        draw_lines(pen, panel->lines);
        return;
    }
    frame area = plot_fit_frame(panel, layout->room, layout->is_fitted || panel->kind == PLOT_DOTS);
    plot_draw_values(pen, &area, panel);
    plot_draw_axes(pen, &area, panel);
    plot_draw_keys(pen, &area, panel, layout->is_fitted);
}

static void draw_sheet(cairo_t *pen, const plot_sheet *sheet, const sheet_layout *layout) {
    double width = layout->columns * layout->panel_width;
    cairo_set_source_rgb(pen, 1, 1, 1);
    cairo_paint(pen);
    cairo_select_font_face(pen, "sans-serif", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_BOLD);
    cairo_set_source_rgb(pen, 0, 0, 0);
    plot_text(pen, sheet->title, width / 2, SHEET_TOP - 8, TEXT_SIZE + 4, 0.5, width - 40);
    cairo_select_font_face(pen, "sans-serif", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
    for (uint32_t index = 0; index < sheet->count; index++) {
        uint32_t row = index / layout->columns;
        cairo_save(pen);
        cairo_translate(pen, index % layout->columns * layout->panel_width,
                        SHEET_TOP + row * layout->panel_height);
        draw_panel(pen, layout, sheet->panels + index);
        cairo_restore(pen);
    }
}

static cairo_status_t put_bytes(void *stream, const unsigned char *bytes, unsigned int count) {
    fwrite(bytes, 1, count, stream);
    return CAIRO_STATUS_SUCCESS;
}

bg_status plot_write(FILE *stream, bool as_svg, const plot_sheet *sheet, bg_error *error) {
    sheet_layout layout = lay_out(sheet);
    uint32_t rows = (sheet->count + layout.columns - 1) / layout.columns;
    int width = (int)ceil(layout.columns * layout.panel_width),
        height = SHEET_TOP + (int)ceil(rows * layout.panel_height);
    cairo_surface_t *surface =
        as_svg ? cairo_svg_surface_create_for_stream(put_bytes, stream, width, height)
               : cairo_image_surface_create(CAIRO_FORMAT_RGB24, PIXELS_PER_POINT * width,
                                            PIXELS_PER_POINT * height);
    cairo_t *pen = cairo_create(surface);
    if (!as_svg)
        cairo_scale(pen, PIXELS_PER_POINT, PIXELS_PER_POINT);
    draw_sheet(pen, sheet, &layout);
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
