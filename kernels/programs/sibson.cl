/* The program of discrete Sibson interpolation. */
#include "fill.cl"
#include "nearest.cl"
#include "partition.cl"
#include "partition_local.cl"
#include "partition_wide.cl"
#include "sibson_spread.cl"
#include "wide_tree_build.cl"
