/* This file is compiled once more for each kind of wide vectors; see WIDEST_VECTORS in launch.h. */
#define UNROLL_WEIGHTED 1
#include "library/jobs/launch.h"

#ifdef BG_VECTOR_COPY
#include "kernels/methods/sample/local_error.cl"
#include "kernels/methods/sample/strata/link.cl"
#include "kernels/methods/sample/strata/sweep.cl"
#endif
