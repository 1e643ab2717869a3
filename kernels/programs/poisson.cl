/* The program of Poisson-disk sampling. */
#include "dart_resolve.cl"
#include "dart_throw.cl"
#include "fill.cl"
