/* What the user should know although the work goes on, such as a column left out. */
#ifndef BG_FORMATS_VALUES_NOTICES_H
#define BG_FORMATS_VALUES_NOTICES_H

#include "library/core/error.h"

typedef struct notices {
    void (*emit)(void *user, const char *message); /* may be NULL */
    void *user;
} notices;

void notify(const notices *sink, const char *format, ...) BG_PRINTF(2, 3);

#endif
