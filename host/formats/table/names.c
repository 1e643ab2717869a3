/* Finding a table's columns by name, in constant time however many there are. */
#include "formats/table/table.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Smaller tables are searched from end to end. */
enum { LEAST_INDEXED = 64 };

/* Open addressing. A slot holds a column's number plus one; names that differ only in letter case
 * start at the same slot. */
struct name_index {
    size_t count, mask;
    uint32_t slots[];
};

static size_t first_slot(const name_index *index, const char *name) {
    uint64_t hash = 0;
    for (; *name; name++)
        hash = (hash ^ (uint64_t)tolower((unsigned char)*name)) * 0x9e3779b97f4a7c15U;
    return (size_t)(hash >> 32) & index->mask;
}

const column *table_find_alike(const table *self, const char *name, size_t *cursor) {
    const name_index *index = self->index;
    if (!index || index->count != self->column_count) {
        while (*cursor < self->column_count)
            if (strcasecmp(self->columns[(*cursor)++].name, name) == 0)
                return self->columns + *cursor - 1;
        return NULL;
    }
    for (size_t first = first_slot(index, name);;) {
        uint32_t slot = index->slots[(first + (*cursor)++) & index->mask];
        if (!slot || strcasecmp(self->columns[slot - 1].name, name) == 0)
            return slot ? self->columns + slot - 1 : NULL;
    }
}

const column *table_find(const table *self, const char *name) {
    size_t cursor = 0;
    const column *found = table_find_alike(self, name, &cursor);
    while (found && strcmp(found->name, name) != 0)
        found = table_find_alike(self, name, &cursor);
    return found;
}

/* A name that is there already is left out, since the first column of a name is the one found. */
static void index_next(name_index *index, const column *columns) {
    const char *name = columns[index->count++].name;
    size_t slot = first_slot(index, name);
    for (; index->slots[slot]; slot = (slot + 1) & index->mask)
        if (strcmp(columns[index->slots[slot] - 1].name, name) == 0)
            return;
    index->slots[slot] = (uint32_t)index->count;
}

void table_forget_names(table *self) {
    free(self->index);
    self->index = NULL;
}

/* Without memory for it, there is no index. */
void table_index_last_name(table *self) {
    size_t count = self->column_count, slots = LEAST_INDEXED;
    if (self->index && (self->index->count + 1 != count || 2 * count > self->index->mask))
        table_forget_names(self);
    if (!self->index && count >= LEAST_INDEXED) {
        while (slots < 4 * count)
            slots *= 2;
        self->index = calloc(1, sizeof *self->index + slots * sizeof *self->index->slots);
        if (self->index)
            self->index->mask = slots - 1;
    }
    while (self->index && self->index->count < count)
        index_next(self->index, self->columns);
}
