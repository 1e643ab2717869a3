#include "formats/text/arrange.h"

#include "formats/common/layout.h"
#include "formats/common/records.h"
#include "formats/text/cells.h"

#include <string.h>

typedef struct arrangement {
    const char *path;
    const notices *sink;
    table pool; /* the columns to place; one that is placed loses its name */
    table *out;
    bg_status status;
    bg_error *error;
} arrangement;

static bool is_one_word_a_row(const column *candidate, uint64_t rows) {
    if (candidate->type != VALUE_TEXT)
        return !candidate->is_list;
    for (uint64_t row = 0; row < rows; row++)
        if (candidate->offsets[row] == candidate->offsets[row + 1])
            return false;
    for (uint64_t index = candidate->offsets[0]; index < candidate->offsets[rows]; index++)
        if (candidate->data[index] <= ' ')
            return false;
    return true;
}

/* The first unplaced column of numbers that has one of these space-separated names, or NULL. */
static column *find_numbers(const arrangement *self, const char *names) {
    for (size_t index = 0; index < self->pool.column_count; index++) {
        column *next = &self->pool.columns[index];
        if (next->name && next->type != VALUE_TEXT && !next->is_list &&
            cell_is_one_of((cell){next->name, next->name + strlen(next->name), false}, names))
            return next;
    }
    return NULL;
}

static void place(arrangement *self, column *chosen) {
    if (self->status == BG_OK)
        self->status = records_add_field(self->out, *chosen, self->path, self->sink, self->error);
    chosen->name = NULL;
    table_forget_names(&self->pool);
}

static void place_or_zero(arrangement *self, column *chosen, const char *name) {
    if (chosen) {
        place(self, chosen);
        return;
    }
    notify(self->sink, "%s: the format needs a column for %s, which is filled with zeros",
           self->path, name);
    unsigned char *zeros = table_add_values(self->out, name, VALUE_U8, self->error);
    if (zeros)
        memset(zeros, 0, (size_t)self->out->rows);
    else
        self->status = BG_ERROR_MEMORY;
}

static void place_coordinates(arrangement *self, const write_options *options) {
    static const char *const axes[] = {"x", "y", "z"};
    for (uint32_t axis = 0; axis < options->dimensions; axis++)
        for (size_t index = 0; index < self->pool.column_count; index++) {
            column *next = &self->pool.columns[index];
            if (next->name && strcmp(next->name, options->coordinates[axis]) == 0) {
                place(self, next);
                break;
            }
        }
    for (size_t axis = self->out->column_count; axis < 3; axis++)
        place_or_zero(self, find_numbers(self, axes[axis]), axes[axis]);
}

static bool find_triple(const arrangement *self, const char *const names[3], column *found[3]) {
    for (int index = 0; index < 3; index++)
        found[index] = find_numbers(self, names[index]);
    return found[0] && found[1] && found[2];
}

/* Readers tell these by their position, so each needs the ones before it. */
static void place_pts_attributes(arrangement *self) {
    static const char *const colour_names[] = {"red r", "green g", "blue b"};
    static const char *const normal_names[] = {"nx normal_x", "ny normal_y", "nz normal_z"};
    column *intensity = find_numbers(self, "intensity scalar_intensity"), *colour[3], *normal[3];
    bool has_colour = find_triple(self, colour_names, colour);
    bool has_normal = has_colour && find_triple(self, normal_names, normal);
    if (intensity || has_colour)
        place_or_zero(self, intensity, "intensity");
    for (int index = 0; has_colour && index < 3; index++)
        place(self, colour[index]);
    for (int index = 0; has_normal && index < 3; index++)
        place(self, normal[index]);
}

static void place_rest(arrangement *self, text_kind kind, bool unnamed) {
    for (size_t index = 0; index < self->pool.column_count; index++) {
        column *next = &self->pool.columns[index];
        if (!next->name)
            continue;
        if (kind == TEXT_PTS && !unnamed)
            notify(self->sink,
                   "%s: column \"%s\" is left out, because PTS has no place for it; "
                   "CSV has",
                   self->path, next->name);
        else if (kind != TEXT_TABLE && !is_one_word_a_row(next, self->out->rows))
            notify(self->sink,
                   "%s: column \"%s\" is left out, because the format holds one word "
                   "a cell; CSV holds any text",
                   self->path, next->name);
        else
            place(self, next);
    }
}

static void tell_order(const arrangement *self) {
    char names[512] = "";
    for (size_t index = 0, used = 0; index < self->out->column_count && used < sizeof names;
         index++)
        used += (size_t)snprintf(names + used, sizeof names - used, "%s%s", index ? ", " : "",
                                 self->out->columns[index].name);
    notify(self->sink, "%s: XYZ holds no column names; the order is %s", self->path, names);
}

/* The components of a vector get the same names as in PLY. */
static bg_status add_to_pool(arrangement *self, column added, const write_options *options) {
    if (added.components == 1)
        return table_add_column(&self->pool, &added, self->error);
    layout_target target = {.path = self->path, .options = options, .error = self->error};
    return layout_flatten(&target, &(table){.columns = &added, .column_count = 1}, &self->pool);
}

bg_status arrange_columns(text_kind kind, const char *path, const table *from,
                          const write_options *options, table *out, bg_error *error) {
    arrangement self = {.path = path, .sink = &options->notices, .out = out, .error = error};
    out->rows = from->rows;
    for (size_t index = 0; index < from->column_count && self.status == BG_OK; index++)
        self.status = add_to_pool(&self, from->columns[index], options);
    if (kind != TEXT_TABLE)
        place_coordinates(&self, options);
    if (kind == TEXT_PTS && out->column_count == 3)
        place_pts_attributes(&self);
    place_rest(&self, kind, from->unnamed);
    if (kind == TEXT_XYZ && !from->unnamed && out->column_count > 3)
        tell_order(&self);
    table_free(&self.pool);
    return self.status;
}
