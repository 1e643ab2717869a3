#include "library/spatial/resident.h"

#include "library/core/sort.h"
#include "library/jobs/launch.h"
#include "library/spatial/radix_sort.h"

#include "kernels/spatial/resident.cl"

enum { PACKED_ROWS = 1 << 19, MOST_CHUNKS = 512, LEAST_CHUNK_EACH = 16, COST_PER_VALUE = 20 };

_Static_assert(FRAME_PIECES == BG_MAX_GAPS + 1 && sizeof(frame_piece) == sizeof(bg_frame_piece),
               "a frame's pieces are copied as they are");

/* Rows with little between them, or columns with nothing. */
static bool is_sent_whole(const bg_points *points) {
    ptrdiff_t size = (ptrdiff_t)bg_value_size(points), row = size * points->dimensions;
    if (points->axis_stride == size)
        return points->stride >= row && points->stride <= 2 * row && points->stride % 4 == 0;
    return points->stride == size && points->axis_stride == size * (ptrdiff_t)points->count;
}

static bg_points as_sent(const bg_points *points) {
    bg_points sent = *points;
    if (!is_sent_whole(points)) {
        sent.axis_stride = (ptrdiff_t)bg_value_size(points);
        sent.stride = sent.axis_stride * points->dimensions;
    }
    return sent;
}

static raw_points raw_at(const bg_points *points, uint64_t first) {
    return (raw_points){first, (u64)points->stride / sizeof(u32),
                        (u64)points->axis_stride / sizeof(u32), (u32)points->count,
                        points->type == BG_F64};
}

uint64_t bg_raw_words(const bg_points *points) {
    bg_points sent = as_sent(points);
    return bg_points_span(&sent) / sizeof(u32);
}

typedef struct packing {
    const bg_points *points;
    uint64_t first_row;
    char *packed;
} packing;

INLINE void pack_values(bg_points points, char *packed, uint64_t first, uint64_t end) {
    size_t size = bg_value_size(&points);
    for (uint64_t row = first; row < end; row++)
        for (uint32_t axis = 0; axis < points.dimensions; axis++)
            memcpy(packed + (row * points.dimensions + axis) * size,
                   (const char *)points.data + (ptrdiff_t)row * points.stride +
                       axis * points.axis_stride,
                   size);
}

static void pack_rows(void *shared, uint64_t first, uint64_t end) {
    const packing *self = shared;
    BG_WITH_CONSTANT_POINTS(self->points, pack_values, self->packed, self->first_row + first,
                            self->first_row + end);
}

raw_points bg_raw_send(bg_job *job, const bg_points *points, bg_buffer *words, uint64_t first) {
    bg_points sent = as_sent(points);
    if (is_sent_whole(points)) {
        bg_buffer_send(job, words, first * sizeof(u32), bg_points_span(points), points->data);
        return raw_at(&sent, first);
    }
    size_t row_size = (size_t)sent.stride;
    packing self = {points, 0, bg_scratch_new(job, points->count, row_size)};
    for (; self.packed && self.first_row < points->count; self.first_row += PACKED_ROWS) {
        size_t rows = MIN(points->count - self.first_row, PACKED_ROWS),
               offset = self.first_row * row_size;
        bg_job_share(job, rows, 2 * points->dimensions, pack_rows, &self);
        bg_buffer_send(job, words, first * sizeof(u32) + offset, rows * row_size,
                       self.packed + offset);
    }
    return raw_at(&sent, first);
}

static bg_resident open_foreign(bg_job *job, const bg_input *input) {
    bg_resident whole = {bg_buffer_adopt(job, input->memory),
                         raw_at(&input->points, input->offset / sizeof(u32))};
    if (!input->rows)
        return whole;
    u32 count = whole.raw.count, dimensions = job->layout.dimensions;
    bg_resident own = {bg_buffer_new(job, count, dimensions * sizeof(float)),
                       {0, dimensions, 1, count, false}};
    bg_buffer *listed = bg_buffer_from(job, input->rows, count, sizeof *input->rows);
    BG_LAUNCH(job, pack_row, count, COST_PER_VALUE, whole.raw, whole.words, listed, own.words);
    bg_buffer_free(job, listed);
    return own;
}

const u32 *bg_resident_find_unusable(bg_job *job, const bg_resident *self) {
    uint64_t words = ((uint64_t)self->raw.count + 31) / 32;
    u32 *marks = bg_scratch_new(job, words, sizeof *marks);
    bg_buffer *found = bg_buffer_new(job, words, sizeof *marks);
    BG_LAUNCH(job, mark_unusable, words, 32 * COST_PER_VALUE, self->raw, self->words, found);
    bg_buffer_read(job, found, 0, words * sizeof *marks, marks);
    bg_buffer_free(job, found);
    return marks;
}

