/* Reading one component of a column as doubles. */
#include "formats/table/take.h"
#include "formats/values/number.h"
#include "formats/values/value.h"
#include "library/core/labels.h"
#include "library/core/parallel.h"

#include <inttypes.h>
#include <math.h>

enum { ROWS_PER_TASK = 1 << 16, QUOTED_BYTES = 60 };

typedef struct conversion {
    const table *file;
    const column *from;
    uint32_t component;
    double *out;
    size_t out_step;
} conversion;

static const char *name_of(const table *self) {
    return self->path ? self->path : "the table";
}

static void convert_numbers(void *shared, uint64_t first, uint64_t end) {
    const conversion *job = shared;
    const column *from = job->from;
    const unsigned char *start =
        from->data + first * from->stride + job->component * from->component_stride;
    values_to_doubles(from->type, start, from->stride, from->swapped, end - first,
                      job->out + first * job->out_step, job->out_step);
}

static bool parse_cell(const char *cell, size_t length, double *out) {
    for (; length && cell[0] == ' '; length--)
        cell++;
    while (length && cell[length - 1] == ' ')
        length--;
    *out = NAN;
    return bg_is_missing(cell, length, false) ||
           number_parse_double(cell, length, out) == NUMBER_OK;
}

static bg_status convert_text(conversion job, row_set rows, bg_error *error) {
    const uint64_t *offsets = job.from->offsets;
    for (uint64_t position = 0; position < rows.count; position++) {
        const char *cell = (const char *)job.from->data + offsets[position];
        size_t length = (size_t)(offsets[position + 1] - offsets[position]);
        if (!parse_cell(cell, length, job.out + position * job.out_step))
            return BG_FAIL(error, BG_ERROR_DATA,
                           "%s row %" PRIu64
                           ": column \"%s\" holds \"%.*s\", which is not a number",
                           name_of(job.file), rows.first + position, job.from->name,
                           length < QUOTED_BYTES ? (int)length : QUOTED_BYTES, cell);
    }
    return BG_OK;
}

/* `job.from` holds just `rows` of the file. */
static bg_status convert_stored(conversion job, row_set rows, bg_error *error) {
    if (job.from->type == VALUE_TEXT)
        return convert_text(job, rows, error);
    bg_parallel_for(bg_processor_count(), rows.count, ROWS_PER_TASK, convert_numbers, &job);
    return BG_OK;
}

static bg_status convert_in_place(conversion job, row_set rows, bg_error *error) {
    column rest = *job.from;
    if (rest.type == VALUE_TEXT)
        rest.offsets += rows.first;
    else
        rest.data += rows.first * rest.stride;
    job.from = &rest;
    return convert_stored(job, rows, error);
}

static bg_status convert_fetched(conversion job, row_set rows, bg_error *error) {
    table block = {.rows = rows.count};
    bg_status status = table_take_column(job.from, rows, &block, error);
    if (status == BG_OK) {
        job.from = &block.columns[0];
        status = convert_stored(job, rows, error);
    }
    table_free(&block);
    return status;
}

bg_status table_read_range(const table *self, const column *source, uint32_t component,
                           row_set range, double *out, size_t out_step, bg_error *error) {
    if (source->is_list)
        return BG_FAIL(error, BG_ERROR_DATA, "%s: column \"%s\" holds lists, not one number a row",
                       name_of(self), source->name);
    if (component >= source->components)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "%s: column \"%s\" has no component %" PRIu32,
                       name_of(self), source->name, component);
    conversion job = {self, source, component, out, out_step};
    uint64_t stretch = self->rows / (self->mapped_size / TABLE_STRETCH_BYTES + 1) + 1;
    if (source->fetch || stretch > TABLE_BLOCK_ROWS)
        stretch = TABLE_BLOCK_ROWS;
    bg_status status = BG_OK;
    for (uint64_t first = 0; first < range.count && status == BG_OK; first += stretch) {
        uint64_t left = range.count - first;
        row_set rows = {.first = range.first + first, .count = left < stretch ? left : stretch};
        job.out = out + first * out_step;
        if (source->read_doubles)
            status = source->read_doubles(source, rows, job.out, out_step, error);
        else
            status = (source->fetch ? convert_fetched : convert_in_place)(job, rows, error);
        table_release_pages(self);
    }
    return status;
}

bg_status table_read_doubles(const table *self, const column *source, uint32_t component,
                             double *out, size_t out_step, bg_error *error) {
    return table_read_range(self, source, component, (row_set){.count = self->rows}, out, out_step,
                            error);
}
