#include "formats/vtk/xml/fetch.h"

#include "formats/values/value.h"
#include "library/system/memory.h"

#include <stdlib.h>

typedef struct request {
    uint64_t row, position;
} request;

typedef struct fetching {
    const xml_column *from;
    size_t value_size, row_size;
    unsigned char *values;
    const uint64_t *offsets; /* for text */
    bg_error *error;
} fetching;

static const xml_part *part_with(const xml_column *from, uint64_t row) {
    size_t low = 0, high = from->part_count;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        *(from->parts[middle].payload.array->first_row <= row ? &low : &high) = middle;
    }
    return &from->parts[low];
}

static void reverse_values(unsigned char *values, uint64_t size, size_t value_size) {
    for (uint64_t first = 0; first < size; first += value_size) {
        unsigned char value[sizeof(uint64_t)];
        value_copy(value, values + first, value_size, true);
        memcpy(values + first, value, value_size);
    }
}

/* Copies `count` consecutive rows to consecutive positions. */
static bg_status copy_rows(const fetching *job, request next, uint64_t count) {
    for (uint64_t step; count; count -= step, next.row += step, next.position += step) {
        const xml_part *part = part_with(job->from, next.row);
        uint64_t row = next.row - part->payload.array->first_row,
                 left = part->payload.array->rows - row;
        step = job->offsets ? 1 : count < left ? count : left;
        uint64_t first = row * job->row_size, size = step * job->row_size;
        uint64_t target = next.position * job->row_size;
        if (job->offsets) {
            first = part->string_starts[row];
            target = job->offsets[next.position];
            size = job->offsets[next.position + 1] - target;
        }
        TRY(xml_payload_read(&part->payload, job->from->cache, first, size, job->values + target,
                             job->error));
        if (part->payload.swapped && !job->offsets)
            reverse_values(job->values + target, size, job->value_size);
    }
    return BG_OK;
}

static int compare_rows(const void *first, const void *second) {
    uint64_t left = ((const request *)first)->row, right = ((const request *)second)->row;
    return (left > right) - (left < right);
}

/* Visits the rows in the order of the file, whatever the order of the list. */
static bg_status copy_listed(const fetching *job, row_set rows) {
    request *requests = bg_allocate(rows.count + 1, sizeof *requests);
    if (!requests)
        return BG_OUT_OF_MEMORY(job->error);
    bool ascending = true;
    for (uint64_t position = 0; position < rows.count; position++) {
        requests[position] = (request){rows.list[position], position};
        ascending &= !position || rows.list[position - 1] <= rows.list[position];
    }
    if (!ascending)
        qsort(requests, (size_t)rows.count, sizeof *requests, compare_rows);
    bg_status status = BG_OK;
    for (uint64_t index = 0; index < rows.count && status == BG_OK; index++)
        status = copy_rows(job, requests[index], 1);
    bg_free(requests);
    return status;
}

static const uint64_t *measure_strings(const xml_column *from, row_set rows, table *owner) {
    uint64_t *offsets = table_allocate(owner, rows.count + 1, sizeof *offsets);
    if (!offsets)
        return NULL;
    offsets[0] = 0;
    for (uint64_t position = 0; position < rows.count; position++) {
        const xml_part *part = part_with(from, row_at(rows, position));
        const uint64_t *bounds =
            part->string_starts + (row_at(rows, position) - part->payload.array->first_row);
        offsets[position + 1] = offsets[position] + (bounds[1] - bounds[0] - 1);
    }
    return offsets;
}

bg_status xml_fetch(const column *from, row_set rows, table *owner, column *out, bg_error *error) {
    size_t size = value_size(from->type);
    fetching job = {from->fetch_state, size, size * from->components, NULL, NULL, error};
    if (from->type == VALUE_TEXT) {
        job.offsets = measure_strings(job.from, rows, owner);
        job.values = job.offsets ? table_allocate(owner, job.offsets[rows.count], 1) : NULL;
    } else {
        job.values = table_allocate(owner, rows.count, job.row_size);
    }
    if (!job.values)
        return BG_OUT_OF_MEMORY(error);
    out->data = job.values;
    out->offsets = job.offsets;
    return rows.list ? copy_listed(&job, rows)
                     : copy_rows(&job, (request){rows.first, 0}, rows.count);
}
