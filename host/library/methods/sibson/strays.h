/* Spreading values of which a few may lie far beyond the rest. */
#ifndef BG_SIBSON_STRAYS_H
#define BG_SIBSON_STRAYS_H

#include "library/methods/sibson/sites.h"

/* As bg_spread_values, but nodes that those few do not reach keep their precision. `means` has a
 * value or NaN for each site, and is used up. */
void bg_spread_with_strays(bg_job *job, const bg_sites *sites, bg_node_sites nearest, double *means,
                           double *field, size_t stride);

#endif
