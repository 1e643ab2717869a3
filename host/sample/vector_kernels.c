/* This file is compiled once more for each kind of wide vectors; see WIDEST_VECTORS in launch.h. */
#define UNROLL_WEIGHTED 1
#include "device/launch.h"

#ifdef BG_VECTOR_COPY
#include "local_error.cl"
#include "strata_link.cl"
#include "strata_sweep.cl"
#endif
