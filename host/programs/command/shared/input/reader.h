/* A table's rows as a source's reader gives them. */
#ifndef BG_COMMAND_INPUT_READER_H
#define BG_COMMAND_INPUT_READER_H

#include "programs/command/shared/input/coordinates.h"
#include "programs/command/shared/input/filter.h"
#include "programs/command/shared/input/labels.h"

/* An importance, and the columns of an entropy and of an error. */
enum { MOST_VALUE_COLUMNS = 1 + 2 * BG_MAX_DIMENSIONS };

/* The rows that take no part, though their coordinates may be usable. */
typedef struct hidden_rows {
    uint64_t ghosts, unmatched;
} hidden_rows;

typedef struct row_reader {
    const table *table;
    const coordinates *coordinates;
    bool keeps_ghosts;    /* as the vertices of a mesh must */
    const filter *filter; /* may be NULL, as may the next */
    labeller *labeller;
    field values[MOST_VALUE_COLUMNS];
    uint32_t value_count;

    uint64_t block_rows;
    hidden_rows hidden;
    bg_error error; /* why reading has failed */
} row_reader;

/* The rows that are read at a time, with so many bytes to spare; and what each of those takes, with
 * its file's pages. */
uint64_t block_rows_within(uint64_t room);
enum { BLOCK_ROW_BYTES = 96 };

/* Sets the options' points and reader. The points have data if they can be used where they lie. */
void row_reader_offer(row_reader *self, bg_source_options *options);

#endif
