/* Blocks of lines are scanned in parallel, on the guess that each starts a record. Where a quoted
 * cell reaches into the next block, that block is scanned again from the right place. */
#include "formats/text/grid.h"

#include "library/core/parallel.h"

#include <inttypes.h>
#include <string.h>

enum { BLOCK_BYTES = 1 << 20, CELLS_PER_ANCHOR = 32, CACHE_LINE_CONTENTS = 32 };
_Static_assert((int)PARSED_COLUMNS <= CELLS_PER_ANCHOR, "parsed columns follow the first anchor");

typedef struct tally {
    uint64_t rows, comments, declared_rows;
} tally;

typedef struct block {
    const char *begin, *end; /* holds the records that start in this range */
    uint64_t first_slot, slots;
    content *contents;
    tally found;
    const char *stop; /* after its last record, or at the one that `failed` */
    bool failed;
} block;

typedef struct scan {
    grid *cells;
    block *blocks;
    size_t block_count;
} scan;

/* Returns the next record; NULL, with the slot partly filled, unless this is a well-formed row. */
static const char *store_row(const grid *self, const char *begin, uint64_t slot, content *held) {
    splitter cells = split_at(begin, &self->file.text, self->file.delimiter);
    const char **anchor = self->anchors + slot * self->anchors_per_row;
    size_t width = self->file.width;
    for (size_t first = 0; first < width; first += CELLS_PER_ANCHOR) {
        size_t count = width - first < CELLS_PER_ANCHOR ? width - first : CELLS_PER_ANCHOR;
        double values[CELLS_PER_ANCHOR];
        *anchor++ = cells.next;
        if (!take_contents(&cells, count, held + first, values))
            return NULL;
        for (size_t index = 0; !first && index < count && index < PARSED_COLUMNS; index++)
            if (held[index] != HOLDS_TEXT)
                self->parsed[index][slot] = values[index];
    }
    size_t empty = 0;
    while (empty < width && held[empty] == HOLDS_NOTHING)
        empty++;
    return cells.done && !cells.unclosed && empty < width ? cells.next : NULL;
}

/* Returns the next record; NULL if this one, which is no row, cannot be passed over either. */
static const char *pass_over(const layout *file, const char *begin, tally *found) {
    record line = describe_record(&file->text, begin, file->delimiter);
    if (line.kind == RECORD_COMMENT || line.marked) {
        found->comments++;
        return next_line(begin, file->text.end);
    }
    if (file->counted && line.is_count)
        found->declared_rows += line.count;
    else if (line.kind != RECORD_BLANK)
        return NULL;
    return line.end;
}

static bool could_be_row(const layout *file, const char *begin) {
    if (is_line_end(*begin) || (file->counted && file->width == 1))
        return false;
    return !after_comment_marker(begin, file->text.end) ||
           describe_record(&file->text, begin, file->delimiter).kind != RECORD_COMMENT;
}

static void scan_block(const grid *self, block *part) {
    size_t width = self->file.width;
    content *held = part->contents + width;
    tally found = {0};
    const char *place = part->begin, *next = place;
    memset(part->contents, 0, width * sizeof *part->contents);
    for (; place < part->end; place = next) {
        bool candidate = found.rows < part->slots && could_be_row(&self->file, place);
        next = candidate ? store_row(self, place, part->first_slot + found.rows, held) : NULL;
        if (next) {
            for (size_t index = 0; index < width; index++)
                part->contents[index] |= held[index];
            found.rows++;
        } else {
            next = pass_over(&self->file, place, &found);
            if (!next)
                break;
        }
    }
    part->found = found;
    part->stop = place;
    part->failed = !next;
}

static void scan_blocks(void *shared, uint64_t first, uint64_t end) {
    const scan *job = shared;
    for (uint64_t index = first; index < end; index++)
        scan_block(job->cells, &job->blocks[index]);
}

/* A row takes a line, and at least a byte a cell. */
static void count_slots(void *shared, uint64_t first, uint64_t end) {
    const scan *job = shared;
    for (block *part = job->blocks + first; part < job->blocks + end; part++) {
        uint64_t lines = count_line_ends(part->begin, part->end) + !is_line_end(part->end[-1]);
        uint64_t fitting = (uint64_t)(part->end - part->begin) / job->cells->file.width + 1;
        part->slots = lines < fitting ? lines : fitting;
    }
}

static bool cut_blocks(scan *job, table *owner) {
    const layout *file = &job->cells->file;
    const char *place = file->first_row, *end = file->text.end;
    size_t most = (size_t)(end - place) / BLOCK_BYTES + 1;
    /* For the block and for its current row, kept off the cache lines of other threads. */
    size_t contents_per_block = 2 * file->width + CACHE_LINE_CONTENTS;
    content *contents = table_allocate(owner, most, contents_per_block * sizeof *contents);
    job->blocks = table_allocate(owner, most, sizeof *job->blocks);
    if (!contents || !job->blocks)
        return false;
    for (; place < end; contents += contents_per_block) {
        const char *next = end - place > BLOCK_BYTES ? next_line(place + BLOCK_BYTES, end) : end;
        job->blocks[job->block_count++] = (block){place, next, .contents = contents};
        place = next;
    }
    return true;
}

