/* Rows that share the cells of some columns: tracks and classes. */
#ifndef BG_COMMAND_INPUT_GROUPS_H
#define BG_COMMAND_INPUT_GROUPS_H

#include "programs/command/shared/input/dataset.h"

/* Numbers the distinct combinations of the columns' cells from 0, in an order that does not depend
 * on that of the rows, and says which rows lack a cell. The session owns both. See labels.h. */
bg_status groups_number(session *run, const table *from, const word_list *names, bool are_ids,
                        uint64_t **ids, bool **missing, bg_error *error);

typedef struct group {
    const char *name; /* the cell */
    const uint64_t *rows;
    uint64_t count;
} group;

typedef struct groups {
    group *list;
    uint32_t count;
    uint64_t ungrouped; /* rows whose cell is missing */
} groups;

/* By one column. More than `most` groups are an error. */
bg_status groups_split(session *run, const table *from, const char *name, uint32_t most,
                       groups *out, bg_error *error);

/* A packed copy of a group's rows of checked points or values. */
bg_status group_points(session *run, const bg_points *all, group rows, bg_points *out,
                       bg_error *error);

#endif
