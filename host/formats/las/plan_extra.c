/* Giving columns a place and a name among the extra bytes. */
#include "formats/las/plan.h"

enum { NUMBER_SIZE = 16 };

/* laspy has these names for the stored forms of standard fields, and fails if they come twice. */
static const char *const reserved_names[] = {
    "X", "Y", "Z", "bit_fields", "raw_classification", "classification_flags"};

static bool is_taken(const las_plan *plan, const char *name) {
    for (size_t index = 0; index < sizeof reserved_names / sizeof *reserved_names; index++)
        if (strcmp(reserved_names[index], name) == 0)
            return true;
    for (size_t index = 0; index < plan->slot_count; index++)
        if (strcmp(plan->slots[index].field.name, name) == 0)
            return true;
    return !name[0];
}

/* The length of the most whole characters of `name` that fit into `room` bytes. */
static int fitting_length(const char *name, size_t room) {
    size_t length = strnlen(name, room);
    while (length && (name[length] & 0xC0) == 0x80)
        length--;
    return (int)length;
}

static const char *free_name(las_plan *plan, const char *wanted) {
    char name[LAS_NAME_SIZE + NUMBER_SIZE], ending[NUMBER_SIZE] = "";
    for (unsigned number = 2;; number++) {
        snprintf(name, sizeof name, "%.*s%s",
                 fitting_length(wanted, LAS_NAME_SIZE - strlen(ending)), wanted, ending);
        if (!is_taken(plan, name))
            return table_print(&plan->memory, "%s", name);
        snprintf(ending, sizeof ending, "_%u", number);
    }
}

bool las_plan_append(las_plan *plan, las_field field, const column *values) {
    field.start = plan->layout.record_length;
    if (plan->slot_count - plan->standard_count >= LAS_MOST_DESCRIPTORS ||
        field.start + las_field_size(&field) > UINT16_MAX)
        return false;
    plan->layout.record_length += las_field_size(&field);
    plan->slots[plan->slot_count++] = (las_slot){field, values ? *values : (column){0}};
    return true;
}

bg_status las_plan_extra(las_plan *plan, const column *values) {
    const notices *sink = &plan->options->notices;
    las_field field = {
        .name = free_name(plan, values->name), .type = values->type, .components = 1};
    if (!field.name)
        return BG_OUT_OF_MEMORY(plan->error);
    if (!las_plan_append(plan, field, values))
        notify(sink, "%s: column \"%s\" is left out, because LAS has no room for more extra bytes",
               plan->path, values->name);
    else if (strcmp(field.name, values->name) != 0)
        notify(sink, "%s: column \"%s\" is written as the extra bytes \"%s\", because %s",
               plan->path, values->name, field.name,
               strlen(values->name) > LAS_NAME_SIZE
                   ? "a LAS name has at most 32 bytes"
                   : "its name belongs to a field that cannot hold its values");
    return BG_OK;
}

bool las_plan_changes_extras(const las_plan *plan) {
    for (size_t index = plan->standard_count; index < plan->slot_count; index++)
        if (plan->slots[index].values.name)
            return true;
    return !plan->records;
}
