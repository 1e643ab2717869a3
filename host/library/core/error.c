#include "library/core/error.h"

#include <stdio.h>

void bg_set_error_list(bg_error *error, bg_status status, const char *format, va_list arguments) {
    if (!error)
        return;
    error->status = status;
    vsnprintf(error->message, sizeof error->message, format, arguments);
}

void bg_set_error(bg_error *error, bg_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    bg_set_error_list(error, status, format, arguments);
    va_end(arguments);
}
