/* Which columns a joined table has. join_fetch.c gets their values. */
#include "formats/table/join.h"

#include "formats/table/join_fetch.h"
#include "formats/table/meaning.h"
#include "formats/table/space.h"
#include "formats/values/value.h"

#include <math.h>

/* By the exact name; failing that, by the only one that differs in letter case alone. */
static const column *find_alike(const table *part, const table *named_in, const char *name) {
    const column *found = table_find(part, name);
    for (size_t cursor = 0; !found;) {
        found = table_find_alike(part, name, &cursor);
        if (!found)
            return NULL;
        found = table_find(named_in, found->name) ? NULL : found;
    }
    return found;
}

static value_type common_type(value_type a, value_type b) {
    if (a == b)
        return a;
    if (a == VALUE_TEXT || b == VALUE_TEXT)
        return VALUE_TEXT;
    if (!value_is_integer(a) || !value_is_integer(b))
        return VALUE_F64;
    if (value_is_signed_integer(a) == value_is_signed_integer(b))
        return value_size(a) > value_size(b) ? a : b;
    return VALUE_I64;
}

static bool origins_agree(const table *a, const table *b) {
    return a->origin_size && a->origin_size == b->origin_size &&
           strcmp(a->origin_format, b->origin_format) == 0 &&
           (a->origin == b->origin || memcmp(a->origin, b->origin, a->origin_size) == 0);
}

static bg_status describe(const joined_column *joined, const table *owner, const notices *sink,
                          column *description, bg_error *error) {
    const table *lacking = NULL;
    for (size_t index = 0; index < joined->count; index++) {
        const column *other = joined->columns[index];
        if (!other) {
            lacking = lacking ? lacking : joined->parts + index;
            continue;
        }
        if (other->components != description->components ||
            other->is_list != description->is_list ||
            (other->is_list && other->type != description->type))
            return BG_FAIL(error, BG_ERROR_DATA, "column \"%s\" has another shape in %s than in %s",
                           description->name, joined->parts[index].path, owner->path);
        const char *unit = description->meaning.time_unit, *own = other->meaning.time_unit;
        if (*unit && *own && strcmp(unit, own) != 0)
            return BG_FAIL(error, BG_ERROR_DATA,
                           "column \"%s\" holds times as %s in %s, and as %s in %s; convert one",
                           description->name, unit, owner->path, own, joined->parts[index].path);
        description->type = common_type(description->type, other->type);
        description->meaning.brightest =
            fmax(description->meaning.brightest, other->meaning.brightest);
    }
    if (!lacking)
        return BG_OK;
    notify(sink, "%s has no column \"%s\", so its rows get missing values there", lacking->path,
           description->name);
    if (value_is_integer(description->type) && !description->is_list)
        description->type = VALUE_F64;
    return BG_OK;
}

static bg_status add_joined(joined_column joined, const table *owner, const column *first,
                            const notices *sink, table *out, bg_error *error) {
    joined_column *state = table_allocate(out, 1, sizeof *state);
    const column **columns = table_allocate(out, joined.count, sizeof(column *));
    if (!state || !columns)
        return BG_OUT_OF_MEMORY(error);
    for (size_t index = 0; index < joined.count; index++)
        columns[index] = find_alike(joined.parts + index, owner, first->name);
    joined.columns = columns;
    *state = joined;
    column description = {.name = first->name,
                          .type = first->type,
                          .components = first->components,
                          .is_private = first->is_private,
                          .is_list = first->is_list,
                          .meaning = first->meaning,
                          .fetch = join_fetch,
                          .fetch_state = state,
                          .read_doubles = first->components == 1 ? join_read_doubles : NULL};
    TRY(describe(state, owner, sink, &description, error));
    bool was_bytes = first->meaning.role == ROLE_COLOUR && first->type == VALUE_U8;
    out->is_recast |= was_bytes && description.type != VALUE_U8;
    return table_add_column(out, &description, error);
}

