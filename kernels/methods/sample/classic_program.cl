/* The program of classic void-and-cluster, and of the local error. */
#include "kernels/jobs/fill.cl"
#include "kernels/methods/sample/classic/swap.cl"
#include "kernels/methods/sample/local_error.cl"
#include "kernels/spatial/block_tree.cl"
#include "kernels/spatial/partition.cl"
#include "kernels/spatial/partition_local.cl"
#include "kernels/spatial/partition_wide.cl"
#include "kernels/spatial/site_tree.cl"
