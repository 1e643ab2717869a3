#include "library/spatial/radix_sort.h"

#include "library/jobs/launch.h"

#include "kernels/spatial/radix_sort.cl"

/* Each chunk adds up the counts of all, so they must be few. */
enum { MOST_CHUNKS = 512, LEAST_CHUNK_TILES = 4, COST_PER_WORD = 12 };

static void sort_bits(bg_job *job, bg_sorting *self, u32 bits, u32 next_key) {
    if (!bits || !self->count)
        return;
    u32 tile = tile_items(bg_usual_group(job)), passes = (bits - 1) / DIGIT_BITS + 1;
    sort_job pass = {self->count, self->words,
                     .chunk = MAX(self->count / MOST_CHUNKS / tile + 1, LEAST_CHUNK_TILES) * tile};
    pass.chunks = (self->count - 1) / pass.chunk + 1;
    bg_buffer *counts = bg_buffer_new(job, pass.chunks, DIGITS * sizeof(u32));
    bg_sorting other = {bg_buffer_new(job, self->count, sizeof(u32)),
                        bg_buffer_new(job, self->count, self->words * sizeof(u32)), self->count,
                        self->words};
    for (; passes; passes--) {
        u32 width = (bits - pass.shift) / passes;
        pass.mask = (1U << width) - 1;
        pass.next_key = passes > 1 ? KEEP_KEYS : next_key;
        BG_LAUNCH(job, count_digits, pass.chunks, pass.chunk, pass, self->keys, counts);
        BG_LAUNCH(job, scatter_digits, pass.chunks, (double)pass.chunk * COST_PER_WORD * pass.words,
                  pass, counts, self->keys, self->items, other.keys, other.items);
        bg_sorting sorted = other;
        other = *self;
        *self = sorted;
        pass.shift += width;
    }
    bg_buffer_free(job, other.items);
    bg_buffer_free(job, other.keys);
    bg_buffer_free(job, counts);
}

void bg_radix_sort(bg_job *job, bg_sorting *self, uint32_t bits) {
    sort_bits(job, self, bits, KEEP_KEYS);
}

void bg_radix_sort_wide(bg_job *job, bg_sorting *self) {
    sort_bits(job, self, 32, 1);
    sort_bits(job, self, 32, KEEP_KEYS);
}
