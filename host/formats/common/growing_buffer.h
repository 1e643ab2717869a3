/* An array that grows with what a file holds, so that a false count allocates nothing. */
#ifndef BG_FORMATS_COMMON_GROWING_BUFFER_H
#define BG_FORMATS_COMMON_GROWING_BUFFER_H

#include "formats/table/table.h"

#include <string.h>

/* All zero is empty. Release `bytes` with free(). */
typedef struct buffer {
    void *bytes;
    size_t size, capacity;
} buffer;

bool buffer_grow(buffer *self);

/* Appends one number. */
static inline bg_status buffer_append(buffer *self, const void *value, size_t size,
                                      bg_error *error) {
    if ((!self->bytes || self->capacity - self->size < size) && !buffer_grow(self))
        return BG_OUT_OF_MEMORY(error);
    memcpy((unsigned char *)self->bytes + self->size, value, size);
    self->size += size;
    return BG_OK;
}

/* Makes `owner` own the bytes, and leaves the buffer empty. */
bg_status buffer_hand_over(buffer *self, table *owner, bg_error *error);

#endif
