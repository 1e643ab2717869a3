/* The groups of --by and of a snapshot's species, and what the options give each by name. */
#ifndef BG_COMMAND_CHOICE_BY_GROUP_H
#define BG_COMMAND_CHOICE_BY_GROUP_H

#include "programs/command/shared/input/dataset.h"

/* Turns the source's labels into groups, and gives those the counts that -n names. */
bg_status groups_settle(session *run, const dataset *input, labelling *labels, bg_groups *out,
                        bg_error *error);

/* Keeps only the groups that have usable rows, at most BG_MAX_CLASSES, and gives their names. */
bg_status groups_as_classes(session *run, const dataset *input, bg_groups *groups,
                            const char **names, bg_error *error);

/* Whether a name that was typed means this label. */
bool name_means(const char *name, const char *label);

#endif
