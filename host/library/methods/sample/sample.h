/* bg_sample as a step of a larger job. */
#ifndef BG_SAMPLE_SAMPLE_H
#define BG_SAMPLE_SAMPLE_H

#include "library/spatial/cloud.h"

/* Checks all but the count, and copies the options. */
bg_status bg_sample_check(const bg_sample_options *options, uint32_t dimensions,
                          bg_sample_options *checked, bg_error *error);

bg_status bg_effort_check(bg_effort effort, bg_error *error);

/* About how many operations sampling takes. */
double bg_sample_work(uint64_t rows, const bg_sample_options *options);

/* `weights` may be NULL, and so may `rows` for a team's members but the first. */
void bg_sample_rows(bg_job *job, const bg_framed *source, const bg_sample_options *options,
                    uint64_t *rows, double *weights);

/* As bg_read_importance, where kept rows are checked and are eligible. That count is the team's. */
double *bg_sample_read_importance(bg_job *job, const bg_framed *source,
                                  const bg_sample_options *options, uint64_t *eligible);

/* Of the options that the members of a team must have alike. */
uint64_t bg_sample_digest(const bg_sample_options *options);

#endif
