/* Jobs for bluegrain_cl.h. On any context but the one below, they do the same from the host. */
#ifndef BG_TESTS_FAULTS_QUEUE_JOBS_H
#define BG_TESTS_FAULTS_QUEUE_JOBS_H

#include "programs/workloads/selftest_jobs.h"

enum { QUEUE_JOBS = 2 };
extern const workload queue_jobs[QUEUE_JOBS];

/* On a queue of the test's own. Made on first use, and kept until the test ends. */
bg_context *context_on_a_queue(void);

#endif
