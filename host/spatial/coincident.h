/* Finding the rows that are at one place. */
#ifndef BG_SPATIAL_COINCIDENT_H
#define BG_SPATIAL_COINCIDENT_H

#include "core/points.h"
#include "device/buffer.h"

/* A hash that is the same for points at one place. */
u64 bg_place_key(const double *point, uint32_t dimensions);

/* Writes the first row that is at each one's place; UINT32_MAX for one that is not usable. */
void bg_find_coincident(bg_job *job, const bg_points *points, u32 *firsts);

#endif
