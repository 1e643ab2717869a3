/* Running a method as a job. */
#ifndef BG_JOBS_RUN_H
#define BG_JOBS_RUN_H

#include "library/jobs/job.h"

typedef void (*bg_method)(bg_job *job, void *call);

/* Runs `method` on the back end that the context chooses for `work` operations. It may run twice,
 * since a job that is too large for a device, or fails on it under "auto", is repeated in C. No
 * work means that it stays on the host. */
bg_status bg_job_run(bg_context *context, double work, bg_method method, void *call,
                     bg_error *error);

/* The same with a team, unless that is NULL. */
bg_status bg_job_run_in(bg_context *context, const bg_team *team, double work, bg_method method,
                        void *call, bg_error *error);

/* The same with the context's team, if it has one. If `flaw` holds an error in the arguments, the
 * method does not run, and all members fail with that. */
bg_status bg_job_run_together(bg_context *context, const bg_error *flaw, double work,
                              bg_method method, void *call, bg_error *error);

#endif
