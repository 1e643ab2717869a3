/* Numbers come from those that the scan kept, or from the cache, or else from the text. */
#include "formats/text/numbers.h"

#include "formats/text/walker.h"
#include "library/core/parallel.h"
#include "library/system/memory.h"

#include <math.h>
#include <stdlib.h>

enum { ROWS_PER_TASK = 1 << 13, CACHED_VALUES = 9 << 20, USUAL_COLUMNS = 3 };

typedef struct reading {
    const grid *cells;
    number_request wanted;
    size_t columns, column_step; /* from the wanted one on, and their distance in the output */
    atomic_uint_fast64_t refused_row;
} reading;

static number_request after_rows(number_request wanted, uint64_t count) {
    wanted.range.first += count;
    wanted.range.count -= count;
    wanted.out += count * wanted.out_step;
    return wanted;
}

static void copy_kept(void *shared, uint64_t first, uint64_t end) {
    const reading *job = shared;
    const number_request wanted = job->wanted;
    for (const block *lines = find_block(job->cells, wanted.range.first + first); first < end;
         lines++) {
        const double *kept = lines->numbers + wanted.column * lines->lines;
        uint64_t row = wanted.range.first + first - lines->first_row;
        for (; row < lines->rows && first < end; row++, first++)
            wanted.out[first * wanted.out_step] = kept[row];
    }
}

static void refuse_row(reading *job, uint64_t row) {
    uint_fast64_t known = atomic_load(&job->refused_row);
    while (row < known && !atomic_compare_exchange_weak(&job->refused_row, &known, row)) {
    }
}

static void parse_rows(void *shared, uint64_t first, uint64_t end) {
    reading *job = shared;
    const number_request wanted = job->wanted;
    walker rows = {.cells = job->cells};
    for (uint64_t position = first; position < end; position++) {
        splitter cells = walk_to(&rows, wanted.range.first + position);
        if (wanted.column)
            take_cell_after(&cells, wanted.column - 1);
        for (size_t index = 0; index < job->columns; index++) {
            content held = HOLDS_NOTHING;
            double value = NAN;
            take_contents(&cells, 1, &held, &value);
            if (held & wanted.chosen.refused) {
                refuse_row(job, wanted.range.first + position);
                return;
            }
            wanted.out[position * wanted.out_step + index * job->column_step] =
                held & wanted.chosen.thousands ? round(value * 1000) : value;
        }
    }
}

static uint64_t parse_range(const grid *cells, number_request wanted, size_t columns) {
    reading job = {cells, wanted, columns, (size_t)wanted.range.count, UINT64_MAX};
    uint64_t most = rows_per_stretch(cells);
    while (job.wanted.range.count && job.refused_row == UINT64_MAX) {
        uint64_t count = job.wanted.range.count < most ? job.wanted.range.count : most;
        bg_parallel_for(bg_processor_count(), count, ROWS_PER_TASK, parse_rows, &job);
        document_release_pages(&cells->file.text);
        job.wanted = after_rows(job.wanted, count);
    }
    return job.refused_row;
}

static bool has_column(const number_cache *cache, size_t index) {
    return index >= cache->first_column && index < cache->first_column + cache->columns;
}

/* Keeps the columns that were wanted before, if they fit, and looks further ahead at each miss, so
 * that reading all of a wide table takes few passes. */
static void choose_columns(number_cache *cache, size_t index, size_t width, size_t most) {
    size_t ahead = cache->columns > USUAL_COLUMNS ? cache->columns : USUAL_COLUMNS;
    size_t low = cache->columns ? cache->first_column : index, high = low + cache->columns;
    if (index >= high)
        high = index + ahead < width ? index + ahead : width;
    low = index < low ? index : low;
    if (index - low >= most)
        low = index;
    cache->first_column = low;
    cache->columns = high - low < most ? high - low : most;
}

/* False if the rows are too many for it. */
static bool fill_cache(const grid *cells, number_cache *cache, size_t index, row_set range) {
    if (has_column(cache, index) && cache->range.first == range.first &&
        cache->range.count == range.count)
        return true;
    size_t most = (size_t)(CACHED_VALUES / range.count);
    if (most < 2)
        return false;
    choose_columns(cache, index, cells->file.width, most);
    if (cache->capacity < cache->columns * range.count) {
        bg_free(cache->values);
        cache->capacity = cache->columns * range.count;
        cache->values = bg_allocate(cache->capacity, sizeof *cache->values);
    }
    if (!cache->values) {
        *cache = (number_cache){0};
        return false;
    }
    cache->range = range;
    number_request all = {
        .column = cache->first_column, .range = range, .out = cache->values, .out_step = 1};
    parse_range(cells, all, cache->columns);
    return true;
}

void number_cache_release(void *self) {
    bg_free(((number_cache *)self)->values);
}

/* Returns what remains to be read. */
static number_request read_kept(const grid *cells, number_request wanted) {
    if (wanted.column >= KEPT_COLUMNS || wanted.range.first >= cells->kept_rows)
        return wanted;
    uint64_t kept = cells->kept_rows - wanted.range.first;
    uint64_t count = wanted.range.count < kept ? wanted.range.count : kept;
    reading job = {.cells = cells, .wanted = wanted};
    bg_parallel_for(bg_processor_count(), count, ROWS_PER_TASK, copy_kept, &job);
    return after_rows(wanted, count);
}

uint64_t read_numbers(const grid *cells, number_cache *cache, number_request wanted) {
    if (wanted.chosen.refused || wanted.chosen.thousands)
        return parse_range(cells, wanted, 1);
    wanted = read_kept(cells, wanted);
    if (!wanted.range.count || !fill_cache(cells, cache, wanted.column, wanted.range))
        return parse_range(cells, wanted, 1);
    const double *values =
        cache->values + (wanted.column - cache->first_column) * wanted.range.count;
    for (uint64_t position = 0; position < wanted.range.count; position++)
        wanted.out[position * wanted.out_step] = values[position];
    return UINT64_MAX;
}
