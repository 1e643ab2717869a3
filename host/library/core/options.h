/* Reading an options struct that was compiled against an older or newer header. */
#ifndef BG_CORE_OPTIONS_H
#define BG_CORE_OPTIONS_H

#include "library/core/error.h"

#include <stdbool.h>

#define BG_SIZE_THROUGH(type, field) \
    (offsetof(type, field) + sizeof(__typeof__(((type *)0)->field)[1]))

/* Copies what both sides know, and zeroes the rest. Refuses NULL, a size below `least_size`, and
 * unknown fields that are set. */
bool bg_copy_options(void *to, size_t own_size, size_t least_size, const void *from,
                     const char *type_name, bg_error *error);

/* `field` is the last one of the struct's first release. A field added later must not start in
 * what was then tail padding. */
#define BG_COPY_OPTIONS(type, field, to, from, error) \
    bg_copy_options(to, sizeof(type), BG_SIZE_THROUGH(type, field), from, #type, error)

#endif
