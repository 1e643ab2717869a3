/* Finding the rows that are at one place. */
#ifndef BG_SPATIAL_COINCIDENT_H
#define BG_SPATIAL_COINCIDENT_H

#include "library/core/points.h"
#include "library/jobs/buffer.h"

/* Writes the first row that is at each one's place; UINT32_MAX for one that is not usable. */
void bg_find_coincident(bg_job *job, const bg_points *points, u32 *firsts);

#endif
