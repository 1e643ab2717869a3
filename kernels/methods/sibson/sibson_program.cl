/* The program of discrete Sibson interpolation. */
#include "kernels/jobs/fill.cl"
#include "kernels/methods/sibson/spread.cl"
#include "kernels/spatial/nearest.cl"
#include "kernels/spatial/partition.cl"
#include "kernels/spatial/partition_local.cl"
#include "kernels/spatial/partition_wide.cl"
#include "kernels/spatial/wide_tree_build.cl"
