/* The part of the input that one rank reads: a run of the rows of all files. */
#ifndef BG_MPI_SHARE_H
#define BG_MPI_SHARE_H

#include "programs/command/shared/output/subset_files.h"

typedef struct input_share {
    dataset input;    /* its `files` are slices; a rank may have none */
    size_t *numbers;  /* of those, among the operands */
    uint64_t *firsts; /* where each rank's rows start, and then their total */
    uint64_t usable;  /* over all ranks */
} input_share;

bg_status share_open(session *run, input_share *out, bg_error *error);

/* Gets the points for --plot from the ranks that read them: those of the first rank's first chosen
 * rows, and as many random ones. */
bg_status share_plotted(session *run, const input_share *self, const subset *chosen,
                        bg_points out[2], bg_error *error);

/* The first rank has `chosen`. It gets those rows from the ranks that read them, and writes all
 * outputs. */
bg_status share_write(session *run, const input_share *self, const subset *chosen, bg_error *error);

#endif
