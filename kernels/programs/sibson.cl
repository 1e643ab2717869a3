/* The program of discrete Sibson interpolation. */
#include "fill.cl"
#include "nearest.cl"
#include "partition.cl"
#include "partition_tiled.cl"
#include "sibson_spread.cl"
