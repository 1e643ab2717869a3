/* The program that tries a device's arithmetic before any other runs on it. */
#include "kernels/core/prelude.h"

/* Each case is three floats, which become their results. */
__kernel void probe(GLOBAL float *cases) {
    GLOBAL float *own = cases + 3 * get_global_id(0);
    float a = own[0], b = own[1], c = own[2];
    own[0] = a * b + c;
    own[1] = a - b;
    own[2] = (float)(i32)float_bits(c);
}
