/* A table's columns and the resources that it owns. */
#include "formats/table/table.h"

#include "library/system/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct table_resource {
    table_resource *older;
    void *resource;
    void (*release)(void *);
};

static struct {
    bg_pager *pager;
    bg_error *failure;
} spill;

void table_spill(bg_pager *pager, bg_error *failure) {
    spill.pager = pager;
    spill.failure = failure;
}

/* Newest first, so that a resource may refer to older ones. */
void table_free(table *self) {
    while (self->resources) {
        table_resource *newest = self->resources;
        self->resources = newest->older;
        newest->release(newest->resource);
        free(newest);
    }
    free(self->columns);
    table_forget_names(self);
    *self = (table){0};
}

table table_like(const table *model, uint64_t rows) {
    return (table){.path = model->path,
                   .format = model->format,
                   .rows = rows,
                   .is_excerpt = model->is_excerpt || model->rows > 0,
                   .unnamed = model->unnamed,
                   .is_recast = model->is_recast,
                   .coordinate_columns = model->coordinate_columns,
                   .space = model->space,
                   .origin_format = model->origin_format,
                   .origin = model->origin,
                   .origin_size = model->origin_size};
}

table table_view(const table *model) {
    table view = table_like(model, model->rows);
    view.mapped = model->mapped;
    view.mapped_size = model->mapped_size;
    view.pass = model->pass;
    view.pass_state = model->pass_state;
    return view;
}

const column *table_find_role(const table *self, column_role role) {
    for (size_t index = 0; index < self->column_count; index++)
        if (self->columns[index].meaning.role == role)
            return self->columns + index;
    return NULL;
}

void table_release(void *self) {
    table_free(self);
}

void table_release_pages(const table *self) {
    if (self->mapped && self->mapped_size > TABLE_STRETCH_BYTES)
        bg_shed_pages(self->mapped, self->mapped_size);
}

void table_pass(const table *self, row_set done) {
    if (self->mapped)
        bg_shed_pages(self->mapped, self->mapped_size);
    if (self->pass)
        self->pass(self->pass_state, done);
}

bg_status table_adopt(table *self, void *resource, void (*release)(void *), bg_error *error) {
    table_resource *entry = malloc(sizeof *entry);
    if (!entry) {
        release(resource);
        return BG_OUT_OF_MEMORY(error);
    }
    *entry = (table_resource){self->resources, resource, release};
    self->resources = entry;
    return BG_OK;
}

static void release_block(void *block) {
    bg_pager_free(spill.pager, block);
}

void *table_allocate(table *self, uint64_t count, size_t element_size) {
    void *block = bg_pager_allocate(spill.pager, count, element_size, spill.failure);
    return block && table_adopt(self, block, release_block, NULL) == BG_OK ? block : NULL;
}

void *table_resize(table *self, void *block, size_t kept, size_t size) {
    void *larger = table_allocate(self, size, 1);
    if (!larger || !block)
        return larger;
    memcpy(larger, block, kept);
    table_resource *own = self->resources;
    while (own->resource != block)
        own = own->older;
    release_block(block);
    own->resource = NULL;
    return larger;
}

char *table_print(table *self, const char *format, ...) {
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length >= 0 && table_adopt(self, text, free, NULL) == BG_OK)
        return text;
    self->has_lost_text = true;
    return NULL;
}

/* The capacity is the next power of two, so it needs no field. */
static bool make_room_for_column(table *self) {
    size_t count = self->column_count;
    if (count & (count - 1))
        return true;
    column *grown = realloc(self->columns, (count ? 2 * count : 1) * sizeof *grown);
    if (grown)
        self->columns = grown;
    return grown != NULL;
}

bg_status table_add_column(table *self, const column *description, bg_error *error) {
    if (self->column_count == TABLE_MAX_COLUMNS)
        return BG_FAIL(error, BG_ERROR_DATA, "%s has too many columns; the limit is %d",
                       self->path ? self->path : "the output", TABLE_MAX_COLUMNS);
    column added = *description;
    added.name = table_print(self, "%s", added.name);
    if (!added.name || !make_room_for_column(self))
        return BG_OUT_OF_MEMORY(error);
    if (!added.components)
        added.components = 1;
    if (!added.component_stride)
        added.component_stride = value_size(added.type);
    if (!added.stride)
        added.stride = added.components * value_size(added.type);
    self->columns[self->column_count++] = added;
    table_index_last_name(self);
    return BG_OK;
}

void *table_add_values(table *self, const char *name, value_type type, bg_error *error) {
    void *values = table_allocate(self, self->rows, value_size(type));
    if (!values) {
        (void)BG_OUT_OF_MEMORY(error);
        return NULL;
    }
    column description = {.name = name, .type = type, .data = values};
    return table_add_column(self, &description, error) == BG_OK ? values : NULL;
}

/* Numbers are taken in order, so bisection finds the next. */
static bool is_taken(const table *self, char *name, size_t stem, size_t number) {
    snprintf(name + stem, sizeof "_18446744073709551615", "_%zu", number);
    return table_find(self, name) != NULL;
}

const char *table_unused_name(table *self, const char *wanted, const char *if_empty) {
    if (wanted[0] && !table_find(self, wanted))
        return wanted;
    const char *stem = wanted[0] ? wanted : if_empty;
    char *name = table_print(self, "%s_%zu", stem, SIZE_MAX);
    if (!name)
        return NULL;
    size_t length = strlen(stem), taken = 1, unused = 2;
    for (; is_taken(self, name, length, unused); unused *= 2)
        taken = unused;
    while (unused - taken > 1) {
        size_t middle = taken + (unused - taken) / 2;
        *(is_taken(self, name, length, middle) ? &taken : &unused) = middle;
    }
    is_taken(self, name, length, unused);
    return name;
}
