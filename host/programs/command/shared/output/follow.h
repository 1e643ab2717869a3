/* --follow: the particles that were chosen in the first file, in every file. */
#ifndef BG_COMMAND_OUTPUT_FOLLOW_H
#define BG_COMMAND_OUTPUT_FOLLOW_H

#include "programs/command/shared/output/subset.h"

/* Replaces the samples by the rows that have their ids: file by file, and in the samples' order.
 * Row numbers run through all files. */
bg_status subset_follow(session *run, const dataset *from, subset *chosen, bg_error *error);

#endif
