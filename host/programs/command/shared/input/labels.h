/* The cells of some columns as groups, by the library's rule; see bg_number_labels. */
#ifndef BG_COMMAND_INPUT_LABELS_H
#define BG_COMMAND_INPUT_LABELS_H

#include "programs/command/shared/input/cells.h"

/* Rows first get a number for each distinct label, in the order of coming. The session owns it. */
typedef struct labeller labeller;

/* The label is the table's species, if `with_species`, and then the named columns. As ids, cells
 * that are written differently differ, as 1.1 and 1.10 do. */
typedef struct label_columns {
    const word_list *names;
    bool with_species, are_ids;
} label_columns;

bg_status labeller_open(session *run, const table *from, label_columns wanted, labeller **out,
                        bg_error *error);

/* For a block of consecutive rows. */
bg_status labeller_read(labeller *self, row_set rows, int32_t *labels, bg_error *error);

typedef struct labelling {
    uint32_t group_count, columns;
    const int32_t *groups;   /* of each of this rank's labels */
    const char **cells;      /* of each group, in every column */
    const bool *lacks_value; /* for each group: whether one of those is missing */
} labelling;

/* If `is_shared`, all ranks call it, and their labels are numbered together. */
bg_status labeller_finish(session *run, labeller *self, bool is_shared, labelling *out,
                          bg_error *error);

#endif
