/* A job on points that the device alone has. It cannot move to the C back end, as the others can.
 */
#ifndef BG_WORKLOADS_RESIDENT_JOB_H
#define BG_WORKLOADS_RESIDENT_JOB_H

#include "programs/workloads/selftest_jobs.h"

extern const workload resident_workload;

#endif
