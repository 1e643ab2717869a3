/* Dense matrix products: by CLBlast on a device, else in C. Their rounding varies between the two
 * and between devices, so no sample is ever chosen by one. */
#ifndef BG_JOBS_ALGEBRA_H
#define BG_JOBS_ALGEBRA_H

#include "library/jobs/buffer.h"

/* Widths are multiples of this. Up to this many rows keep the sums accurate. */
enum { BG_MATRIX_TILE = 16, BG_MATRIX_ROWS = 4096 };

static inline uint32_t bg_matrix_width(uint64_t columns) {
    return (uint32_t)((columns + BG_MATRIX_TILE - 1) / BG_MATRIX_TILE * BG_MATRIX_TILE);
}

/* Floats on the host, row by row. */
typedef struct bg_matrix {
    float *values;
    uint32_t width;
} bg_matrix;

/* Adds the transpose of `left` times `right`, both of `rows` rows, to the left.width * right.width
 * `sums`. */
void bg_add_product(bg_job *job, bg_matrix left, bg_matrix right, uint32_t rows, double *sums);

#endif
