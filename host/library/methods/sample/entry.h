/* The entry points of both samplers, for points in any place. The options have been checked. */
#ifndef BG_SAMPLE_ENTRY_H
#define BG_SAMPLE_ENTRY_H

#include "library/spatial/each_group.h"

/* Whether points on a device, or sent there, are sampled without the host reading them. */
bool bg_sample_stays(const bg_job *job, const bg_input *input, const bg_sample_options *options);

/* As bg_sample. */
bg_status bg_sample_input(bg_context *context, const bg_input *input,
                          const bg_sample_options *options, uint64_t *rows, double *weights,
                          bg_error *error);

/* As bg_sample_groups. The result's numbers are the weights. */
bg_status bg_sample_each_group(bg_context *context, const bg_error *flaw, const bg_input *input,
                               const bg_groups *groups, const bg_sample_options *options,
                               bg_grouped_result *out, bg_error *error);

#endif
