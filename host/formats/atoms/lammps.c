/* The text dumps of LAMMPS, in the styles `atom` and `custom`. */
#include "formats/atoms/atoms.h"

#include "formats/atoms/properties.h"
#include "formats/table/axis_names.h"
#include "formats/values/number.h"

#include <math.h>

typedef struct dump {
    trajectory *file;
    frame current;
    bool has_count;
    span names; /* of the first frame's columns */
} dump;

/* Removes the space-separated `words` from the start of `line`, if they are there. */
static bool take_words(span *line, const char *words) {
    span rest = *line, wanted = {words, words + strlen(words)};
    while (span_find_word(&wanted)) {
        span word = span_take_word(&rest), expected = span_take_word(&wanted);
        if (!span_equals(word, expected))
            return false;
    }
    *line = rest;
    return true;
}

bool lammps_recognises(span head) {
    char room[HEAD_BYTES];
    head = plain_head(head, room);
    return take_words(&head, "ITEM: TIMESTEP") || take_words(&head, "ITEM: TIME") ||
           take_words(&head, "ITEM: UNITS") || take_words(&head, "ITEM: NUMBER OF ATOMS");
}

static span take_value_line(dump *self) {
    find_filled_line(self->file);
    return take_line(self->file);
}

static bg_status read_count(dump *self, uint64_t *out) {
    span line = take_value_line(self);
    if (!parse_count(line, out) || *out > INT64_MAX)
        return TRAJECTORY_FAIL(self->file, line.begin, "a whole number is expected here");
    return BG_OK;
}

/* Each line has the bounds of the whole slanted cell along one axis, and then xy, xz or yz. */
static void shape_by_bounds(double lines[3][4], unit_cell *cell) {
    double xy = lines[0][2], xz = lines[1][2], yz = lines[2][2];
    const double below[] = {fmin(xy, 0) + fmin(xz, 0), fmin(yz, 0), 0};
    const double above[] = {fmax(xy, 0) + fmax(xz, 0), fmax(yz, 0), 0};
    for (int axis = 0; axis < 3; axis++) {
        cell->origin[axis] = lines[axis][0] - below[axis];
        cell->edges[axis][axis] = lines[axis][1] - above[axis] - cell->origin[axis];
    }
    cell->edges[1][0] = xy;
    cell->edges[2][0] = xz;
    cell->edges[2][1] = yz;
}

/* Each line has an edge, and then one coordinate of the origin. */
static void shape_by_edges(double lines[3][4], unit_cell *cell) {
    for (int edge = 0; edge < 3; edge++) {
        memcpy(cell->edges[edge], lines[edge], sizeof cell->edges[edge]);
        cell->origin[edge] = lines[edge][3];
    }
}

static bg_status read_box(dump *self, span heading) {
    bool has_edges = take_words(&heading, "abc origin");
    size_t numbers = has_edges ? 4 : 2 + (size_t)take_words(&heading, "xy xz yz");
    double lines[3][4] = {{0}};
    unit_cell *cell = &self->current.cell;
    *cell = (unit_cell){.is_known = true};
    for (int axis = 0; axis < 3; axis++) {
        cell->wraps[axis] = span_is(span_take_word(&heading), "pp");
        span line = take_value_line(self);
        if (!parse_reals(line, numbers, lines[axis]))
            return TRAJECTORY_FAIL(self->file, line.begin, "the box needs %zu numbers here",
                                   numbers);
    }
    if (has_edges)
        shape_by_edges(lines, cell);
    else
        shape_by_bounds(lines, cell);
    return BG_OK;
}

static bool have_same_words(span one, span other) {
    while (span_find_word(&one))
        if (!span_equals(span_take_word(&one), span_take_word(&other)))
            return false;
    return !span_find_word(&other);
}

static bg_status read_atoms(dump *self, span names) {
    if (!self->has_count || !self->current.cell.is_known)
        return TRAJECTORY_FAIL(self->file, names.begin,
                               "the atoms come before their number or their box");
    if (!span_count_words(names))
        return TRAJECTORY_FAIL(self->file, names.begin, "the columns have no names");
    if (!self->names.begin)
        self->names = names;
    if (!have_same_words(names, self->names))
        return TRAJECTORY_FAIL(self->file, names.begin,
                               "this frame has other columns than the first; split the file here");
    self->has_count = false;
    return add_frame(self->file, self->current);
}

