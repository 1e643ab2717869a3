/* Poisson disks among a cloud's rows that take their turns on the host: kept rows first, then by
 * preference, and each perhaps only for its own class. */
#ifndef BG_POISSON_TURNS_H
#define BG_POISSON_TURNS_H

#include "library/methods/poisson/domain.h"

static inline bool bg_takes_turns(const bg_poisson_call *call) {
    return call->labels || call->options.keep_count || call->options.preferences;
}

bg_poisson_result *bg_take_turns(bg_job *job, const bg_domain *domain);

#endif
