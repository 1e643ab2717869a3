#include "programs/command/shared/choice/by_group.h"

#include "formats/values/labels.h"
#include "library/core/labels.h"

#include <inttypes.h>

bool name_means(const char *name, const char *label) {
    char plain[MAX_LIST_ITEM_SIZE * LABEL_GROWTH + 1];
    size_t length = 0;
    if (!label_normalise((span){name, strchr(name, 0)}, false, plain, &length))
        return false;
    plain[length] = 0;
    return bg_labels_are_alike(plain, label);
}

/* The name has a part for each column, with a slash between them. */
static bool name_means_group(const char *name, const labelling *labels, size_t group) {
    for (uint32_t index = 0; index < labels->columns; index++) {
        char part[MAX_LIST_ITEM_SIZE];
        size_t length = index + 1 < labels->columns ? strcspn(name, "/") : strlen(name);
        snprintf(part, sizeof part, "%.*s", (int)length, name);
        if (!name_means(part, labels->cells[group * labels->columns + index]))
            return false;
        name += length + (name[length] != 0);
    }
    return true;
}

static bg_status refuse_name(const char *name, const labelling *labels, bg_error *error) {
    char known[256] = "";
    size_t used = 0, count = (size_t)labels->group_count * labels->columns;
    for (size_t index = 0; index < count && used < sizeof known; index++) {
        const char *cell = labels->cells[index], *joint = index % labels->columns ? "/" : ", ";
        used += (size_t)snprintf(known + used, sizeof known - used, "%s%s", index ? joint : "",
                                 *cell ? cell : "NA");
    }
    return BG_FAIL(error, BG_ERROR_DATA, "-n names \"%s\", which is no group (groups: %s%s)", name,
                   known, used < sizeof known ? "" : "...");
}

static bg_status give_amounts(session *run, const labelling *labels, bg_groups *out,
                              bg_error *error) {
    const named_values *counts = &run->asked->count;
    bg_amount *amounts = session_allocate(run, labels->group_count, sizeof *amounts, error),
              others = {0};
    bool is_used[MAX_LIST_ITEMS] = {0};
    if (!amounts)
        return BG_ERROR_MEMORY;
    for (uint32_t item = 0; item < counts->names.count; item++) {
        is_used[item] = strcmp(counts->names.items[item], "*") == 0;
        others = is_used[item] ? counts->amounts[item] : others;
        for (uint32_t earlier = 0; earlier < item; earlier++)
            if (bg_labels_are_alike(counts->names.items[earlier], counts->names.items[item]))
                return USAGE_ERROR(error, "-n names \"%s\" twice", counts->names.items[item]);
    }
    for (size_t group = 0; group < labels->group_count; group++) {
        amounts[group] = others;
        for (uint32_t item = 0; item < counts->names.count; item++) {
            bool is_named = name_means_group(counts->names.items[item], labels, group);
            amounts[group] = is_named ? counts->amounts[item] : amounts[group];
            is_used[item] |= is_named;
        }
    }
    for (uint32_t item = 0; item < counts->names.count; item++)
        if (!is_used[item])
            return refuse_name(counts->names.items[item], labels, error);
    out->amounts = amounts;
    return BG_OK;
}

bg_status groups_settle(session *run, const dataset *input, labelling *labels, bg_groups *out,
                        bg_error *error) {
    int32_t *own = input->source->labels;
    uint64_t lacking = 0;
    TRY(labeller_finish(run, input->reader.labeller, true, labels, error));
    for (uint64_t row = 0; row < input->points.count; row++) {
        own[row] = labels->groups[own[row]];
        lacking += labels->lacks_value[own[row]];
        if (row % BG_SHED_ROWS == 0)
            bg_source_shed(input->source);
    }
    TRY(ranks_reduce(run, &lacking, 1, BG_REDUCE_SUM, error));
    if (lacking)
        console_warn(&run->console,
                     "%" PRIu64 " rows lack a value in %s, and make a group of their own", lacking,
                     run->asked->by.text);
    out->labels = own;
    out->group_count = labels->group_count;
    return run->asked->has[FACT_GROUP_COUNTS] ? give_amounts(run, labels, out, error) : BG_OK;
}

bg_status groups_as_classes(session *run, const dataset *input, bg_groups *groups,
                            const char **names, bg_error *error) {
    const word_list *by = &run->asked->by;
    if (by->count > 1 || table_find_role(input->table, ROLE_SPECIES))
        return USAGE_ERROR(
            error, "a radius for each class needs one column in --by, and one particle type");
    int32_t *labels = input->source->labels;
    /* A row from 1, and then the class. */
    uint64_t *marks = session_allocate(run, groups->group_count, sizeof *marks, error);
    if (!marks)
        return BG_ERROR_MEMORY;
    memset(marks, 0, groups->group_count * sizeof *marks);
    for (uint64_t row = 0; row < input->points.count; row++) {
        if (bg_point_read(&input->points, row, (double[BG_MAX_DIMENSIONS]){0}))
            marks[labels[row]] = row + 1;
        else
            labels[row] = -1;
    }
    uint32_t count = 0;
    for (uint64_t *mark = marks; mark < marks + groups->group_count; mark++) {
        if (!*mark)
            continue;
        if (count == BG_MAX_CLASSES)
            return BG_FAIL(error, BG_ERROR_DATA, "%s: column \"%s\" has more than %d classes",
                           input->table->path, by->text, BG_MAX_CLASSES);
        TRY(name_cell(run, input->table, by->text, *mark - 1, names + count, error));
        *mark = count++;
    }
    for (uint64_t row = 0; row < input->points.count; row++)
        labels[row] = labels[row] < 0 ? -1 : (int32_t)marks[labels[row]];
    groups->group_count = count;
    return BG_OK;
}
