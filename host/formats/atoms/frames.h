/* What the formats of atoms share: frames, each with a cell and a line for each atom. */
#ifndef BG_FORMATS_ATOMS_FRAMES_H
#define BG_FORMATS_ATOMS_FRAMES_H

#include "formats/common/document.h"
#include "formats/common/format.h"
#include "formats/common/growing_buffer.h"
#include "formats/values/words.h"

/* A simulation's box, which may be slanted. */
typedef struct unit_cell {
    bool is_known;
    double origin[3], edges[3][3];
    bool wraps[3];
} unit_cell;

typedef struct frame {
    const char *first_line;
    uint64_t atoms;
    int64_t timestep;
    unit_cell cell;
} frame;

typedef struct trajectory {
    document text;
    const char *next; /* the first line that has not been read */
    buffer list;      /* of frames */
    uint64_t atoms;
    bool is_one_of_several; /* files that are read together */
    bg_error *error;
} trajectory;

#define TRAJECTORY_FAIL(self, place, ...) \
    DOCUMENT_FAIL(&(self)->text, place, (self)->error, __VA_ARGS__)

/* Opens the file, has `read` fill `out` from it, and names the result. */
bg_status trajectory_read(const char *path, const read_options *options,
                          bg_status (*read)(trajectory *, table *), table *out, bg_error *error);

static inline size_t frame_count(const trajectory *self) {
    return self->list.size / sizeof(frame);
}

static inline const frame *frame_at(const trajectory *self, size_t index) {
    return (const frame *)self->list.bytes + index;
}

enum { HEAD_BYTES = 4096 };

/* The start of a file without a byte-order mark, and without the zero bytes of UTF-16. */
span plain_head(span head, char room[HEAD_BYTES]);

/* Removes the first line, with its end, from `rest`. */
span span_take_line(span *rest);

span take_line(trajectory *self);

/* Passes blank lines; false at the end of the file. */
bool find_filled_line(trajectory *self);

/* Whether the line is one whole number that is not negative. */
bool parse_count(span line, uint64_t *out);

/* Whether the text is exactly `count` finite numbers. */
bool parse_reals(span text, size_t count, double *out);

/* Notes a frame whose atoms start at the next line, and passes them. */
bg_status add_frame(trajectory *self, frame added);

/* Adds the columns `frame`, and `timestep` if wanted, unless there is only one frame. */
bg_status add_frame_columns(const trajectory *self, bool has_timesteps, table *out);

/* The box around the cells of all frames. It is periodic if they are that box, and wrap. */
bg_box box_around_frames(const trajectory *self, uint32_t dimensions);

#endif
