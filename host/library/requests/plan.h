/* Whether a request fits in the host's memory, streams, or must be refused. */
#ifndef BG_REQUESTS_PLAN_H
#define BG_REQUESTS_PLAN_H

#include "library/requests/request.h"

/* `stored` has the shape of the points as they will be held, and `in_place` is the memory that they
 * take if they are not copied, or else negative. Opens `*pager` if the rows must stream. */
bg_status bg_plan_memory(const bg_source_options *options, const bg_checked_request *request,
                         const bg_points *stored, double in_place, uint32_t members,
                         bg_pager **pager, bg_error *error);

#endif
