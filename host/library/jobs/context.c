#include "library/jobs/context.h"

#include "library/core/options.h"
#include "library/core/parallel.h"
#include "library/core/timing.h"
#include "library/opencl/cache.h"
#include "library/opencl/discovery.h"
#include "library/opencl/open.h"
#include "library/system/clock.h"

#include <stdio.h>
#include <stdlib.h>

/* Operations below which the C back end is done before a device has started. See docs/devices.md.
 */
static const double COLD_DEVICE_WORK = 2e9;

/* Operations beside which loading the drivers takes no time, even if they find nothing. */
static const double SEARCH_WORK = 1e11;

#define QUOTE(value) #value
#define VERSION_TEXT(major, minor, patch) QUOTE(major) "." QUOTE(minor) "." QUOTE(patch)

const char *bg_version(void) {
    return VERSION_TEXT(BG_VERSION_MAJOR, BG_VERSION_MINOR, BG_VERSION_PATCH);
}

static bg_status open_device(bg_context *context, int index, bg_error *error) {
    double start = bg_clock();
    bg_status status = bg_opencl_open(index, &context->options, &context->opencl, error);
    context->opening_seconds = bg_clock() - start;
    return status;
}

static bg_status select_device(bg_context *context, const char *name, bg_error *error) {
    static const char PREFIX[] = "opencl:";
    context->automatic = !name || strcmp(name, "auto") == 0;
    if (context->automatic || strcmp(name, "cpu") == 0)
        return BG_OK;
    if (strcmp(name, "opencl") == 0)
        return open_device(context, -1, error);
    if (strncmp(name, PREFIX, strlen(PREFIX)) == 0) {
        const char *number = name + strlen(PREFIX);
        size_t digits = strspn(number, "0123456789");
        if (digits > 0 && digits < 10 && !number[digits])
            return open_device(context, (int)strtol(number, NULL, 10), error);
    }
    return BG_FAIL(error, BG_ERROR_ARGUMENT,
                   "\"%s\" is no device; use auto, cpu, opencl or opencl:N", name);
}

/* On the queue if there is one, and otherwise on the device that the options name. */
static bg_status create(const cl_command_queue *queue, const bg_context_options *options,
                        bg_context **context, bg_error *error) {
    if (!context)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "context is NULL");
    *context = NULL;
    bg_context_options chosen = {0};
    if (options && !BG_COPY_OPTIONS(bg_context_options, shape, &chosen, options, error))
        return BG_ERROR_ARGUMENT;
    if ((unsigned)chosen.shape > BG_SHAPE_CPU)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "%d is no bg_kernel_shape", (int)chosen.shape);
    if (queue && (!*queue || chosen.device))
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "give a queue, and leave options.device NULL");
    bg_context *created = calloc(1, sizeof *created);
    if (!created)
        return BG_OUT_OF_MEMORY(error);
    created->options = chosen;
    created->options.device = NULL;
    created->options.threads = chosen.threads ? chosen.threads : bg_processor_count();
    created->options.kernel_cache = bg_cache_folder(chosen.kernel_cache);
    created->report = (bg_report){
        .device = "", .device_name = "", .stages = created->stages, .kernels = created->kernels};
    bg_status status = BG_OK;
    if (!created->options.kernel_cache)
        status = BG_OUT_OF_MEMORY(error);
    else if (queue)
        status = bg_opencl_adopt(*queue, &created->options, &created->opencl, error);
    else
        status = select_device(created, chosen.device, error);
    if (status != BG_OK)
        bg_context_destroy(created);
    else
        *context = created;
    return status;
}

bg_status bg_context_create(const bg_context_options *options, bg_context **context,
                            bg_error *error) {
    return create(NULL, options, context, error);
}

bg_status bg_context_create_cl(cl_command_queue queue, const bg_context_options *options,
                               bg_context **context, bg_error *error) {
    return create(&queue, options, context, error);
}

void bg_context_destroy(bg_context *context) {
    if (!context)
        return;
    bg_opencl_close(context->opencl);
    free((char *)context->options.kernel_cache);
    free(context);
}

bg_status bg_context_set_team(bg_context *context, const bg_team *team, bg_error *error) {
    bg_team own = {0};
    if (!context)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "context is NULL");
    if (team && !BG_COPY_OPTIONS(bg_team, exchange, &own, team, error))
        return BG_ERROR_ARGUMENT;
    if (team && (own.rank >= own.member_count || !own.reduce || !own.exchange))
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "a team needs both functions, and a rank below its count");
    context->team = own;
    return BG_OK;
}

const bg_report *bg_context_report(const bg_context *context) {
    return context ? &context->report : NULL;
}

void bg_context_begin(bg_context *context) {
    if (context->open_calls++)
        return;
    context->report = (bg_report){.device = "cpu",
                                  .device_name = "C back end",
                                  .stages = context->stages,
                                  .kernels = context->kernels};
    context->span = (bg_span){0, 1};
    context->reported_fraction = 0;
    context->reported_time = bg_clock();
}

void bg_context_end(bg_context *context) {
    context->open_calls--;
}

void bg_context_allot(bg_context *context, bg_span whole, double from, double to) {
    context->span = (bg_span){whole.start + from * whole.length, (to - from) * whole.length};
}

void bg_context_add_time(bg_context *context, const char *name, double seconds) {
    bg_add_stage_time(context->stages, &context->report.stage_count, BG_MAX_STAGES, name, seconds);
}

void bg_context_note_fallback(bg_context *context, const bg_error *cause) {
    snprintf(context->notice, sizeof context->notice, "%s; the C back end ran the job",
             cause->message);
    context->report.notice = context->notice;
}

static bool is_time_to_search(const bg_context *context) {
    if (context->searched || context->forgone_work < COLD_DEVICE_WORK)
        return false;
    return context->forgone_work >= SEARCH_WORK || bg_opencl_may_have_gpu();
}

bg_opencl *bg_context_choose(bg_context *context, double work) {
    if (!context->automatic)
        return context->opencl;
    if (work < BG_WARM_DEVICE_WORK)
        return NULL;
    context->forgone_work += work;
    if (is_time_to_search(context)) {
        context->searched = true;
        bg_error error;
        if (bg_opencl_has_gpu() && open_device(context, -1, &error) != BG_OK)
            bg_context_note_fallback(context, &error);
    }
    return context->opencl;
}