bg_resident bg_resident_open(bg_job *job, const bg_input *input) {
    if (input->memory)
        return open_foreign(job, input);
    bg_buffer *words = bg_buffer_new(job, bg_raw_words(&input->points), sizeof(u32));
    return (bg_resident){words, bg_raw_send(job, &input->points, words, 0)};
}

bg_survey bg_resident_survey(bg_job *job, const bg_resident *self) {
    uint64_t scope = bg_scope_open(job);
    u32 group = bg_usual_group(job), each = survey_values(job->layout);
    resident_job work = {self->raw,
                         .chunk = MAX(self->raw.count / MOST_CHUNKS / group + 1, LEAST_CHUNK_EACH) *
                                  group};
    size_t chunks = ((size_t)self->raw.count + work.chunk - 1) / work.chunk;
    bg_buffer *surveys = bg_buffer_new(job, chunks, each * sizeof(u64));
    BG_LAUNCH(job, survey_chunk, chunks, (double)work.chunk * each, work, self->words, surveys);
    const u64 *found = bg_buffer_map(job, surveys, false);
    bg_survey total = bg_empty_survey();
    for (size_t chunk = 0; found && chunk < chunks; chunk++, found += each) {
        bg_survey part = bg_empty_survey();
        part.usable = found[0];
        for (u32 axis = 0; part.usable && axis < job->layout.dimensions; axis++) {
            part.low[axis] = bg_double_of_key(~found[1 + 2 * axis]);
            part.high[axis] = bg_double_of_key(found[2 + 2 * axis]);
        }
        bg_survey_merge(&total, &part);
    }
    bg_scope_close(job, scope);
    return total;
}

void bg_resident_read(bg_job *job, const bg_resident *self, const uint64_t *rows, uint32_t count,
                      double (*points)[BG_MAX_DIMENSIONS]) {
    uint64_t scope = bg_scope_open(job);
    bg_buffer *listed = bg_buffer_from(job, rows, count, sizeof *rows);
    bg_buffer *gathered = bg_buffer_new(job, count, sizeof *points);
    BG_LAUNCH(job, gather_row, count, COST_PER_VALUE, self->raw, self->words, listed, gathered);
    bg_buffer_read(job, gathered, 0, count * sizeof *points, points);
    bg_scope_close(job, scope);
}

static bg_buffer *send_frame(bg_job *job, const bg_frame *frame) {
    frame_axis axes[BG_MAX_DIMENSIONS] = {{0}};
    for (u32 axis = 0; axis < job->layout.dimensions; axis++) {
        memcpy(&axes[axis].scale, &frame->scale, sizeof frame->scale);
        axes[axis].piece_count = frame->piece_counts[axis];
        axes[axis].wraps = frame->wraps;
        memcpy(axes[axis].pieces, frame->pieces[axis],
               axes[axis].piece_count * sizeof(frame_piece));
    }
    return bg_buffer_from(job, axes, job->layout.dimensions, sizeof *axes);
}

bg_buffer *bg_resident_records(bg_job *job, const bg_resident *self, const bg_frame *frame,
                               uint64_t tag_stream, uint64_t usable) {
    u32 rows = self->raw.count;
    resident_job work = {self->raw, tag_stream, .marks_usable = usable < rows};
    bg_buffer *axes = send_frame(job, frame);
    bg_sorting all = {bg_buffer_new(job, work.marks_usable ? rows : 0, sizeof(u32)),
                      bg_buffer_records(job, rows), rows, record_words(job->layout)};
    BG_LAUNCH(job, quantise_row, rows, COST_PER_VALUE * job->layout.dimensions, work, self->words,
              axes, all.items, all.keys);
    bg_radix_sort(job, &all, work.marks_usable);
    bg_buffer_free(job, all.keys);
    bg_buffer_free(job, axes);
    return all.items;
}

void bg_gather_records(bg_job *job, bg_buffer *records, const u32 *places, uint32_t count,
                       u32 *gathered) {
    uint64_t scope = bg_scope_open(job);
    bg_buffer *listed = bg_buffer_from(job, places, count, sizeof *places);
    bg_buffer *found = bg_buffer_records(job, count);
    BG_LAUNCH(job, gather_record, count, COST_PER_VALUE, 0, records, listed, found);
    bg_buffer_read(job, found, 0, count * bg_record_size(job), gathered);
    bg_scope_close(job, scope);
}

float_frame bg_float_frame_bits(const bg_float_frame *frame) {
    float_frame bits;
    memcpy(bits.origin, frame->origin, sizeof bits.origin);
    memcpy(&bits.scale, &frame->scale, sizeof bits.scale);
    return bits;
}
