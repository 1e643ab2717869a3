#include "formats/las/laz/request.h"

/* The first position among the rising rows whose row is `row` or later. */
static uint64_t position_of(row_set rows, uint64_t row) {
    uint64_t low = 0, high = rows.count;
    while (low < high) {
        uint64_t middle = low + (high - low) / 2;
        if (row_at(rows, middle) < row)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

laz_request laz_request_within(laz_request all, uint64_t first, uint64_t count) {
    uint64_t start = position_of(all.rows, first);
    row_set rows = {all.rows.list ? all.rows.list + start : NULL, all.rows.first + start,
                    position_of(all.rows, first + count) - start};
    return (laz_request){rows, all.records + start * all.stride, all.stride};
}

const laz_part *laz_part_with(const las_outline *file, uint64_t row) {
    size_t low = 0, high = file->laz.part_count;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        if (file->laz.parts[middle].first_row <= row)
            low = middle;
        else
            high = middle;
    }
    return &file->laz.parts[low];
}
