/* Memory that lies in temporary files, for what grows with the rows of a job that streams.
 *
 * Such a block reads and writes as any memory does, and the pager keeps only a part of it resident.
 * That suits passes in order. Every function takes a NULL pager, and any address, as plain memory.
 */
#ifndef BG_CORE_PAGER_H
#define BG_CORE_PAGER_H

#include "library/core/error.h"

#include <stdbool.h>

typedef struct bg_pager bg_pager;

/* The process may grow by `room` bytes, of which `working` are for the rows in hand. */
bg_status bg_pager_open(const char *folder, uint64_t room, uint64_t working, bg_pager **out,
                        bg_error *error);

/* Its blocks must have been freed. */
void bg_pager_close(bg_pager *self);

uint64_t bg_pager_working_bytes(const bg_pager *self);

/* An uninitialised block, which is on the heap if it is small. The disk has room for it. */
void *bg_pager_allocate(bg_pager *self, uint64_t count, size_t element_size, bg_error *error);

/* One that is filled by bg_pager_write alone, and takes only as much disk as that writes. */
void *bg_pager_reserve(bg_pager *self, uint64_t count, size_t element_size, bg_error *error);

/* For those, and for what bg_allocate gives. */
void bg_pager_free(bg_pager *self, void *block);

/* These leave the pages where they are, so they suit large writes, and reads here and there. No
 * block may be made or freed meanwhile. */
bg_status bg_pager_write(const bg_pager *self, void *address, const void *bytes, size_t size,
                         bg_error *error);
void bg_pager_read(const bg_pager *self, const void *address, size_t size, void *out);

/* Lets go of the resident pages, if they have become many. Any thread may call it. */
void bg_pager_shed(bg_pager *self);

enum { BG_SHED_ROWS = 1 << 16 };

/* For a fast loop through all rows, at each of them. */
static inline void bg_pager_pass(bg_pager *self, uint64_t row) {
    if (self && row % BG_SHED_ROWS == 0)
        bg_pager_shed(self);
}

/* While it watches, a thread sheds the pages whenever the process nears its limit. That serves all
 * the loops that know nothing of the pager. */
void bg_pager_watch(bg_pager *self, bool watches);

#endif
