#include "formats/las/laz/records.h"

#include "formats/las/laz/codec.h"
#include "kernels/core/prelude.h"
#include "library/core/parallel.h"
#include "library/core/sort.h"
#include "library/system/memory.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* Consecutive rows, in whole runs. */
typedef struct window {
    unsigned char *bytes;
    size_t stride;
    uint64_t first, end;
} window;

typedef struct listing {
    unsigned char *bytes; /* in the order of the file */
    uint64_t *rows, *places, count;
} listing;

struct laz_records {
    const las_outline *file;
    bool keeps_all;
    window near;
    listing listed;
};

typedef struct decoding {
    const las_outline *file;
    laz_request all;
    bg_lock lock;
    uint64_t failed_run;
    bg_error error;
} decoding;

static bool is_near_bounds(const las_outline *file, const unsigned char *record) {
    for (size_t axis = 0; axis < LAS_AXES; axis++) {
        const unsigned char *bounds = file->header + LAS_AT_BOUNDS + 16 * axis;
        double high = las_get_double(bounds), low = las_get_double(bounds + 8);
        las_grid grid = file->layout.grids[axis];
        double value = (int32_t)las_get(record + 4 * axis, 4) * grid.scale + grid.offset;
        if (fabs(value - (low + high) / 2) > 1.5 * (high - low) + 1000 * fabs(grid.scale))
            return false;
    }
    return true;
}

/* Layers have no check of their own, and a damaged one goes astray until its chunk ends. Bounds
 * that do not hold the first point either are just stale. */
static bg_status check_coordinates(const las_outline *file, laz_request done, bg_error *error) {
    const unsigned char *last = done.records + (done.rows.count - 1) * done.stride;
    if (!file->laz.has_layers || done.rows.list || !is_near_bounds(file, done.records) ||
        is_near_bounds(file, last))
        return BG_OK;
    return BG_FAIL(error, BG_ERROR_DATA,
                   "%s is damaged: point %" PRIu64
                   " decodes to a place far outside the header's bounds",
                   file->path, done.rows.first + done.rows.count - 1);
}

static void decode_runs(void *shared, uint64_t first, uint64_t end) {
    decoding *job = shared;
    uint64_t length = job->file->laz.run, first_run = row_at(job->all.rows, 0) / length;
    for (uint64_t run = first_run + first; run < first_run + end; run++) {
        laz_request own = laz_request_within(job->all, run * length, length);
        bg_error error;
        if (!own.rows.count || (laz_decode(job->file, own, &error) == BG_OK &&
                                check_coordinates(job->file, own, &error) == BG_OK))
            continue;
        bg_lock_acquire(&job->lock);
        if (run < job->failed_run) {
            job->failed_run = run;
            job->error = error;
        }
        bg_lock_release(&job->lock);
        return;
    }
}

static bg_status decode_together(const las_outline *file, laz_request all, bg_error *error) {
    decoding job = {file, all, BG_NEW_LOCK, UINT64_MAX, {0}};
    uint64_t runs = row_at(all.rows, all.rows.count - 1) / file->laz.run -
                    row_at(all.rows, 0) / file->laz.run + 1;
    bg_parallel_for(bg_processor_count(), runs, 1, decode_runs, &job);
    return job.error.status ? BG_FAIL(error, job.error.status, "%s", job.error.message) : BG_OK;
}

static void drop_window(laz_records *self) {
    bg_free(self->near.bytes);
    self->near = (window){0};
}

static void drop_listing(laz_records *self) {
    bg_free(self->listed.bytes);
    bg_free(self->listed.rows);
    self->listed = (listing){0};
}

