/* The program of farthest-point sampling in clouds, and of the search for nearest points. */
#include "farthest_batch.cl"
#include "farthest_rounds.cl"
#include "farthest_turns.cl"
#include "fill.cl"
#include "nearest.cl"
#include "partition.cl"
#include "partition_tiled.cl"
