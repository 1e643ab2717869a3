#include "programs/command/shared/input/streaming.h"

#include "library/core/parallel.h"
#include "library/system/memory.h"
#include "programs/command/shared/input/memory_plan.h"

#include <stdlib.h>

static row_set block_from(uint64_t first, uint64_t end, uint64_t most) {
    return (row_set){NULL, first, end - first < most ? end - first : most};
}

static bg_status survey_blocks(session *run, const point_reader *reader, double *block,
                               uint64_t block_rows, bg_survey *bounds, hidden_rows *hidden,
                               bg_error *error) {
    uint64_t rows = reader->table->rows;
    for (uint64_t first = 0; first < rows; first += block_rows) {
        bg_points points;
        console_progress(&run->console, "survey", (double)first / (double)rows);
        TRY(point_reader_peek(reader, block_from(first, rows, block_rows), block, &points, hidden,
                              error));
        bg_survey part = bg_points_survey(&points, bg_processor_count());
        bg_survey_merge(bounds, &part);
        table_pass(reader->table, block_from(first, rows, block_rows));
    }
    return BG_OK;
}

bg_status streaming_survey(session *run, const point_reader *reader, bg_survey *bounds,
                           hidden_rows *hidden, bg_error *error) {
    uint64_t block_rows = memory_plan_block_rows(session_room(run));
    double *block = bg_allocate(block_rows, point_reader_dimensions(reader) * sizeof *block);
    if (!block)
        return BG_OUT_OF_MEMORY(error);
    *bounds = bg_empty_survey();
    run->console.bar_after = 1 - STREAMING_SURVEY_SHARE;
    bg_status status = survey_blocks(run, reader, block, block_rows, bounds, hidden, error);
    run->console.bar_before = STREAMING_SURVEY_SHARE;
    run->console.bar_after = STREAMING_FETCH_SHARE;
    bg_free(block);
    return status;
}

typedef struct packing {
    bg_points from;
    bg_type type;
    void *to;
} packing;

static inline __attribute__((always_inline)) void pack_points(bg_points from, const packing *job,
                                                              uint64_t first, uint64_t end) {
    for (uint64_t row = first; row < end; row++) {
        for (uint32_t axis = 0; axis < from.dimensions; axis++) {
            double value = bg_value_at(&from, row, axis);
            if (job->type == BG_F32)
                ((float *)job->to)[row * from.dimensions + axis] = (float)value;
            else
                ((double *)job->to)[row * from.dimensions + axis] = value;
        }
    }
}

static void pack_rows(void *shared, uint64_t first, uint64_t end) {
    const packing job = *(const packing *)shared;
    BG_WITH_CONSTANT_POINTS(&job.from, pack_points, &job, first, end);
}

static bg_status read_block(stream_source *self, row_set rows, void *points, double *importance) {
    enum { ROWS_PER_TASK = 1 << 16 };
    const table *from = self->reader->table;
    packing job = {.type = point_reader_type(self->reader), .to = points};
    if (importance && self->importance.column)
        TRY(field_read_range(from, self->importance, rows, importance, 1, &self->error));
    for (uint64_t row = 0; importance && !self->importance.column && row < rows.count; row++)
        importance[row] = NAN;
    TRY(point_reader_peek(self->reader, rows, self->block, &job.from, &(hidden_rows){0},
                          &self->error));
    bg_parallel_for(bg_processor_count(), rows.count, ROWS_PER_TASK, pack_rows, &job);
    table_pass(from, rows);
    return BG_OK;
}

static int read_rows(void *user, uint64_t first, uint64_t count, void *points, double *importance) {
    stream_source *self = user;
    size_t size = point_reader_dimensions(self->reader) *
                  (point_reader_type(self->reader) == BG_F32 ? sizeof(float) : sizeof(double));
    for (uint64_t done = 0; done < count; done += self->block_rows)
        if (read_block(self, block_from(first + done, first + count, self->block_rows),
                       (char *)points + done * size,
                       importance ? importance + done : NULL) != BG_OK)
            return 1;
    return 0;
}

bg_status streaming_open(session *run, stream_source *self, bg_stream *out, bg_error *error) {
    uint64_t room = session_room(run);
    self->block_rows = memory_plan_block_rows(room);
    uint64_t reading = self->block_rows * BLOCK_ROW_BYTES;
    *out = (bg_stream){.size = sizeof *out,
                       .count = self->reader->table->rows,
                       .dimensions = point_reader_dimensions(self->reader),
                       .type = point_reader_type(self->reader),
                       .read = read_rows,
                       .user = self,
                       .memory = room > reading ? room - reading : 1,
                       .temp_folder = memory_plan_folder(run)};
    self->block =
        session_allocate(run, self->block_rows, out->dimensions * sizeof *self->block, error);
    return self->block && out->temp_folder ? BG_OK : BG_OUT_OF_MEMORY(error);
}
