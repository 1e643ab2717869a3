#include "library/jobs/algebra.h"

#include "library/jobs/launch.h"
#include "library/opencl/clblast.h"

/* The C product holds this many rows of a tile of the result in registers, over this many terms. */
enum { TILE_ROWS = 4, TILE_VECTORS = 2, RUN_TERMS = 256 };

typedef float vector
    __attribute__((vector_size(BG_MATRIX_TILE / TILE_VECTORS * sizeof(float)), aligned(4)));

typedef struct product {
    bg_matrix left, right;
    uint32_t rows;
    double *sums;
} product;

INLINE void multiply_tile(const product *self, const vector *panel, uint32_t first, uint32_t terms,
                          size_t row, size_t column) {
    vector tile[TILE_ROWS][TILE_VECTORS] = {{{0}}};
    const float *left = self->left.values + (size_t)first * self->left.width + row;
    for (uint32_t term = 0; term < terms; term++, left += self->left.width)
        for (int down = 0; down < TILE_ROWS; down++)
            for (int across = 0; across < TILE_VECTORS; across++)
                tile[down][across] += left[down] * panel[term * TILE_VECTORS + (uint32_t)across];
    float values[TILE_ROWS][BG_MATRIX_TILE];
    memcpy(values, tile, sizeof values);
    for (size_t down = 0; down < TILE_ROWS; down++)
        for (size_t across = 0; across < BG_MATRIX_TILE; across++)
            self->sums[(row + down) * self->right.width + column + across] += values[down][across];
}

INLINE void multiply_strips(const product *self, uint64_t first_strip, uint64_t end) {
    vector panel[RUN_TERMS * TILE_VECTORS];
    for (uint32_t first = 0; first < self->rows; first += RUN_TERMS) {
        uint32_t terms = MIN(RUN_TERMS, self->rows - first);
        for (size_t column = first_strip * BG_MATRIX_TILE; column < end * BG_MATRIX_TILE;
             column += BG_MATRIX_TILE) {
            for (size_t term = 0; term < terms; term++)
                memcpy(panel + term * TILE_VECTORS,
                       self->right.values + (first + term) * self->right.width + column,
                       TILE_VECTORS * sizeof *panel);
            for (size_t row = 0; row < self->left.width; row += TILE_ROWS)
                multiply_tile(self, panel, first, terms, row, column);
        }
    }
}

BG_WIDE_PROCESSOR static void multiply_with_wide_vectors(void *shared, uint64_t first,
                                                         uint64_t end) {
    multiply_strips(shared, first, end);
}

static void multiply_anywhere(void *shared, uint64_t first, uint64_t end) {
    multiply_strips(shared, first, end);
}

static bool multiply_on_device(bg_job *job, const product *self) {
    bg_opencl *opencl = job->opencl;
    if (!opencl || !bg_opencl_can_multiply(opencl))
        return false;
    uint64_t scope = bg_scope_open(job), down = self->left.width, across = self->right.width;
    bg_buffer *left = bg_buffer_from(job, self->left.values, self->rows, down * sizeof(float));
    bg_buffer *right = bg_buffer_from(job, self->right.values, self->rows, across * sizeof(float));
    bg_buffer *result = bg_buffer_new(job, down, across * sizeof(float));
    void *zeros = bg_buffer_map(job, result, true);
    if (!zeros)
        return true;
    memset(zeros, 0, result->bytes);
    bg_buffer_unmap(job, result);
    cl_int code = bg_opencl_multiply(opencl, left->device, right->device, self->rows, down, across,
                                     result->device);
    job->is_busy = true;
    bg_job_note_launch(job, "CLBlastSgemm", down * across, NULL);
    bg_job_check(job, code, "multiplying with CLBlast");
    const float *values = bg_buffer_map(job, result, false);
    for (uint64_t index = 0; values && index < down * across; index++)
        self->sums[index] += values[index];
    bg_scope_close(job, scope);
    return true;
}

void bg_add_product(bg_job *job, bg_matrix left, bg_matrix right, uint32_t rows, double *sums) {
    product self = {left, right, rows, sums};
    if (!rows || !bg_job_ok(job) || multiply_on_device(job, &self))
        return;
    bg_job_report_host(job);
    uint32_t strips = right.width / BG_MATRIX_TILE;
    bg_parallel_for(job->threads, strips, (strips + job->threads - 1) / job->threads,
                    BG_ON_WIDE_PROCESSOR ? multiply_with_wide_vectors : multiply_anywhere, &self);
}
