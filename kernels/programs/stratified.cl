/* The program of the default sampler. */
#include "fill.cl"
#include "order.cl"
#include "partition.cl"
#include "partition_tiled.cl"
#include "site_tree.cl"
#include "strata_summary.cl"
#include "strata_sweep.cl"