static bool allocate_slots(const scan *job, table *owner) {
    grid *self = job->cells;
    bg_parallel_for(bg_processor_count(), job->block_count, 1, count_slots, (void *)job);
    uint64_t slots = 0;
    for (size_t index = 0; index < job->block_count; index++) {
        job->blocks[index].first_slot = slots;
        slots += job->blocks[index].slots;
    }
    for (size_t index = 0; index < self->file.width && index < PARSED_COLUMNS; index++) {
        self->parsed[index] = table_allocate(owner, slots, sizeof(double));
        if (!self->parsed[index])
            return false;
    }
    self->anchors_per_row = (self->file.width + CELLS_PER_ANCHOR - 1) / CELLS_PER_ANCHOR;
    self->anchors = table_allocate(owner, slots, self->anchors_per_row * sizeof *self->anchors);
    self->contents = table_allocate(owner, self->file.width, sizeof *self->contents);
    if (self->contents)
        memset(self->contents, 0, self->file.width * sizeof *self->contents);
    return self->anchors && self->contents;
}

static void close_gap(void *slots, size_t slot_size, uint64_t to, const block *part) {
    if (to != part->first_slot)
        memmove((char *)slots + to * slot_size, (char *)slots + part->first_slot * slot_size,
                part->found.rows * slot_size);
}

static void append_block(grid *self, const block *part, tally *total) {
    for (size_t index = 0; index < self->file.width; index++) {
        self->contents[index] |= part->contents[index];
        if (index < PARSED_COLUMNS && !(self->contents[index] & HOLDS_TEXT))
            close_gap(self->parsed[index], sizeof(double), total->rows, part);
    }
    close_gap((void *)self->anchors, self->anchors_per_row * sizeof *self->anchors, total->rows,
              part);
    total->rows += part->found.rows;
    total->comments += part->found.comments;
    total->declared_rows += part->found.declared_rows;
}

static bg_status explain_failure(const layout *file, const char *place, bg_error *error) {
    record line = describe_record(&file->text, place, file->delimiter);
    if (line.unclosed_quote)
        return DOCUMENT_FAIL(&file->text, line.unclosed_quote, error, UNCLOSED_QUOTE_MESSAGE);
    const char *hint = "";
    if (line.width > file->width)
        hint = "; a cell that holds the delimiter needs quotes";
    else if (!is_line_end(line.end[-1]))
        hint = "; the file may be cut short";
    return DOCUMENT_FAIL(&file->text, place, error, "%zu %s, but the table has %zu columns%s",
                         line.width, line.width == 1 ? "cell" : "cells", file->width, hint);
}

static bg_status join_blocks(const scan *job, tally *total, bg_error *error) {
    const char *place = job->cells->file.first_row;
    for (block *part = job->blocks; part < job->blocks + job->block_count; part++) {
        if (part->begin != place) {
            part->begin = place;
            scan_block(job->cells, part);
        }
        if (part->failed)
            return explain_failure(&job->cells->file, part->stop, error);
        append_block(job->cells, part, total);
        place = part->stop;
    }
    return BG_OK;
}

static bg_status check_tally(const layout *file, tally total, const notices *sink,
                             bg_error *error) {
    if (file->counted && total.declared_rows != total.rows)
        return DOCUMENT_FAIL(&file->text, file->first_row, error,
                             "the file declares %" PRIu64 " points, but holds %" PRIu64,
                             total.declared_rows, total.rows);
    if (total.comments)
        notify(sink, "%s: skipped %" PRIu64 " comment %s below the first row", file->text.name,
               total.comments, total.comments == 1 ? "line" : "lines");
    return BG_OK;
}

bg_status grid_scan(grid *self, const notices *sink, table *owner, bg_error *error) {
    scan job = {.cells = self};
    if (!cut_blocks(&job, owner) || !allocate_slots(&job, owner))
        return BG_OUT_OF_MEMORY(error);
    bg_parallel_for(bg_processor_count(), job.block_count, 1, scan_blocks, &job);
    tally total = {0};
    bg_status status = join_blocks(&job, &total, error);
    self->rows = total.rows;
    return status == BG_OK ? check_tally(&self->file, total, sink, error) : status;
}

cell grid_cell(const grid *self, uint64_t row, size_t index) {
    const char *anchor = self->anchors[row * self->anchors_per_row + index / CELLS_PER_ANCHOR];
    splitter cells = split_at(anchor, &self->file.text, self->file.delimiter);
    cell found = {0};
    for (size_t step = 0; step <= index % CELLS_PER_ANCHOR; step++)
        next_cell(&cells, &found);
    return found;
}
