#include "library/jobs/run.h"

#include "library/jobs/team.h"
#include "library/system/clock.h"

static bg_job attempt(bg_context *context, const bg_team *team, bg_opencl *opencl, bg_method method,
                      void *call) {
    bg_pool pool = BG_EMPTY_POOL;
    bg_job job = {.pool = &pool,
                  .context = context,
                  .device = opencl,
                  .team = team,
                  .pager = context->pager,
                  .threads = context->options.threads};
    bg_job_use_device(&job, true);

    if (opencl) {
        context->report.device = opencl->selector;
        context->report.device_name = opencl->info.name;
    }
    double start = bg_clock();
    method(&job, call);
    bg_pool_close(&pool);
    job.pool = NULL;
    bg_scope_close(&job, 0);
    bg_job_finish(&job);
    bg_team_agree(&job);
    context->report.serial_seconds += MAX(bg_clock() - start - job.shared_seconds, 0);
    return job;
}

bg_status bg_job_run_in(bg_context *context, const bg_team *team, double work, bg_method method,
                        void *call, bg_error *error) {
    if (!context)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "context is NULL");
    bg_context_begin(context);
    bg_opencl *opencl = work > 0 ? bg_context_choose(context, work) : NULL;
    if (opencl && context->opening_seconds > 0) {
        bg_context_add_time(context, "start", context->opening_seconds);
        context->opening_seconds = 0;
    }
    bg_job done = attempt(context, team, opencl, method, call);
    if (done.error.status == BG_ERROR_DEVICE && done.may_repeat) {
        bg_context_note_fallback(context, &done.error);
        context->report.pieces = 0;
        bg_job_report_host(&done);
        done = attempt(context, team, NULL, method, call);
    }
    bg_context_end(context);
    if (error && !bg_job_ok(&done))
        *error = done.error;
    return done.error.status;
}

bg_status bg_job_run(bg_context *context, double work, bg_method method, void *call,
                     bg_error *error) {
    return bg_job_run_in(context, NULL, work, method, call, error);
}

static void fail_with(bg_job *job, void *argument) {
    const bg_error *flaw = argument;
    bg_job_fail(job, flaw->status, "%s", flaw->message);
}

bg_status bg_job_run_together(bg_context *context, const bg_error *flaw, double work,
                              bg_method method, void *call, bg_error *error) {
    const bg_team *team = bg_team_of(context);
    if (flaw->status != BG_OK)
        return bg_job_run_in(context, team, 0, fail_with, (void *)flaw, error);
    return bg_job_run_in(context, team, work, method, call, error);
}