/* Keeps what the old window has of the new one, and gives each thread as many runs. */
static bg_status move_window(laz_records *self, row_set rows, size_t stride, bg_error *error) {
    const window old = self->near;
    uint64_t run = self->file->laz.run, round = run * bg_processor_count();
    window next = {.stride = stride, .first = rows.first / run * run};
    uint64_t fresh =
        old.stride == stride && old.first <= next.first ? MAX(old.end, next.first) : next.first;
    next.end = fresh + (rows.first + rows.count - fresh + round - 1) / round * round;
    next.end = MIN(next.end, self->file->point_count);
    next.bytes = bg_allocate(next.end - next.first, stride);
    if (!next.bytes)
        return BG_OUT_OF_MEMORY(error);
    if (fresh > next.first)
        memcpy(next.bytes, old.bytes + (next.first - old.first) * stride,
               (fresh - next.first) * stride);
    drop_window(self);
    self->near = next;
    laz_request rest = {
        {NULL, fresh, next.end - fresh}, next.bytes + (fresh - next.first) * stride, stride};
    bg_status status = decode_together(self->file, rest, error);
    if (status != BG_OK)
        drop_window(self);
    return status;
}

static bg_status cover(laz_records *self, row_set rows, size_t stride, bg_error *error) {
    const window *near = &self->near;
    if (near->stride >= stride && near->first <= rows.first && rows.first + rows.count <= near->end)
        return BG_OK;
    return move_window(self, rows, stride, error);
}

static bg_status decode_listed(laz_records *self, row_set rows, bg_keyed *order, bg_error *error) {
    size_t stride = self->file->layout.record_length;
    listing *listed = &self->listed;
    listed->bytes = bg_allocate(rows.count, stride);
    listed->rows = bg_allocate(rows.count, 2 * sizeof *listed->rows);
    if (!order || !listed->bytes || !listed->rows)
        return BG_OUT_OF_MEMORY(error);
    listed->places = listed->rows + rows.count;
    for (uint64_t position = 0; position < rows.count; position++)
        order[position] = (bg_keyed){rows.list[position], position};
    bg_sort_keyed(order, order + rows.count, rows.count);
    for (uint64_t place = 0; place < rows.count; place++) {
        listed->rows[place] = order[place].key;
        listed->places[order[place].item] = place;
    }
    TRY(decode_together(
        self->file, (laz_request){{listed->rows, 0, rows.count}, listed->bytes, stride}, error));
    listed->count = rows.count;
    return BG_OK;
}

static bg_status cover_listed(laz_records *self, row_set rows, bg_error *error) {
    const listing *listed = &self->listed;
    bool is_held = listed->count == rows.count;
    for (uint64_t position = 0; is_held && position < rows.count; position++)
        is_held = listed->rows[listed->places[position]] == rows.list[position];
    if (is_held)
        return BG_OK;
    drop_listing(self);
    bg_keyed *order = bg_allocate(rows.count, 2 * sizeof *order);
    bg_status status = decode_listed(self, rows, order, error);
    bg_free(order);
    return status;
}

bg_status laz_records_view(laz_records *self, row_set rows, bool only_coordinates, record_view *out,
                           bg_error *error) {
    size_t length = self->file->layout.record_length;
    *out = (record_view){.stride = length, .places = rows};
    if (!rows.count)
        return BG_OK;
    if (self->keeps_all) {
        TRY(cover(self, (row_set){.count = self->file->point_count}, length, error));
        out->bytes = self->near.bytes;
    } else if (rows.list) {
        TRY(cover_listed(self, rows, error));
        *out = (record_view){self->listed.bytes, length, {self->listed.places, 0, rows.count}};
    } else {
        TRY(cover(self, rows, only_coordinates ? LAZ_COORDINATES_SIZE : length, error));
        *out = (record_view){
            self->near.bytes, self->near.stride, {NULL, rows.first - self->near.first, rows.count}};
    }
    return BG_OK;
}

static void pass_rows(void *state, row_set done) {
    laz_records *self = state;
    if (!self->keeps_all && done.first + done.count >= self->near.end)
        drop_window(self);
}

static void release(void *state) {
    drop_window(state);
    drop_listing(state);
    free(state);
}

laz_records *laz_records_open(const las_outline *file, const read_options *options, table *out) {
    laz_records *self = calloc(1, sizeof *self);
    if (!self || table_adopt(out, self, release, NULL) != BG_OK)
        return NULL;
    self->file = file;
    self->keeps_all = (options->wants_all_columns || !file->laz.has_layers) &&
                      file->point_count * file->layout.record_length <= options->spare_bytes;
    out->pass = pass_rows;
    out->pass_state = self;
    return self;
}
