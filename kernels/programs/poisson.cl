/* The program of Poisson-disk sampling. */
#include "dart_order.cl"
#include "dart_places.cl"
#include "dart_resolve.cl"
#include "dart_throw.cl"
#include "dart_throw_abreast.cl"
#include "fill.cl"
#include "radix_sort.cl"
#include "resident.cl"
