/* The program of Poisson-disk sampling. */
#include "kernels/jobs/fill.cl"
#include "kernels/methods/poisson/order.cl"
#include "kernels/methods/poisson/places.cl"
#include "kernels/methods/poisson/resolve.cl"
#include "kernels/methods/poisson/throw.cl"
#include "kernels/methods/poisson/throw_abreast.cl"
#include "kernels/spatial/radix_sort.cl"
#include "kernels/spatial/resident.cl"
