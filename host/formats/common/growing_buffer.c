#include "formats/common/growing_buffer.h"

#include <stdlib.h>

enum { FIRST_CAPACITY = 1 << 12 };

bool buffer_grow(buffer *self) {
    size_t capacity = self->capacity ? 2 * self->capacity : FIRST_CAPACITY;
    void *grown = capacity > self->capacity ? realloc(self->bytes, capacity) : NULL;
    if (!grown)
        return false;
    self->bytes = grown;
    self->capacity = capacity;
    return true;
}

bg_status buffer_hand_over(buffer *self, table *owner, bg_error *error) {
    void *bytes = self->bytes;
    *self = (buffer){0};
    return table_adopt(owner, bytes, free, error);
}
