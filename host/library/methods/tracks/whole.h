/* Choosing a number of tracks, each for all of its life. */
#ifndef BG_TRACKS_WHOLE_H
#define BG_TRACKS_WHOLE_H

#include "library/core/points.h"
#include "library/methods/tracks/timeline.h"

/* Writes the segment of each row of a chosen track. */
void bg_choose_whole_tracks(bg_job *job, const bg_timeline *timeline, const bg_points *points,
                            const bg_tracks_options *options, int64_t *segments);

#endif
