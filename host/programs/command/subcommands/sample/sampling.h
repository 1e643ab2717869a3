/* What the `sample` commands of bluegrain and of bluegrain-mpi share. */
#ifndef BG_COMMAND_SAMPLE_SAMPLING_H
#define BG_COMMAND_SAMPLE_SAMPLING_H

#include "programs/command/shared/input/streaming.h"
#include "programs/command/shared/output/subset_files.h"

extern const option sampling_options[];

typedef struct sampling {
    const dataset *input; /* a rank's own part */
    uint64_t usable;      /* over all ranks */
    amount wanted, initial;
    bg_sample_options options;
    bg_groups groups;
    stream_source source; /* if the input is streamed */
    bool has_importance;
    bg_values importance, entropy, values;
    uint64_t bins, part_count;
    double max_error;

    subset chosen;  /* empty on all ranks but the first */
    int32_t *parts; /* of each own row, with --parts; `chosen` is then not filled in */
    double mean_error, kernel_size;
} sampling;

/* Reads and checks the options, other than those of the outputs. */
bg_status sampling_parse(session *run, sampling *out, bg_error *error);

memory_plan sampling_plan(const session *run, const sampling *self);

/* Reads the columns that they name, and fills in `chosen`. */
bg_status sampling_choose(session *run, sampling *self, const dataset *input, uint64_t usable,
                          bg_error *error);

/* Fills in `chosen` with all `count` rows of the input, and their parts. */
bg_status sampling_keep_all(session *run, sampling *self, const int32_t *parts, uint64_t count,
                            bg_error *error);

/* Says what was chosen. With --json, it starts the report on all of the input and returns true. */
bool sampling_report(session *run, const sampling *self, const dataset *whole, json *out);

#endif
