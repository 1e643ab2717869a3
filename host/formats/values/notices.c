#include "formats/values/notices.h"

void notify(const notices *sink, const char *format, ...) {
    if (!sink || !sink->emit)
        return;
    bg_error notice;
    va_list arguments;
    va_start(arguments, format);
    bg_set_error_list(&notice, BG_OK, format, arguments);
    va_end(arguments);
    sink->emit(sink->user, notice.message);
}
