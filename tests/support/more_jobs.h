/* Jobs for the methods and options that the self-test leaves out, because they add no kernel. */
#ifndef BG_TESTS_MORE_JOBS_H
#define BG_TESTS_MORE_JOBS_H

#include "programs/workloads/selftest_jobs.h"

/* Counts through the self-test's jobs, then the others that use a device, and then those that stay
 * on the host. */
const workload *job_at(int index);
int device_job_count(void);
int job_count(void);

#endif
