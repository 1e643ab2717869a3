#include "formats/text/walker.h"

#include "formats/text/records.h"

const block *find_block(const grid *cells, uint64_t row) {
    size_t low = 0, high = cells->block_count;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        if (cells->blocks[middle].first_row <= row)
            low = middle;
        else
            high = middle;
    }
    return cells->blocks + low;
}

static const char *find_start(walker *self, uint64_t row) {
    const layout *file = &self->cells->file;
    const block *lines = self->lines;
    if (lines->starts)
        return lines->begin + lines->starts[row - lines->first_row];
    bool has_only_rows = lines->rows == lines->lines;
    for (; self->row < row; self->row++)
        self->place =
            has_only_rows ? skip_line(self->place, &file->text) : find_row(file, self->place).end;
    return has_only_rows ? self->place : find_row(file, self->place).begin;
}

splitter walk_to(walker *self, uint64_t row) {
    if (!self->lines || row < self->row || row >= self->lines->first_row + self->lines->rows) {
        self->lines = find_block(self->cells, row);
        self->row = self->lines->first_row;
        self->place = self->lines->begin;
    }
    const layout *file = &self->cells->file;
    return split_at(find_start(self, row), &file->text, file->delimiter);
}

cell take_cell_after(splitter *cells, size_t skipped) {
    cell found = {0};
    for (size_t step = 0; step <= skipped; step++)
        if (!next_cell(cells, &found))
            return (cell){cells->next, cells->next, false};
    return found;
}

uint64_t rows_per_stretch(const grid *cells) {
    size_t size = (size_t)(cells->file.text.end - cells->file.text.begin);
    return cells->rows / (size / DOCUMENT_STRETCH_BYTES + 1) + 1;
}
