/* What sample, poisson and farthest share for a cloud: from their request to the library's picks.
 */
#ifndef BG_COMMAND_CHOICE_CHOICE_H
#define BG_COMMAND_CHOICE_CHOICE_H

#include "programs/command/shared/output/subset.h"

extern const option selection_options[];

/* Columns that an option lists, which the source is to read. */
typedef struct wanted_values {
    const word_list *names;
    bg_values *out; /* has no dimensions if there are none */
} wanted_values;

enum { MOST_WANTED_VALUES = 3 };

typedef struct choice {
    dataset input;

    /* The command sets these: the request with its method's options, and where those have a box. */
    bg_request request;
    const bg_box **periodic_box;
    wanted_values values[MOST_WANTED_VALUES];
    bool ignores_species;

    bg_box box;
    bg_groups groups;
    labelling labels;
    const bg_picks *picks; /* the session owns them */
    bg_report report;      /* of the call that made those, without its lists */
} choice;

/* The row numbers in the file that --keep names; none if it was not given. */
bg_status choice_read_kept(session *run, const uint64_t **rows, uint64_t *count, bg_error *error);

/* Opens the source of an input that has been read, and fills in the values and the groups. */
bg_status choice_open(session *run, choice *self, row_set kept, bg_error *error);

/* Makes the picks, and gives them as a subset without added columns. */
bg_status choice_make(session *run, choice *self, subset *out, bg_error *error);

/* Fails if --where hides one of the kept rows. */
bg_status choice_check_kept(const dataset *input, row_set kept, bg_error *error);

#endif
