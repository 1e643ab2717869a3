/* When the nodes of a domain were reached, and from where. */
#ifndef BG_FARTHEST_MARCHING_ARRIVAL_H
#define BG_FARTHEST_MARCHING_ARRIVAL_H

#include "kernels/core/prelude.h"

#define BG_NO_NODE UINT32_MAX

/* A node that is no part of the domain has a negative time. */
typedef struct bg_arrival {
    float time;
    u32 sample;
} bg_arrival;

#endif
