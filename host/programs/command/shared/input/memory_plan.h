/* Whether a job fits in the host's memory, streams, or must be refused. */
#ifndef BG_COMMAND_INPUT_MEMORY_PLAN_H
#define BG_COMMAND_INPUT_MEMORY_PLAN_H

#include "programs/command/shared/session/option_values.h"
#include "programs/command/shared/session/session.h"

/* All zero is a job that takes little besides its points. */
typedef struct memory_plan {
    double row_bytes;     /* that the job takes besides the points; measured in 3 dimensions */
    const char *obstacle; /* the option that keeps it from streaming; NULL for the command itself */

    bool may_stream; /* it is the default sampler, with: */
    bool has_importance;
    amount samples;
    bg_effort effort;
} memory_plan;

/* The rows that a job that streams reads at a time, with so many bytes to spare; and what each of
 * those takes, with its file's pages. */
uint64_t memory_plan_block_rows(uint64_t room);
enum { BLOCK_ROW_BYTES = 96 };

/* Sets `streams`, or fails with what the job would need. The data of `points` is not looked at;
 * `point_bytes` is what holding them takes. */
bg_status memory_plan_check(session *run, const memory_plan *plan, const table *from,
                            const bg_points *points, double point_bytes, bool *streams,
                            bg_error *error);

/* Where a job that streams keeps its files. NULL if there is no memory. */
const char *memory_plan_folder(session *run);

#endif
