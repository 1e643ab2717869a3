#include "formats/atoms/frames.h"

#include "formats/common/text_file.h"
#include "formats/values/number.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

bg_status trajectory_read(const char *path, const read_options *options,
                          bg_status (*read)(trajectory *, table *), table *out, bg_error *error) {
    trajectory self = {.is_one_of_several = options->path_count > 1, .error = error};
    TRY(document_open_input(path, options, out, &self.text, error));
    self.next = self.text.begin;
    out->path = self.text.name;
    bg_status status = read(&self, out);
    if (status == BG_OK && frame_count(&self) > 1)
        notify(&options->notices,
               "%s: its %zu frames are read as one table, with a column that numbers them",
               out->path, frame_count(&self));
    free(self.list.bytes);
    table_release_pages(out);
    return status;
}

span plain_head(span head, char room[HEAD_BYTES]) {
    while (head.begin < head.end && (unsigned char)*head.begin >= 0x80)
        head.begin++;
    size_t length = 0;
    for (; head.begin < head.end && length < HEAD_BYTES; head.begin++)
        if (*head.begin)
            room[length++] = *head.begin;
    return (span){room, room + length};
}

span span_take_line(span *rest) {
    span line = {rest->begin, next_line(rest->begin, rest->end)};
    rest->begin = line.end;
    return line;
}

span take_line(trajectory *self) {
    span line = {self->next, next_line(self->next, self->text.end)};
    self->next = line.end;
    return line;
}

bool find_filled_line(trajectory *self) {
    span rest = {self->next, self->text.end};
    bool is_found = span_find_word(&rest);
    self->next = rest.begin;
    return is_found;
}

bool parse_count(span line, uint64_t *out) {
    span word = span_take_word(&line);
    return number_parse_uint64(word.begin, span_length(word), out) == NUMBER_OK &&
           !span_find_word(&line);
}

bool parse_reals(span text, size_t count, double *out) {
    for (size_t index = 0; index < count; index++) {
        span word = span_take_word(&text);
        if (number_parse_double(word.begin, span_length(word), out + index) != NUMBER_OK ||
            !isfinite(out[index]))
            return false;
    }
    return !span_find_word(&text);
}

bg_status add_frame(trajectory *self, frame added) {
    added.first_line = self->next;
    for (uint64_t atom = 0; atom < added.atoms; atom++) {
        if (!find_filled_line(self))
            return TRAJECTORY_FAIL(self, added.first_line,
                                   "the frame declares %" PRIu64 " atoms, but holds %" PRIu64
                                   "; the file may be cut short",
                                   added.atoms, atom);
        take_line(self);
    }
    self->atoms += added.atoms;
    return buffer_append(&self->list, &added, sizeof added, self->error);
}

static bg_status add_frame_column(const trajectory *self, const char *wanted, bool holds_timesteps,
                                  table *out) {
    const char *name = table_unused_name(out, wanted, wanted);
    if (!name)
        return BG_OUT_OF_MEMORY(self->error);
    int64_t *values = table_allocate(out, out->rows, sizeof *values);
    if (!values)
        return BG_OUT_OF_MEMORY(self->error);
    column description = {.name = name, .type = VALUE_I64, .data = (const void *)values};
    for (size_t index = 0; index < frame_count(self); index++)
        for (uint64_t atom = 0; atom < frame_at(self, index)->atoms; atom++)
            *values++ = holds_timesteps ? frame_at(self, index)->timestep : (int64_t)index;
    return table_add_column(out, &description, self->error);
}

bg_status add_frame_columns(const trajectory *self, bool has_timesteps, table *out) {
    if (frame_count(self) > 1)
        TRY(add_frame_column(self, "frame", false, out));
    if (has_timesteps && (frame_count(self) > 1 || self->is_one_of_several))
        TRY(add_frame_column(self, "timestep", true, out));
    return BG_OK;
}

static bg_box box_around_cell(const unit_cell *cell, uint32_t dimensions) {
    bg_box box = {.dimensions = dimensions, .periodic = true};
    for (uint32_t axis = 0; axis < dimensions; axis++) {
        box.low[axis] = box.high[axis] = cell->origin[axis];
        box.periodic &= cell->wraps[axis];
        for (uint32_t edge = 0; edge < dimensions; edge++) {
            box.low[axis] += fmin(cell->edges[edge][axis], 0);
            box.high[axis] += fmax(cell->edges[edge][axis], 0);
            box.periodic &= edge == axis || cell->edges[edge][axis] == 0;
        }
    }
    return box;
}

bg_box box_around_frames(const trajectory *self, uint32_t dimensions) {
    bg_box all = box_around_cell(&frame_at(self, 0)->cell, dimensions);
    for (size_t index = 0; index < frame_count(self); index++) {
        const unit_cell *cell = &frame_at(self, index)->cell;
        bg_box next = box_around_cell(cell, dimensions);
        all.periodic &= next.periodic;
        for (uint32_t axis = 0; axis < dimensions; axis++) {
            double extent = next.high[axis] - next.low[axis];
            if (!cell->is_known || extent <= 0 || !isfinite(extent))
                return (bg_box){0};
            all.periodic &= next.low[axis] == all.low[axis] && next.high[axis] == all.high[axis];
            all.low[axis] = fmin(all.low[axis], next.low[axis]);
            all.high[axis] = fmax(all.high[axis], next.high[axis]);
        }
    }
    return all;
}
