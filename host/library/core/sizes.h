/* Sizes of memory in messages. */
#ifndef BG_CORE_SIZES_H
#define BG_CORE_SIZES_H

#include "library/core/error.h"

/* "1.5 GiB" and the like. */
typedef struct bg_size_text {
    char text[24];
} bg_size_text;

bg_size_text bg_print_size(double bytes);

/* Fails a job that must hold its rows, and has no room for them. */
bg_status bg_refuse_held(const char *job, double needed, double room, bg_error *error);

#endif
