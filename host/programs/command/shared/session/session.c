#include "programs/command/shared/session/session.h"

#include "kernels/core/prelude.h"
#include "library/core/sizes.h"
#include "library/system/available_memory.h"
#include "library/system/clock.h"
#include "library/system/temp_file.h"
#include "programs/command/shared/request/request.h"

#include <signal.h>
#include <string.h>

const option session_options[] = {
    {"--seed", "N", "choose another sample (default 0)", 0},
    {"--device", "auto|cpu|opencl[:N]", "where to run; cpu is the C back end (default: auto)", 0},
    {"--memory", "SIZE", "the most to use on the device, as in 500M or 2G (default: what it has)",
     0},
    {"--host-memory", "SIZE", "the most for this process to use (default: what is available)", 0},
    {"--verify", NULL, "run on OpenCL and in C, and fail if they differ", 0},
    {"--json", NULL, "print a report on standard output", 0},
    {0},
};

static bg_status create_context(session *self, const char *device, bg_context **context,
                                bg_error *error) {
    bg_context_options options = {.size = sizeof options,
                                  .device = device,
                                  .progress = self->console.has_bar ? console_progress : NULL,
                                  .progress_user = &self->console,
                                  .threads = self->share.threads,
                                  .memory = self->asked->memory,
                                  .device_turn = self->share.device_turn};
    return bg_context_create(&options, context, error);
}

bg_status session_reader(session *self, bg_context **out, bg_error *error) {
    if (!self->reader)
        TRY(create_context(self, "cpu", &self->reader, error));
    *out = self->reader;
    return bg_context_set_team(self->reader, self->share.team, error);
}

/* A driver's LLVM gives the thread another signal stack, which a sanitizer would try to unmap. */
static void open_device(void *argument) {
    session *self = argument;
    stack_t signal_stack;
    sigaltstack(NULL, &signal_stack);
    create_context(self, self->opening.device, &self->opening.context, &self->opening.error);
    sigaltstack(&signal_stack, NULL);
}

static bg_status await_device(session *self, bg_error *error) {
    if (!self->opening.is_running)
        return BG_OK;
    bg_thread_join(&self->opening.thread);
    self->opening.is_running = false;
    self->context = self->opening.context;
    if (!self->context && error)
        *error = self->opening.error;
    return self->opening.error.status;
}

/* A driver takes a while to load, so it does that while the input is read. */
static bg_status open_session(session *self, bg_error *error) {
    const char *device = self->asked->device;
    if (self->asked->verify &&
        (!device || strcmp(device, "auto") == 0 || strcmp(device, "cpu") == 0))
        device = "opencl";

    self->opening.device = device;
    self->opening.is_running = device && strncmp(device, "opencl", strlen("opencl")) == 0 &&
                               bg_thread_start(&self->opening.thread, open_device, self);
    if (!self->opening.is_running)
        TRY(create_context(self, device, &self->context, error));
    self->stage_start = bg_clock();
    return BG_OK;
}

bg_status with_session(request *asked, session_share share,
                       bg_status (*body)(session *, bg_error *), bg_error *error) {
    session self = {.asked = asked,
                    .seed = asked->seed,
                    .share = share,
                    .console = console_open(asked),
                    .start = bg_clock()};
    self.console.is_silent = share.is_silent;
    self.console.has_bar &= !share.is_silent;
    bg_status status = open_session(&self, error);
    if (status == BG_OK)
        status = body(&self, error);
    for (session_output *each = self.outputs; each; each = each->next)
        output_abandon(&each->file);
    await_device(&self, NULL);
    console_clear_bar(&self.console);
    bg_context_destroy(self.context);
    bg_context_destroy(self.reader);
    table_free(&self.memory);
    table_spill(NULL, NULL);
    bg_pager_close(self.pager);
    if (status == BG_ERROR_MEMORY && self.spill_failure.status != BG_OK)
        status = BG_FAIL(error, self.spill_failure.status, "%s", self.spill_failure.message);
    return status;
}

uint64_t session_room(const session *self) {
    /* A driver that is still to be loaded, and the program's own pages that are still to be read.
     */
    enum { DRIVER_BYTES = 160 << 20, PROGRAM_BYTES = 8 << 20 };
    uint64_t limit = self->asked->host_memory;
    if (!limit)
        return bg_available_memory() / (self->share.neighbours + 1);
    uint64_t used =
        bg_resident_memory() + (self->opening.is_running ? DRIVER_BYTES : PROGRAM_BYTES);
    return limit > used ? limit - used : 0;
}

const char *session_folder(session *self) {
    const char *written = self->asked->output ? self->asked->output : self->asked->indices;
    const char *slash = written ? strrchr(written, '/') : NULL;
    if (self->asked->temp)
        return self->asked->temp;
    return bg_temp_folder(
        slash ? table_print(&self->memory, "%.*s", (int)(slash - written) + 1, written) : ".");
}

