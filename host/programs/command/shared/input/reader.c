#include "programs/command/shared/input/reader.h"

#include "kernels/core/prelude.h"
#include "library/core/parallel.h"
#include "library/core/points.h"

enum { ROWS_PER_TASK = 1 << 16 };

uint64_t block_rows_within(uint64_t room) {
    enum { LEAST_BLOCK_ROWS = 1 << 13, SHARES = 6 };
    uint64_t rows = TABLE_BLOCK_ROWS;
    while (rows > LEAST_BLOCK_ROWS && rows * BLOCK_ROW_BYTES > room / SHARES)
        rows /= 2;
    return rows;
}

static const unsigned char *axis_start(field axis) {
    return axis.column->data + axis.component * axis.column->component_stride;
}

/* The narrowest type that holds the coordinates. They have data if they are stored as such floats,
 * at even distances. */
static bg_points describe_points(const row_reader *self) {
    const coordinates *found = self->coordinates;
    const column *first = found->axes[0].column;
    bg_points points = {
        NULL, BG_F32, self->table->rows, found->dimensions, (ptrdiff_t)first->stride, 0};
    bool is_stored = first->type == VALUE_F32 || first->type == VALUE_F64;
    for (uint32_t axis = 0; axis < found->dimensions; axis++) {
        const column *next = found->axes[axis].column;
        points.type = next->type == VALUE_F32 ? points.type : BG_F64;
        is_stored &= next->data && !next->fetch && !next->swapped && !next->offsets &&
                     next->type == first->type && next->stride == first->stride;
        uintptr_t offset = is_stored ? (uintptr_t)axis_start(found->axes[axis]) -
                                           (uintptr_t)axis_start(found->axes[0])
                                     : 0;
        points.axis_stride = axis == 1 ? (ptrdiff_t)offset : points.axis_stride;
        is_stored &= offset == axis * (uintptr_t)points.axis_stride;
    }
    points.data = is_stored ? axis_start(found->axes[0]) : NULL;
    return points;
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

/* `spare` has a double for each coordinate of each row. */
static bg_status read_points(row_reader *self, row_set rows, double *spare, void *out) {
    packing job = {describe_points(self), .to = out};
    job.type = job.from.type;
    if (job.from.data) {
        job.from.data = bg_value_address(&job.from, rows.first, 0);
    } else {
        job.from = (bg_points){spare,         BG_F64,
                               rows.count,    job.from.dimensions,
                               sizeof *spare, (ptrdiff_t)(rows.count * sizeof *spare)};
        for (const field *axis = self->coordinates->axes;
             axis < self->coordinates->axes + job.from.dimensions; axis++, spare += rows.count)
            TRY(table_read_range(self->table, axis->column, axis->component, rows, spare, 1,
                                 &self->error));
    }
    bg_parallel_for(bg_processor_count(), rows.count, ROWS_PER_TASK, pack_rows, &job);
    return BG_OK;
}

static const column *find_ghosts(const row_reader *self) {
    return self->keeps_ghosts ? NULL : table_find_role(self->table, ROLE_GHOST);
}

static bg_status hide_rows(row_reader *self, row_set rows, table *work, bg_points points) {
    const column *marks = find_ghosts(self);
    bool *matches = table_allocate(work, rows.count, sizeof *matches);
    double *ghosts = table_allocate(work, marks ? rows.count : 0, sizeof *ghosts);
    if (!matches || !ghosts)
        return BG_OUT_OF_MEMORY(&self->error);
    memset(matches, true, rows.count);
    if (self->filter)
        TRY(filter_test(self->filter, rows, matches, &self->error));
    if (marks)
        TRY(table_read_range(self->table, marks, 0, rows, ghosts, 1, &self->error));
    uint64_t unmatched = 0;
    for (uint64_t row = 0; row < rows.count; row++) {
        bool is_ghost =
            marks && matches[row] && ghosts[row] > 0 && bg_is_usable(bg_value_at(&points, row, 0));
        bool is_hidden = is_ghost | !matches[row];
        void *first = (void *)bg_value_address(&points, row, 0);
        self->hidden.ghosts += is_ghost;
        unmatched += !matches[row];
        if (points.type == BG_F32)
            *(float *)first = is_hidden ? NAN : *(float *)first;
        else
            *(double *)first = is_hidden ? NAN : *(double *)first;
    }
    self->hidden.unmatched += unmatched;
    return BG_OK;
}

/* The rows of the block from its `done`-th on. */
static bg_status read_rows(row_reader *self, const bg_block *block, uint64_t done, table *work) {
    row_set rows = {NULL, block->first + done, MIN(block->count - done, self->block_rows)};
    for (uint32_t index = 0; index < self->value_count; index++)
        TRY(field_read_range(self->table, self->values[index], rows,
                             block->values + index * block->value_step + done, 1, &self->error));
    if (block->labels)
        TRY(labeller_read(self->labeller, rows, block->labels + done, &self->error));
    if (block->points) {
        bg_points packed = describe_points(self);
        double *spare =
            table_allocate(work, packed.data ? 0 : rows.count, packed.dimensions * sizeof *spare);
        if (!spare)
            return BG_OUT_OF_MEMORY(&self->error);
        packed.axis_stride = (ptrdiff_t)bg_value_size(&packed);
        packed.stride = packed.axis_stride * packed.dimensions;
        packed.data = (char *)block->points + (ptrdiff_t)done * packed.stride;
        TRY(read_points(self, rows, spare, (void *)packed.data));
        if (self->filter || find_ghosts(self))
            TRY(hide_rows(self, rows, work, packed));
        table_pass(self->table, rows);
    }
    return BG_OK;
}

static int read_block(void *user, const bg_block *block) {
    row_reader *self = user;
    bg_status status = BG_OK;
    for (uint64_t done = 0; done < block->count && status == BG_OK; done += self->block_rows) {
        table work = {0};
        status = read_rows(self, block, done, &work);
        table_free(&work);
    }
    return status != BG_OK;
}

/* The attributes between the coordinates must take no more memory than a copy would. */
void row_reader_offer(row_reader *self, bg_source_options *options) {
    bg_points *points = &options->points;
    *points = describe_points(self);
    if (self->filter || find_ghosts(self) ||
        (size_t)points->stride > points->dimensions * sizeof(double))
        points->data = NULL;
    options->read = read_block;
    options->user = self;
    options->value_count = self->value_count;
    options->has_labels = self->labeller != NULL;
}
