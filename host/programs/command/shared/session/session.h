/* What the commands that run a method share: the device, --verify, timing and the report. */
#ifndef BG_COMMAND_SESSION_SESSION_H
#define BG_COMMAND_SESSION_SESSION_H

#include "formats/values/json.h"
#include "library/system/threads.h"
#include "programs/command/shared/session/console.h"

extern const option session_options[];

enum { MAX_SESSION_STAGES = 32, MAX_RESULT_ARRAYS = 8 };

/* For a process that is one of several; all zero for one that is alone. */
typedef struct session_share {
    uint32_t threads, device_turn;
    uint32_t neighbours; /* the other processes on this machine */
    bool is_silent;
    const bg_team *team;
    bg_status (*agree)(bg_status status, bg_error *error); /* gives all the first failure */
} session_share;

typedef struct session_output {
    output file;
    struct session_output *next;
} session_output;

typedef struct session {
    request *asked;
    session_share share;
    console console;
    bg_context *context; /* NULL until the first method runs, if a device is being opened */
    struct {
        bg_thread thread;
        bool is_running;
        const char *device;
        bg_context *context;
        bg_error error;
    } opening;
    bg_context *reader; /* on the host; NULL until a source is opened */
    bg_pager *pager;    /* NULL until the tables spill */
    bg_error spill_failure;
    uint64_t seed;
    bool has_left_device;
    table memory; /* no columns; owns what lasts as long as the session */

    session_output *outputs; /* the newest first */

    bg_report report; /* of the method; its strings are the session's own */
    bg_stage stages[MAX_SESSION_STAGES];
    size_t stage_count;
    double start, stage_start;
} session;

/* What a method gave, as the arrays that --verify compares. */
typedef struct result {
    struct {
        const char *name;
        value_type type;
        const void *values;
        uint64_t count;
        double tolerance;
    } arrays[MAX_RESULT_ARRAYS];
    size_t array_count;
} result;

void result_add(result *self, const char *name, value_type type, const void *values,
                uint64_t count);

/* For doubles that may differ by this share of the larger of 1 and themselves. */
void result_add_close(result *self, const char *name, const double *values, uint64_t count,
                      double tolerance);

/* Fails with the place and both values of the first difference. */
bg_status result_compare(const result *on_device, const result *in_c, const char *device,
                         bg_error *error);

/* Calls the library on `context`, and notes each call. It may run twice, and then allocates its
 * outputs anew. */
typedef bg_status (*session_method)(session *run, bg_context *context, void *state, result *out,
                                    bg_error *error);

/* Opens a session, calls `body`, and releases everything. */
bg_status with_session(request *asked, session_share share,
                       bg_status (*body)(session *, bg_error *), bg_error *error);

/* Runs the method on the chosen device; with --verify, in C first. */
bg_status session_compute(session *self, session_method method, void *state, bg_error *error);

/* Adds the stages of the context's last call to the report. */
void session_note_call(session *self, const bg_context *context);

/* Books the time since the last stage under `name`. */
void session_end_stage(session *self, const char *name);

/* The bytes of memory that the process may still take. */
uint64_t session_room(const session *self);

/* Where a job that streams keeps its files. NULL if there is no memory. */
const char *session_folder(session *self);

/* Has large tables and allocations lie in temporary files from now on, unless `bytes` fit. */
bg_status session_make_room(session *self, double bytes, bg_error *error);

/* Adds to a refusal for lack of memory how --host-memory bears on that. */
bg_status session_explain_room(const session *self, bg_status status, bg_error *error);

/* A context for opening sources, which is a member of the team. */
bg_status session_reader(session *self, bg_context **out, bg_error *error);

/* Uninitialised memory; sets `error` if there is none. */
void *session_allocate(session *self, uint64_t count, size_t element_size, bg_error *error);

/* An empty table that lasts as long as the session; likewise. */
table *session_table(session *self, bg_error *error);

/* Prints the closing line: what was done, then where and how fast. */
void session_summarise(session *self, const char *format, ...) BG_PRINTF(2, 3);

/* With --json, starts the report and returns true. The command adds its own fields and ends it. */
bool session_start_report(session *self, json *out);
void session_end_report(session *self, json *out);

#endif
