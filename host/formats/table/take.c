#include "formats/table/take.h"

#include "formats/values/value.h"
#include "library/core/parallel.h"

#include <inttypes.h>

enum { ROWS_PER_TASK = 1 << 15 };

typedef struct gather {
    const column *from;
    row_set rows;
    unsigned char *values;
    const uint64_t *offsets;
} gather;

/* Inlined, so that each caller gets a loop for its constant size. */
static inline __attribute__((always_inline)) void gather_sized(gather job, uint64_t first,
                                                               uint64_t end, size_t size) {
    const column from = *job.from;
    unsigned char *to = job.values + first * from.components * size;
    for (uint64_t position = first; position < end; position++) {
        const unsigned char *row = from.data + row_at(job.rows, position) * from.stride;
        for (uint32_t component = 0; component < from.components; component++, to += size)
            value_copy(to, row + component * from.component_stride, size, from.swapped);
    }
}

static void gather_fixed(void *shared, uint64_t first, uint64_t end) {
    const gather *job = shared;
    switch (value_size(job->from->type)) {
    case 1:
        gather_sized(*job, first, end, 1);
        break;
    case 2:
        gather_sized(*job, first, end, 2);
        break;
    case 4:
        gather_sized(*job, first, end, 4);
        break;
    default:
        gather_sized(*job, first, end, 8);
    }
}

static void gather_varying(void *shared, uint64_t first, uint64_t end) {
    const gather *job = shared;
    const column *from = job->from;
    for (uint64_t position = first; position < end; position++) {
        size_t length = (size_t)(job->offsets[position + 1] - job->offsets[position]);
        size_t step = from->swapped ? value_size(from->type) : length;
        uint64_t start = from->offsets[row_at(job->rows, position)];
        unsigned char *to = job->values + job->offsets[position];
        for (size_t done = 0; done < length; done += step)
            value_copy(to + done, from->data + start + done, step, from->swapped);
    }
}

static const uint64_t *gather_offsets(const column *from, row_set rows, table *owner) {
    uint64_t *offsets = table_allocate(owner, rows.count + 1, sizeof *offsets);
    if (!offsets)
        return NULL;
    offsets[0] = 0;
    for (uint64_t position = 0; position < rows.count; position++) {
        const uint64_t *bounds = from->offsets + row_at(rows, position);
        offsets[position + 1] = offsets[position] + (bounds[1] - bounds[0]);
    }
    return offsets;
}

static bg_status copy_stored(const column *from, row_set rows, table *owner, column *out,
                             bg_error *error) {
    gather job = {.from = from, .rows = rows};
    if (from->offsets) {
        job.offsets = gather_offsets(from, rows, owner);
        job.values = job.offsets ? table_allocate(owner, job.offsets[rows.count], 1) : NULL;
    } else {
        job.values = table_allocate(owner, rows.count, out->stride);
    }
    if (!job.values)
        return BG_OUT_OF_MEMORY(error);
    bg_parallel_for(bg_processor_count(), rows.count, ROWS_PER_TASK,
                    from->offsets ? gather_varying : gather_fixed, &job);
    out->data = job.values;
    out->offsets = job.offsets;
    return BG_OK;
}

static bg_status copy_spelling(const column *from, row_set rows, table *owner, column *out,
                               bg_error *error) {
    column *spelling = table_allocate(owner, 1, sizeof *spelling);
    if (!spelling)
        return BG_OUT_OF_MEMORY(error);
    *spelling = *from->spelling;
    spelling->name = out->name;
    out->spelling = spelling;
    return copy_stored(from->spelling, rows, owner, spelling, error);
}

bg_status table_add_like(table *out, const column *from, bg_error *error) {
    column description = {.name = from->name,
                          .type = from->type,
                          .components = from->components,
                          .is_private = from->is_private,
                          .is_list = from->is_list,
                          .meaning = from->meaning};
    return table_add_column(out, &description, error);
}

bg_status table_take_column(const column *from, row_set rows, table *out, bg_error *error) {
    TRY(table_add_like(out, from, error));
    column *added = &out->columns[out->column_count - 1];
    if (from->fetch)
        return from->fetch(from, rows, out, added, error);
    bg_status status = copy_stored(from, rows, out, added, error);
    if (status == BG_OK && from->spelling)
        status = copy_spelling(from, rows, out, added, error);
    return status;
}

static bool rows_exist(row_set rows, uint64_t limit) {
    if (!rows.list)
        return rows.first <= limit && rows.count <= limit - rows.first;
    for (uint64_t position = 0; position < rows.count; position++)
        if (rows.list[position] >= limit)
            return false;
    return true;
}

bg_status table_take(const table *self, row_set rows, table *out, bg_error *error) {
    *out = (table){0};
    if (!rows_exist(rows, self->rows))
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "%s has %" PRIu64 " rows, and a row beyond them was asked for",
                       self->path ? self->path : "the table", self->rows);
    *out = table_like(self, rows.count);
    bg_status status = BG_OK;
    for (size_t index = 0; index < self->column_count && status == BG_OK; index++)
        status = table_take_column(&self->columns[index], rows, out, error);
    if (status != BG_OK)
        table_free(out);
    return status;
}
