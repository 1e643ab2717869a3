/* The inside of a source. */
#ifndef BG_REQUESTS_SOURCE_H
#define BG_REQUESTS_SOURCE_H

#include "library/jobs/context.h"

typedef struct bg_held_source {
    bg_source shown;
    bg_source_options options; /* as it was opened; its pointers are not to be followed */
    bg_pager *pager;           /* NULL unless it streams */
    void *copy;                /* the points, unless they are the caller's */
    bg_survey survey;          /* of the member's own */
} bg_held_source;

/* The calls between these make up one, and keep to the source's memory. */
void bg_source_enter(bg_context *context, const bg_source *source);
void bg_source_leave(bg_context *context);

#endif
