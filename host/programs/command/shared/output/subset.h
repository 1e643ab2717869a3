/* The rows that a method chose. */
#ifndef BG_COMMAND_OUTPUT_SUBSET_H
#define BG_COMMAND_OUTPUT_SUBSET_H

#include "library/core/sort.h"
#include "programs/command/shared/input/dataset.h"

typedef struct subset {
    const uint64_t *rows; /* among those of all files and ranks */
    uint64_t count;
    const double *weights; /* for --scale */
    bool is_in_file_order; /* and so no prefix stands for all */

    result added;           /* columns for the output, after the input's own */
    const uint8_t *classes; /* for --plot; may be NULL */
    const uint64_t *lines;  /* the same: a row is joined to the one before if these are equal */
    bool y_falls;           /* the same: as in an image */

    const uint32_t *triangles; /* over places in `rows`, for --mesh-out */
    uint64_t triangle_count;

    /* A share has only the rank's own rows, rising. Unless that is the order to write them in,
     * these keys give it. */
    bool is_share;
    const uint64_t *keys;
} subset;

#define NO_SAMPLE UINT64_MAX

/* Makes a share of `count` rows, each with the weight and the added values of the sample that is
 * its item. One whose item is NO_SAMPLE stands for itself alone. */
bg_status subset_pick(session *run, const subset *from, const uint64_t *rows, const uint64_t *items,
                      uint64_t count, subset *out, bg_error *error);

/* The rank's share of a subset that all ranks have. `out` may be `all`. */
bg_status subset_share(session *run, const input_files *files, const subset *all, subset *out,
                       bg_error *error);

/* Adds to a share the rank's rows that do not match --where, and drops its keys. */
bg_status subset_add_rest(session *run, const dataset *from, subset *share, bg_error *error);

/* Gives the first rank all shares as one, and leaves the others none. */
bg_status subset_gather(session *run, subset *share, bg_error *error);

/* Some of a share's rows, from its `first` on. */
subset subset_part(const subset *share, uint64_t first, uint64_t count);

/* Puts a share in the order of its keys. `order` gets each row's place before that; NULL if the
 * order stays. */
bg_status subset_arrange(session *run, subset *share, const uint64_t **order, bg_error *error);

#endif
