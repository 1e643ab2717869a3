/* One run of a method on one back end: its buffers, launches, stages and outcome.
 *
 * A failure sticks. After it every call here does nothing and returns NULL or false, so a method
 * reads as a list of steps, and checks `bg_job_ok` only before it uses a result on the host.
 * Whatever is still allocated when the job ends is released then. */
#ifndef BG_DEVICE_JOB_H
#define BG_DEVICE_JOB_H

#include "core/error.h"
#include "core/parallel.h"
#include "core/timing.h"
#include "prelude.h"

typedef struct bg_opencl bg_opencl;
typedef struct bg_buffer bg_buffer;

/* OpenCL source, embedded from kernels/programs. */
typedef const unsigned char *bg_program;
extern const unsigned char bg_program_stratified[], bg_program_classic[], bg_program_poisson[],
    bg_program_farthest[], bg_program_sibson[], bg_program_probe[];

typedef struct bg_job {
    bg_context *context;
    bg_opencl *device; /* NULL on the C back end */
    bg_opencl *opencl; /* the same, or NULL during a step that stays on the host */
    bool gpu_shape;
    uint32_t group_limit; /* no work-group is larger */
    uint32_t threads;
    bg_pool *pool;      /* not needed with one thread */
    bg_program program; /* where the kernels of the next launches are */
    record_layout layout;
    bg_error error;
    bool may_repeat; /* the failure is one that the C back end may put right */
    const bg_team *team;
    bool team_has_failed; /* and all members know */

    bg_buffer *buffers; /* newest first */
    uint64_t buffers_made, device_bytes;
    bool is_busy, is_sending; /* the device has commands; some of which read the host's memory */
    double work_since_poll;
    double shared_seconds; /* in loops on several threads, or waiting for the device */
    const char *stage;
    double stage_start, fraction, stage_from, stage_to;
    uint32_t muted; /* while positive, stages count as part of the current one */
} bg_job;

typedef void (*bg_method)(bg_job *job, void *call);

/* Runs `method` on the back end that the context chooses for `work` operations. It may run twice,
 * since a job that is too large for a device, or fails on it under "auto", is repeated in C. No
 * work means that it stays on the host. */
bg_status bg_job_run(bg_context *context, double work, bg_method method, void *call,
                     bg_error *error);

/* The same with the context's team, if it has one. If `flaw` holds an error in the arguments, the
 * method does not run, and all members fail with that. */
bg_status bg_job_run_together(bg_context *context, const bg_error *flaw, double work,
                              bg_method method, void *call, bg_error *error);

/* Whether the device, if there is one, has room for `bytes` more, of which `largest` in one buffer.
 */
bool bg_job_fits(const bg_job *job, uint64_t bytes, uint64_t largest);

/* The bytes that one more buffer may have where the job is now. */
uint64_t bg_job_room(const bg_job *job);

/* Whether its device ends a work-item's loops after about BG_LOOP_LIMIT iterations in all. */
enum { BG_LOOP_LIMIT = 65000 };
bool bg_job_limits_loops(const bg_job *job);

/* The most work-items in a group of a kernel that asks for USUAL_GROUP. */
static inline uint32_t bg_usual_group(const bg_job *job) {
    return MIN(job->group_limit, USUAL_GROUP);
}

/* The threads or compute units that run its next launches. */
uint32_t bg_job_cores(const bg_job *job);

/* Moves the next buffers and launches to the host, or back. A launch cannot mix the two. */
void bg_job_use_device(bg_job *job, bool on_device);

static inline bool bg_job_ok(const bg_job *job) {
    return job->error.status == BG_OK;
}

/* Keeps the first failure only. */
void bg_job_fail(bg_job *job, bg_status status, const char *format, ...) BG_PRINTF(3, 4);

/* Ends the current stage and starts `name`, a string literal, which takes the progress from where
 * it is to `fraction`. Stages of the same name add up in the report. */
void bg_job_stage(bg_job *job, const char *name, double fraction);

/* Says that `part` of the current stage is under way, and lets the caller cancel. */
void bg_job_progress(bg_job *job, double part);

/* Runs `task` over [0, count) on the host's threads, as many as `cost` operations an item repay. */
void bg_job_share(bg_job *job, uint64_t count, double cost, bg_range_task task, void *shared);

/* Moves time from the current stage to the one named "start". */
void bg_job_count_as_start(bg_job *job, double seconds);

/* Has the report say that the host did the work, though the job has a device. */
void bg_job_report_host(bg_job *job);

/* Waits for the device, if it is busy. */
void bg_job_wait(bg_job *job);

/* Notes `work` operations that have been launched. Once they add up, it waits for them and calls
 * the progress callback, if there is one. */
void bg_job_add_work(bg_job *job, double work);

/* Tells that callback at once of a step that will hold everything up. */
void bg_job_announce(bg_job *job, const char *step);

#endif
