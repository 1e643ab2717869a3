/* A column of values as the kernels see it: 0 for its least, and 2^VALUE_BITS for its greatest. */
#ifndef BG_KERNELS_METHODS_SAMPLE_VALUE_SCALE_H
#define BG_KERNELS_METHODS_SAMPLE_VALUE_SCALE_H

enum { VALUE_BITS = 30 };

#define MISSING_VALUE 0xffffffffU

#endif
