/* Filling in a caller's bg_error. */
#ifndef BG_CORE_ERROR_H
#define BG_CORE_ERROR_H

#include <bluegrain.h>

#include <stdarg.h>

/* MinGW's own printf, which the build selects, has C99's formats; that of Windows lacks some. */
#if defined(__MINGW32__) && !defined(__clang__)
#define BG_PRINTF(format_index, first_index) \
    __attribute__((format(gnu_printf, format_index, first_index)))
#else
#define BG_PRINTF(format_index, first_index) \
    __attribute__((format(printf, format_index, first_index)))
#endif

/* Record `status` and a message in `error`, which may be NULL. */
void bg_set_error(bg_error *error, bg_status status, const char *format, ...) BG_PRINTF(3, 4);
void bg_set_error_list(bg_error *error, bg_status status, const char *format, va_list arguments)
    BG_PRINTF(3, 0);

/* The same as an expression whose value is `status`; a macro so that analysers can see that. */
#define BG_FAIL(error, status, ...) (bg_set_error(error, status, __VA_ARGS__), status)

/* Returns from the calling function if `call` fails. */
#define TRY(call)                      \
    do {                               \
        bg_status try_status = (call); \
        if (try_status != BG_OK)       \
            return try_status;         \
    } while (0)

#define BG_OUT_OF_MEMORY(error) BG_FAIL(error, BG_ERROR_MEMORY, "out of memory")

#endif
