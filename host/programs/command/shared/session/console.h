/* Messages and the progress bar, on standard error. */
#ifndef BG_COMMAND_SESSION_CONSOLE_H
#define BG_COMMAND_SESSION_CONSOLE_H

#include "formats/registry.h"
#include "library/core/timing.h"
#include "programs/command/shared/request/request.h"

typedef struct console {
    bool is_silent; /* not even warnings */
    bool quiet;     /* warnings only */
    bool has_bar;   /* standard error is a terminal, and not quiet */
    bool bar_shown;
    double bar_time;
    double bar_before, bar_after; /* the shares of the bar that lie outside the present step */
    const char *stage;            /* that the bar shows */
} console;

extern const option quiet_options[];

console console_open(const request *asked);
void console_say(console *self, const char *format, ...) BG_PRINTF(2, 3);
void console_warn(console *self, const char *format, ...) BG_PRINTF(2, 3);
notices console_notices(console *self);

/* A bg_progress for a console. */
int console_progress(void *self, const char *stage, double fraction);
void console_clear_bar(console *self);

#endif
