#include "programs/command/shared/session/console.h"

#include "library/system/clock.h"

#include <unistd.h>

enum { BAR_WIDTH = 30 };
static const double REDRAW_SECONDS = 0.05;

const option quiet_options[] = {
    {"--quiet", NULL, "print only warnings and errors", 'q'},
    {0},
};

console console_open(const request *asked) {
    bool quiet = asked->quiet;
    return (console){.quiet = quiet, .has_bar = !quiet && isatty(STDERR_FILENO)};
}

void console_clear_bar(console *self) {
    if (self->bar_shown)
        fputs("\r\033[K", stderr);
    self->bar_shown = false;
}

int console_progress(void *self, const char *stage, double fraction) {
    console *terminal = self;
    bool is_due = stage != terminal->stage || bg_clock() - terminal->bar_time >= REDRAW_SECONDS;
    if (!terminal->has_bar || !is_due)
        return 0;
    terminal->stage = stage;
    fraction = terminal->bar_before + fraction * (1 - terminal->bar_before - terminal->bar_after);
    char bar[BAR_WIDTH + 1] = "";
    for (int cell = 0; cell < BAR_WIDTH; cell++)
        bar[cell] = cell + 0.5 < fraction * BAR_WIDTH ? '#' : '.';
    fprintf(stderr, "\r[%s] %3.0f%% %s\033[K", bar, 100 * fraction, stage);
    terminal->bar_shown = true;
    terminal->bar_time = bg_clock();
    return 0;
}

BG_PRINTF(2, 0) static void print_line(console *self, const char *format, va_list values) {
    if (self->is_silent)
        return;
    console_clear_bar(self);
    fputs("bluegrain: ", stderr);
    vfprintf(stderr, format, values);
    fputc('\n', stderr);
}

void console_say(console *self, const char *format, ...) {
    va_list values;
    va_start(values, format);
    if (!self->quiet)
        print_line(self, format, values);
    va_end(values);
}

void console_warn(console *self, const char *format, ...) {
    va_list values;
    va_start(values, format);
    print_line(self, format, values);
    va_end(values);
}

static void warn_of_notice(void *self, const char *message) {
    console_warn(self, "%s", message);
}

notices console_notices(console *self) {
    return (notices){warn_of_notice, self};
}
