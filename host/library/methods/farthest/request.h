/* What the farthest-point methods share: their options and their result. */
#ifndef BG_FARTHEST_REQUEST_H
#define BG_FARTHEST_REQUEST_H

#include "library/jobs/buffer.h"
#include "library/jobs/run.h"

/* The options that only some domains take. Those that take costs march, and take no periodic box.
 */
enum { BG_TAKES_COSTS = 1, BG_TAKES_CELL_SIZE = 2, BG_TAKES_TRIANGLES = 4 };

/* The first member of each method's call. */
typedef struct bg_farthest_request {
    bg_farthest_options options;
    bg_farthest_result *result;
} bg_farthest_request;

/* Clears `*result`, which must not be NULL, and checks the options. */
bg_status bg_farthest_open(bg_farthest_request *request, const bg_farthest_options *options,
                           unsigned takes, bg_farthest_result **result, bg_error *error);

/* Runs `method` on the call that starts with `request`, and hands over the result. */
bg_status bg_farthest_run(bg_context *context, double work, bg_method method,
                          bg_farthest_request *request, bg_farthest_result **result,
                          bg_error *error);

/* Makes an empty result, and returns how many samples it has room for: the count, or all that are
 * available if there is none. `noun` names those in the plural. Zero if the job has failed. */
uint64_t bg_farthest_prepare(bg_job *job, bg_farthest_request *request, uint64_t elements,
                             uint64_t available, const char *noun);

/* Memory for a field of the result; fails the job if there is none. */
void *bg_farthest_allocate(bg_job *job, uint64_t count, size_t element_size);

/* One of `count` things that passes `is_usable`, as one must, drawn by the seed. */
uint64_t bg_farthest_draw(uint64_t seed, uint64_t count, bool (*is_usable)(const void *, uint64_t),
                          const void *things);

#endif