bg_status session_make_room(session *self, double bytes, bg_error *error) {
    enum { SURELY_FITS = 1 << 20, LEAST_WORKING_BYTES = 16 << 20, MOST_WORKING_BYTES = 512 << 20 };
    uint64_t room = self->pager || bytes < SURELY_FITS ? UINT64_MAX : session_room(self);
    if (bytes <= (double)room)
        return BG_OK;
    const char *folder = session_folder(self);
    if (!folder)
        return BG_OUT_OF_MEMORY(error);
    TRY(bg_pager_open(folder, room, MIN(MAX(room / 2, LEAST_WORKING_BYTES), MOST_WORKING_BYTES),
                      &self->pager, error));
    table_spill(self->pager, &self->spill_failure);
    bg_pager_watch(self->pager, true);
    return BG_OK;
}

bg_status session_explain_room(const session *self, bg_status status, bg_error *error) {
    if (status != BG_ERROR_MEMORY || !self->asked->host_memory)
        return status;
    bg_error cause = *error;
    return BG_FAIL(error, status,
                   "%s (--host-memory is %s, of which the program and its reading take some)",
                   cause.message, bg_print_size((double)self->asked->host_memory).text);
}

void *session_allocate(session *self, uint64_t count, size_t element_size, bg_error *error) {
    void *memory = table_allocate(&self->memory, count, element_size);
    if (!memory)
        (void)BG_OUT_OF_MEMORY(error);
    return memory;
}

table *session_table(session *self, bg_error *error) {
    table *made = session_allocate(self, 1, sizeof *made, error);
    if (made)
        *made = (table){0};
    return made && table_adopt(&self->memory, made, table_release, error) == BG_OK ? made : NULL;
}

static void add_time(session *self, const char *name, double seconds) {
    bg_add_stage_time(self->stages, &self->stage_count, MAX_SESSION_STAGES, name, seconds);
}

void session_end_stage(session *self, const char *name) {
    double now = bg_clock();
    add_time(self, name, now - self->stage_start);
    self->stage_start = now;
}

void session_note_call(session *self, const bg_context *context) {
    if (context != self->context)
        return;
    const bg_report *call = bg_context_report(context);
    for (size_t index = 0; index < call->stage_count; index++)
        add_time(self, call->stages[index].name, call->stages[index].seconds);
    if (!self->report.launches || call->launches) {
        self->report.device = call->device;
        self->report.device_name = call->device_name;
    }
    self->report.launches += call->launches;
    self->report.round_trips += call->round_trips;
    self->report.bytes_transferred += call->bytes_transferred;
    self->report.bytes_exchanged += call->bytes_exchanged;
    self->report.serial_seconds += call->serial_seconds;
    self->report.pieces += call->pieces;
    if (call->device_memory > self->report.device_memory)
        self->report.device_memory = call->device_memory;
    self->has_left_device |= call->notice != NULL;
    if (call->notice)
        console_warn(&self->console, "%s", call->notice);
}

static bg_status compute_in_c(session *self, session_method method, void *state, result *out,
                              bg_error *error) {
    bg_context *context = NULL;
    TRY(create_context(self, "cpu", &context, error));
    bg_status status = method(self, context, state, out, error);
    bg_context_destroy(context);
    session_end_stage(self, "verify");
    return status;
}

bg_status session_compute(session *self, session_method method, void *state, bg_error *error) {
    result in_c = {0}, on_device = {0};
    bool verify = self->asked->verify;
    TRY(await_device(self, error));
    if (verify)
        TRY(compute_in_c(self, method, state, &in_c, error));
    TRY(method(self, self->context, state, &on_device, error));
    console_clear_bar(&self->console);
    self->stage_start = bg_clock();
    if (verify && self->has_left_device)
        return BG_FAIL(error, BG_ERROR_DEVICE,
                       "nothing was verified, since the job did not fit the device");
    if (verify) {
        TRY(result_compare(&on_device, &in_c, self->report.device, error));
        console_say(&self->console, "verified: %s and the C back end agree", self->report.device);
    }
    return BG_OK;
}

void session_summarise(session *self, const char *format, ...) {
    bg_error done;
    va_list values;
    va_start(values, format);
    bg_set_error_list(&done, BG_OK, format, values);
    va_end(values);
    console_say(&self->console, "%s in %.2f s on %s (%s)", done.message, bg_clock() - self->start,
                self->report.device, self->report.device_name);
}

bool session_start_report(session *self, json *out) {
    if (!self->asked->json)
        return false;
    *out = (json){.stream = stdout};
    json_open(out, NULL, '{');
    json_text(out, "command", self->asked->command->name);
    json_text(out, "version", bg_version());
    json_text(out, "device", self->report.device);
    json_text(out, "device_name", self->report.device_name);
    json_integer(out, "seed", self->seed);
    json_flag(out, "verified", self->asked->verify);
    return true;
}

void session_end_report(session *self, json *out) {
    json_integer(out, "launches", self->report.launches);
    json_integer(out, "round_trips", self->report.round_trips);
    json_integer(out, "bytes_transferred", self->report.bytes_transferred);
    json_integer(out, "device_memory", self->report.device_memory);
    json_integer(out, "pieces", self->report.pieces);
    json_number(out, "seconds", bg_clock() - self->start);
    json_number(out, "serial_seconds", self->report.serial_seconds);
    json_open(out, "stages", '{');
    for (size_t index = 0; index < self->stage_count; index++)
        json_number(out, self->stages[index].name, self->stages[index].seconds);
    json_close(out, '}');
    json_close(out, '}');
}
