/* One run of a method on one back end: its buffers, launches, stages and outcome.
 *
 * A failure sticks. After it every call here does nothing and returns NULL or false, so a method
 * reads as a list of steps, and checks `bg_job_ok` only before it uses a result on the host.
 * Whatever is still allocated when the job ends is released then. */
#ifndef BG_JOBS_JOB_H
#define BG_JOBS_JOB_H

#include "library/core/parallel.h"
#include "library/core/timing.h"
#include "library/jobs/context.h"
#include "library/opencl/programs.h"

typedef struct bg_buffer bg_buffer;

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
    uint32_t periods[BG_MAX_DIMENSIONS]; /* of the records' coordinates; zero unless they wrap */
    bg_error error;
    bool may_repeat; /* the failure is one that the C back end may put right */
    const bg_team *team;
    bool team_has_failed; /* and all members know */

    bg_pager *pager;   /* NULL unless it streams */
    uint32_t spilling; /* while positive, new memory of the host's is the pager's */

    bg_buffer *buffers; /* newest first */
    uint64_t buffers_made, device_bytes;
    bool is_busy, is_sending; /* the device has commands; some of which read the host's memory */
    double work_since_poll;
    double shared_seconds; /* in loops on several threads, or waiting for the device */
    const char *stage;
    double stage_start, fraction, stage_from, stage_to;
    uint32_t muted; /* while positive, stages count as part of the current one */
} bg_job;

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

/* Fails the job unless `code` is CL_SUCCESS. Returns bg_job_ok. */
bool bg_job_check(bg_job *job, cl_int code, const char *action);

/* Counts a launch in the report. Its event, unless NULL, gives its time. */
void bg_job_note_launch(bg_job *job, const char *name, uint64_t work_items, cl_event event);

/* Ends the current stage and starts `name`, a string literal, which takes the progress from where
 * it is to `fraction`. Stages of the same name add up in the report. */
void bg_job_stage(bg_job *job, const char *name, double fraction);

/* Ends the last stage, and says that all is done. */
void bg_job_finish(bg_job *job);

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
