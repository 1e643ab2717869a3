/* The times of stages. */
#ifndef BG_CORE_TIMING_H
#define BG_CORE_TIMING_H

#include <bluegrain.h>

/* Adds to the stage called `name`, which is appended if it is new and there is room. */
void bg_add_stage_time(bg_stage *stages, size_t *count, size_t capacity, const char *name,
                       double seconds);

#endif
