/* The top of the k-d partition, over records that are spread over a team. */
#ifndef BG_DIVIDED_SELECTION_H
#define BG_DIVIDED_SELECTION_H

#include "device/team.h"
#include "spatial/partition.h"

/* Sorts the member's records into the nodes of `level`, and returns where each starts. */
const uint64_t *bg_split_together(bg_job *job, const bg_kd_tree *tree, uint32_t level, bg_load own);

#endif
