/* The program of classic void-and-cluster, and of the local error. */
#include "block_tree.cl"
#include "classic_swap.cl"
#include "fill.cl"
#include "local_error.cl"
#include "partition.cl"
#include "partition_local.cl"
#include "partition_wide.cl"
#include "site_tree.cl"
