/* Writing OBJ and OFF files. */
#include "formats/mesh/mesh_formats.h"

#include "formats/common/layout.h"
#include "formats/mesh/vertices.h"
#include "formats/values/number.h"
#include "formats/values/value.h"

#include <inttypes.h>

/* The column for each field of a vertex, or NULL. */
typedef struct vertex_layout {
    const column *fields[FIELD_COUNT];
    const table *points;
    const char *path;
    const notices *notices;
} vertex_layout;

static bool is_number(const column *values) {
    return values && values->type != VALUE_TEXT && !values->is_list && values->components == 1;
}

static bool is_written(const vertex_layout *self, const column *values) {
    for (size_t field = 0; field < FIELD_COUNT; field++)
        if (self->fields[field] == values)
            return true;
    return false;
}

static bool is_bytes(const column *values, uint64_t rows) {
    (void)rows;
    return values->type == VALUE_U8;
}

static bool is_fractions(const column *values, uint64_t rows) {
    for (uint64_t row = 0; row < rows; row++) {
        double value = value_load(values->type, values->data + row * values->stride, false);
        if (value < 0 || value > 1)
            return false;
    }
    return !value_is_integer(values->type);
}

/* Takes the columns named as `count` fields, if all are there, and pass `fits` unless it is NULL.
 */
static bool choose_fields(vertex_layout *self, size_t first, size_t count,
                          bool (*fits)(const column *, uint64_t)) {
    for (size_t field = first; field < first + count; field++) {
        const column *found = table_find(self->points, vertex_field_names[field]);
        if (!is_number(found) || is_written(self, found) ||
            (fits && !fits(found, self->points->rows)))
            return false;
    }
    for (size_t field = first; field < first + count; field++)
        self->fields[field] = table_find(self->points, vertex_field_names[field]);
    return true;
}

/* Text such as "007" serves as a coordinate if all of it is numbers. */
static bg_status check_axis(const vertex_layout *self, const column *axis, bg_error *error) {
    if (axis->components != 1)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "cannot write %s: column \"%s\" is a vector",
                       self->path, axis->name);
    for (uint64_t row = 0; axis->type == VALUE_TEXT && row < self->points->rows; row++) {
        double number;
        size_t length = (size_t)(axis->offsets[row + 1] - axis->offsets[row]);
        if (number_parse_double((const char *)axis->data + axis->offsets[row], length, &number))
            return BG_FAIL(error, BG_ERROR_DATA,
                           "cannot write %s: row %" PRIu64 " of column \"%s\" is not a number",
                           self->path, row, axis->name);
    }
    return BG_OK;
}

static bg_status choose_position(vertex_layout *self, const write_options *options,
                                 bg_error *error) {
    layout_choose_axes(options, self->points, self->fields);
    if (!self->fields[0] && !self->fields[1] && !self->fields[2])
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "cannot write %s: no columns are coordinates",
                       self->path);
    for (size_t axis = 0; axis < 3; axis++) {
        const column *chosen = self->fields[axis];
        const char *name = vertex_field_names[axis];
        if (chosen)
            TRY(check_axis(self, chosen, error));
        if (!chosen)
            notify(self->notices, "%s: %s is written as zero, because a vertex needs it",
                   self->path, name);
        else if (strcmp(chosen->name, name) != 0)
            notify(self->notices, "%s: column \"%s\" is written as %s", self->path, chosen->name,
                   name);
    }
    return BG_OK;
}

static void report_left_out(const vertex_layout *self, const char *format) {
    for (size_t index = 0; index < self->points->column_count; index++)
        if (!is_written(self, &self->points->columns[index]))
            notify(self->notices, "%s: column \"%s\" is left out, because %s cannot hold it",
                   self->path, self->points->columns[index].name, format);
}

static void print_double(FILE *stream, double value) {
    char text[NUMBER_TEXT_SIZE];
    fwrite(text, 1, number_print(VALUE_F64, &value, text), stream);
}

/* A float gets the digits of a double, because the file cannot tell its reader that it is one. */
static void print_value(FILE *stream, const column *values, uint64_t row) {
    char text[NUMBER_TEXT_SIZE];
    if (!values)
        fputc('0', stream);
    else if (values->type == VALUE_TEXT)
        fwrite(values->data + values->offsets[row], 1,
               (size_t)(values->offsets[row + 1] - values->offsets[row]), stream);
    else if (value_is_integer(values->type))
        fwrite(text, 1, number_print(values->type, values->data + row * values->stride, text),
               stream);
    else
        print_double(stream, value_load(values->type, values->data + row * values->stride, false));
}

static void print_three(FILE *stream, const char *prefix, const column *const *fields,
                        uint64_t row) {
    for (size_t index = 0; index < 3; index++) {
        fputs(index ? " " : prefix, stream);
        print_value(stream, fields[index], row);
    }
}

static void print_obj_vertex(FILE *stream, const vertex_layout *self, uint64_t row) {
    const column *const *colour = self->fields + FIELD_COLOUR;
    print_three(stream, "v ", self->fields, row);
    for (size_t channel = 0; channel < 3 && colour[channel]; channel++) {
        const column *values = colour[channel];
        double value = value_load(values->type, values->data + row * values->stride, false);
        fputc(' ', stream);
        print_double(stream, values->type == VALUE_U8 ? value / UINT8_MAX : value);
    }
    if (self->fields[FIELD_NORMAL])
        print_three(stream, "\nvn ", self->fields + FIELD_NORMAL, row);
    fputc('\n', stream);
}

static void print_triangles(FILE *stream, const write_options *options, const char *prefix,
                            uint32_t first_number) {
    for (uint64_t index = 0; index < options->triangle_count; index++) {
        const uint32_t *corners = options->triangles + 3 * index;
        fprintf(stream, "%s %u %u %u\n", prefix, corners[0] + first_number,
                corners[1] + first_number, corners[2] + first_number);
    }
}

bg_status obj_write(FILE *stream, const char *path, const table *plain,
                    const write_options *options, bg_error *error) {
    vertex_layout self = {.points = plain, .path = path, .notices = &options->notices};
    TRY(choose_position(&self, options, error));
    choose_fields(&self, FIELD_NORMAL, 3, NULL);
    if (choose_fields(&self, FIELD_COLOUR, 3, is_bytes))
        notify(self.notices, "%s: colours are divided by 255, because OBJ has them from 0 to 1",
               path);
    else
        choose_fields(&self, FIELD_COLOUR, 3, is_fractions);
    report_left_out(&self, "OBJ");
    for (uint64_t row = 0; row < plain->rows; row++)
        print_obj_vertex(stream, &self, row);
    print_triangles(stream, options, "f", 1);
    return BG_OK;
}

/* Never COFF or NOFF: meshio refuses those, and Open3D any OFF file without faces. */
bg_status off_write(FILE *stream, const char *path, const table *plain,
                    const write_options *options, bg_error *error) {
    vertex_layout self = {.points = plain, .path = path, .notices = &options->notices};
    TRY(choose_position(&self, options, error));
    report_left_out(&self, "plain OFF");
    fprintf(stream, "OFF\n%" PRIu64 " %" PRIu64 " 0\n", plain->rows, options->triangle_count);
    for (uint64_t row = 0; row < plain->rows; row++) {
        print_three(stream, "", self.fields, row);
        fputc('\n', stream);
    }
    print_triangles(stream, options, "3", 0);
    return BG_OK;
}
