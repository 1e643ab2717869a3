/* Writing the rows that a method chose. */
#ifndef BG_CLI_SUBSET_H
#define BG_CLI_SUBSET_H

#include "cli/dataset.h"

extern const option subset_options[];

typedef struct subset {
    const uint64_t *rows;
    uint64_t count;
    result added; /* columns for the output, after the input's own */
} subset;

/* Checks -o and --indices, so that a mistake shows before the work is done. */
bg_status subset_check_outputs(const arguments *words, bg_error *error);

/* Completes both outputs before either replaces a file. */
bg_status subset_write(session *run, const dataset *from, const subset *chosen, bg_error *error);

#endif