/* Sets the parts that count: a file without rows changes no column and no type. */
static bg_status choose_parts(const table *all, size_t count, table *owner, joined_column *out,
                              bg_error *error) {
    table *parts = table_allocate(owner, count, sizeof *parts);
    uint64_t *starts = table_allocate(owner, count + 1, sizeof *starts);
    if (!parts || !starts)
        return BG_OUT_OF_MEMORY(error);
    *out = (joined_column){parts, NULL, starts, 0};
    starts[0] = 0;
    for (size_t index = 0; index < count; index++) {
        if (!all[index].rows && !all[index].is_excerpt)
            continue;
        starts[out->count + 1] = starts[out->count] + all[index].rows;
        parts[out->count++] = all[index];
    }
    if (!out->count) {
        parts[out->count++] = *all;
        starts[1] = 0;
    }
    return BG_OK;
}

static bg_status conform_parts(joined_column *joined, const notices *sink, table *owner,
                               bg_error *error) {
    convention common;
    if (!tables_need_convention(joined->parts, joined->count, &common))
        return BG_OK;
    table *views = table_allocate(owner, joined->count, sizeof *views);
    if (!views)
        return BG_OUT_OF_MEMORY(error);
    for (size_t index = 0; index < joined->count; index++) {
        const table *part = joined->parts + index;
        views[index] = (table){0};
        TRY(table_adopt(owner, views + index, table_release, error));
        TRY(table_conform(part, &common, part->path, sink, views + index, error));
        views[index].is_recast = true;
    }
    if (common.colour.names[0])
        notify(sink, "%s and the other inputs hold colours differently, so all get 16 bits",
               joined->parts->path);
    joined->parts = views;
    return BG_OK;
}

static bg_status check_spaces(const joined_column *joined, const notices *sink, bg_error *error) {
    const table *known = joined->parts;
    bool is_doubtful = false;
    for (const table *part = known; part < joined->parts + joined->count; part++) {
        TRY(spaces_check(&known->space, known->path, &part->space, part->path, sink, &is_doubtful,
                         error));
        known = known->space.epsg ? known : part;
    }
    return BG_OK;
}

static bg_status add_columns(const joined_column *joined, const notices *sink, table *out,
                             bg_error *error) {
    const table *parts = joined->parts, *end = parts + joined->count;
    bool keep_private = true;
    for (const table *part = parts; part < end; part++) {
        out->mapped_size += part->mapped_size;
        out->unnamed &= part->unnamed;
        out->space.is_mixture |= spaces_are_apart(&parts->space, &part->space);
        keep_private &= part->origin == parts->origin || origins_agree(parts, part);
    }
    for (const table *part = parts; part < end; part++) {
        for (size_t index = 0; index < part->column_count; index++) {
            const column *next = part->columns + index;
            if (!find_alike(out, part, next->name) && (keep_private || !next->is_private))
                TRY(add_joined(*joined, part, next, sink, out, error));
        }
    }
    return BG_OK;
}

static bg_status join(const table *parts, size_t count, bool is_written, const notices *sink,
                      table *out, bg_error *error) {
    *out = (table){0};
    joined_column *joined = table_allocate(out, 1, sizeof *joined);
    if (!joined)
        return BG_OUT_OF_MEMORY(error);
    TRY(choose_parts(parts, count, out, joined, error));
    TRY(check_spaces(joined, sink, error));
    if (is_written)
        TRY(conform_parts(joined, sink, out, error));
    table_resource *resources = out->resources;
    *out = table_like(joined->parts, joined->starts[joined->count]);
    out->resources = resources;
    out->pass = join_pass;
    out->pass_state = joined;
    return add_columns(joined, is_written ? sink : NULL, out, error);
}

bg_status table_join(const table *parts, size_t count, const notices *sink, table *out,
                     bg_error *error) {
    return join(parts, count, true, sink, out, error);
}

bg_status table_join_as_is(const table *parts, size_t count, const notices *sink, table *out,
                           bg_error *error) {
    return join(parts, count, false, sink, out, error);
}
