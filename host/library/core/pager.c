#include "library/core/pager.h"

#include "kernels/core/prelude.h"
#include "library/system/available_memory.h"
#include "library/system/clock.h"
#include "library/system/memory.h"
#include "library/system/temp_file.h"
#include "library/system/threads.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* A pass sheds after a step. The watcher leaves a margin for what comes in between its looks. */
enum { LEAST_STEP = 2 << 20, MOST_STEP = 32 << 20, ROOM_PER_STEP = 16, ROOM_PER_MARGIN = 4 };
enum { WORKING_PER_HEAP_BLOCK = 16, LOOK_MICROSECONDS = 1000 };

typedef struct paged_block {
    struct paged_block *next;
    char *bytes;
    size_t size;
    int file;
} paged_block;

struct bg_pager {
    uint64_t ceiling, step, working;
    atomic_uint_fast64_t floor; /* what was resident after the last shedding */
    bg_lock lock;               /* on changes to the list, and on shedding */
    paged_block *blocks;
    atomic_bool is_watched;
    bg_thread watcher;
    char folder[];
};

bg_status bg_pager_open(const char *folder, uint64_t room, uint64_t working, bg_pager **out,
                        bg_error *error) {
    size_t length = strlen(folder) + 1;
    uint64_t resident = bg_resident_memory();
    *out = malloc(sizeof **out + length);
    if (!*out)
        return BG_OUT_OF_MEMORY(error);
    **out = (bg_pager){.ceiling = resident + room - room / ROOM_PER_MARGIN,
                       .step = MIN(MAX(room / ROOM_PER_STEP, LEAST_STEP), MOST_STEP),
                       .working = working,
                       .floor = resident,
                       .lock = BG_NEW_LOCK};
    memcpy((*out)->folder, folder, length);
    return BG_OK;
}

void bg_pager_close(bg_pager *self) {
    bg_pager_watch(self, false);
    free(self);
}

uint64_t bg_pager_working_bytes(const bg_pager *self) {
    return self ? self->working : UINT64_MAX;
}

static bg_status fail(const bg_pager *self, const char *action, bg_error *error) {
    return BG_FAIL(error, BG_ERROR_DATA, "cannot %s a temporary file in %s: %s", action,
                   self->folder, strerror(errno));
}

static void *map_block(bg_pager *self, size_t size, bool claims_disk, bg_error *error) {
    paged_block *block = malloc(sizeof *block);
    if (!block) {
        (void)BG_OUT_OF_MEMORY(error);
        return NULL;
    }
    *block = (paged_block){NULL, NULL, size, bg_temp_open(self->folder)};
    if (block->file >= 0 && (!claims_disk || bg_temp_claim(block->file, size)))
        block->bytes = bg_temp_map(block->file, size);
    if (!block->bytes) {
        fail(self, block->file < 0 ? "make" : "write", error);
        if (block->file >= 0)
            bg_temp_close(block->file);
        free(block);
        return NULL;
    }
    bg_lock_acquire(&self->lock);
    block->next = self->blocks;
    self->blocks = block;
    bg_lock_release(&self->lock);
    return block->bytes;
}

static void *allocate(bg_pager *self, uint64_t count, size_t element_size, bool claims_disk,
                      bg_error *error) {
    double bytes = (double)count * (double)element_size;
    if (self && bytes * WORKING_PER_HEAP_BLOCK > (double)self->working && bytes < 0x1p62)
        return map_block(self, count * element_size, claims_disk, error);
    void *block = bg_allocate(count, element_size);
    if (!block)
        bg_set_error(error, BG_ERROR_MEMORY, "out of memory: could not get another %.1f MiB",
                     bytes / (1 << 20));
    return block;
}

void *bg_pager_allocate(bg_pager *self, uint64_t count, size_t element_size, bg_error *error) {
    return allocate(self, count, element_size, true, error);
}

void *bg_pager_reserve(bg_pager *self, uint64_t count, size_t element_size, bg_error *error) {
    return allocate(self, count, element_size, false, error);
}

static paged_block *block_around(const bg_pager *self, const void *address) {
    paged_block *block = self ? self->blocks : NULL;
    while (block && (uintptr_t)address - (uintptr_t)block->bytes >= block->size)
        block = block->next;
    return block;
}

static paged_block *unlist(bg_pager *self, const void *bytes) {
    bg_lock_acquire(&self->lock);
    paged_block **link = &self->blocks;
    while (*link && (*link)->bytes != bytes)
        link = &(*link)->next;
    paged_block *own = *link;
    *link = own ? own->next : NULL;
    bg_lock_release(&self->lock);
    return own;
}

void bg_pager_free(bg_pager *self, void *block) {
    paged_block *own = self ? unlist(self, block) : NULL;
    if (!own) {
        bg_free(block);
        return;
    }
    bg_temp_unmap(own->bytes, own->size);
    bg_temp_close(own->file);
    free(own);
}

bg_status bg_pager_write(const bg_pager *self, void *address, const void *bytes, size_t size,
                         bg_error *error) {
    const paged_block *block = block_around(self, address);
    if (!block)
        memmove(address, bytes, size);
    else if (!bg_temp_write(block->file, (uint64_t)((char *)address - block->bytes), bytes, size))
        return fail(self, "write", error);
    return BG_OK;
}

void bg_pager_read(const bg_pager *self, const void *address, size_t size, void *out) {
    const paged_block *block = block_around(self, address);
    if (!block ||
        !bg_temp_read(block->file, (uint64_t)((const char *)address - block->bytes), out, size))
        memcpy(out, address, size);
}

static void shed_above(bg_pager *self, uint64_t level) {
    uint64_t resident = bg_resident_memory();
    if (resident < self->floor)
        self->floor = resident;
    if (resident < MAX(level, self->floor + self->step))
        return;
    bg_lock_acquire(&self->lock);
    for (const paged_block *block = self->blocks; block; block = block->next)
        bg_shed_pages(block->bytes, block->size);
    self->floor = MIN(bg_resident_memory(), self->ceiling);
    bg_lock_release(&self->lock);
}

void bg_pager_shed(bg_pager *self) {
    if (self)
        shed_above(self, 0);
}

static void keep_watch(void *argument) {
    bg_pager *self = argument;
    for (; self->is_watched; bg_sleep(LOOK_MICROSECONDS))
        shed_above(self, self->ceiling);
}

/* Without the thread, the system still takes the pages back when it needs them. */
void bg_pager_watch(bg_pager *self, bool watches) {
    if (!self || atomic_exchange(&self->is_watched, watches) == watches)
        return;
    if (!watches)
        bg_thread_join(&self->watcher);
    else if (!bg_thread_start(&self->watcher, keep_watch, self))
        self->is_watched = false;
}