static bg_status read_item(dump *self) {
    span line = take_line(self->file);
    if (take_words(&line, "ITEM: TIMESTEP"))
        return read_count(self, (uint64_t *)&self->current.timestep);
    if (take_words(&line, "ITEM: NUMBER OF ATOMS")) {
        self->has_count = true;
        return read_count(self, &self->current.atoms);
    }
    if (take_words(&line, "ITEM: BOX BOUNDS"))
        return read_box(self, line);
    if (take_words(&line, "ITEM: ATOMS"))
        return read_atoms(self, line);
    if (take_words(&line, "ITEM: TIME") || take_words(&line, "ITEM: UNITS")) {
        take_value_line(self);
        return BG_OK;
    }
    if (take_words(&line, "ITEM:"))
        return TRAJECTORY_FAIL(
            self->file, line.begin,
            "this item is unknown; dumps of the styles atom and custom are read");
    return TRAJECTORY_FAIL(self->file, line.begin,
                           "\"ITEM:\" is expected here; the number of atoms may be wrong");
}

static bg_status read_items(dump *self) {
    const char *unfinished = self->file->next;
    while (find_filled_line(self->file)) {
        size_t before = frame_count(self->file);
        unfinished = unfinished ? unfinished : self->file->next;
        TRY(read_item(self));
        unfinished = frame_count(self->file) > before ? NULL : unfinished;
    }
    if (unfinished)
        return TRAJECTORY_FAIL(self->file, unfinished,
                               "the frame ends before its atoms; the file may be cut short");
    return BG_OK;
}

static value_type type_by_name(span name) {
    static const char *const WHOLE[] = {"id", "type", "mol", "proc", "procp1", "ix", "iy", "iz"};
    for (size_t index = 0; index < sizeof WHOLE / sizeof *WHOLE; index++)
        if (span_is(name, WHOLE[index]))
            return VALUE_I64;
    bool is_custom_integer = span_length(name) > 2 && memcmp(name.begin, "i_", 2) == 0;
    return is_custom_integer ? VALUE_I64 : VALUE_F64;
}

static bg_status list_properties(const dump *self, property_list *list) {
    for (span rest = self->names; span_find_word(&rest);) {
        span name = span_take_word(&rest);
        TRY(add_property(self->file, name.begin, (property){name, type_by_name(name), 1}, list));
    }
    find_text_properties(self->file, list);
    return BG_OK;
}

/* NULL if there is no such column of numbers. */
static const double *find_axis(const table *atoms, uint32_t axis, const char *suffix) {
    char name[8];
    snprintf(name, sizeof name, "%s%s", axis_names[axis], suffix);
    const column *found = table_find(atoms, name);
    return found && found->type == VALUE_F64 ? (const double *)found->data : NULL;
}

static void unscale(const trajectory *file, const double *const fractions[3], uint32_t axis,
                    double *out) {
    uint64_t row = 0;
    for (size_t index = 0; index < frame_count(file); index++) {
        const frame *next = frame_at(file, index);
        for (uint64_t end = row + next->atoms; row < end; row++) {
            out[row] = next->cell.origin[axis];
            for (int edge = 0; edge < 3; edge++)
                if (fractions[edge] && next->cell.edges[edge][axis] != 0)
                    out[row] += fractions[edge][row] * next->cell.edges[edge][axis];
        }
    }
}

/* Makes x, y or z from the other forms that LAMMPS writes it in, if there is one. */
static bg_status add_axis(const trajectory *file, uint32_t axis, table *out) {
    const double *fractions[3], *unwrapped = find_axis(out, axis, "u");
    for (uint32_t edge = 0; edge < 3; edge++)
        fractions[edge] = find_axis(out, edge, find_axis(out, edge, "s") ? "s" : "su");
    column added = {.name = axis_names[axis], .type = VALUE_F64, .data = (const void *)unwrapped};
    if (find_axis(out, axis, "s") || (fractions[axis] && !unwrapped)) {
        double *values = table_allocate(out, out->rows, sizeof *values);
        if (!values)
            return BG_OUT_OF_MEMORY(file->error);
        unscale(file, fractions, axis, values);
        added.data = (const void *)values;
    }
    return added.data ? table_add_column(out, &added, file->error) : BG_OK;
}

static bg_status read_dump(trajectory *file, table *out) {
    dump self = {.file = file};
    property_list *list = table_allocate(out, 1, sizeof *list);
    if (!list)
        return BG_OUT_OF_MEMORY(file->error);
    list->count = list->words = 0;
    TRY(read_items(&self));
    TRY(list_properties(&self, list));
    TRY(read_properties(file, list, out));
    for (uint32_t axis = 0; axis < 3; axis++)
        if (!table_find(out, axis_names[axis]))
            TRY(add_axis(file, axis, out));
    out->format = file->text.gzipped ? "LAMMPS dump, gzipped" : "LAMMPS dump";
    out->space.box = box_around_frames(file, table_find(out, "z") ? 3 : 2);
    return add_frame_columns(file, true, out);
}

bg_status lammps_read(const char *path, const read_options *options, table *out, bg_error *error) {
    return trajectory_read(path, options, read_dump, out, error);
}
