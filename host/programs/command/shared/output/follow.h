/* --follow: the particles that were chosen in the first file, in every file. */
#ifndef BG_COMMAND_OUTPUT_FOLLOW_H
#define BG_COMMAND_OUTPUT_FOLLOW_H

#include "programs/command/shared/output/subset.h"

/* Replaces the samples by the share of the series that has their ids. Its order is file by file,
 * and then that of the samples. */
bg_status subset_follow(session *run, const dataset *from, subset *chosen, bg_error *error);

#endif
