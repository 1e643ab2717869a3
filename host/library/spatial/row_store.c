#include "library/spatial/row_store.h"

#include "kernels/core/arithmetic.h"
#include "library/jobs/team.h"

enum { WORKING_PER_WINDOW = 4, COST_PER_ROW = 30 };

bg_row_store bg_row_store_open(bg_job *job, u32 *words, uint64_t rows) {
    uint64_t most = bg_pager_working_bytes(job->pager) / WORKING_PER_WINDOW / sizeof *words;
    bg_row_store self = {words, rows, bg_team_firsts(job, rows),
                         .window_bits = bit_length((u32)MIN(most, UINT32_MAX) | 1) - 1};
    if (rows > most) {
        self.dealt = bg_scratch_by_row(job, rows, sizeof *self.dealt);
        self.filled = bg_scratch_zeros(job, (rows >> self.window_bits) + 1, sizeof *self.filled);
    }
    return self;
}

typedef struct storing {
    u32 *words;
    const uint64_t *rows;
    const u32 *values;
} storing;

static void store_words(void *shared, uint64_t first, uint64_t end) {
    const storing self = *(const storing *)shared;
    for (uint64_t index = first; index < end; index++)
        self.words[self.rows[index]] = self.values[index];
}

void bg_row_store_put(bg_job *job, bg_row_store *self, const uint64_t *rows, const u32 *values,
                      uint64_t count) {
    uint64_t scope = bg_scope_open(job);
    if (bg_team_size(job) > 1) {
        bg_requests requests = bg_team_ask(job, self->firsts, rows, count);
        values = bg_team_give(job, &requests, values, sizeof *values);
        rows = requests.asked;
        count = requests.asked_count;
    }
    if (!self->dealt)
        bg_job_share(job, count, COST_PER_ROW, store_words, &(storing){self->words, rows, values});
    for (uint64_t index = 0; self->dealt && index < count && bg_job_ok(job); index++) {
        uint64_t window = rows[index] >> self->window_bits;
        self->dealt[(window << self->window_bits) + self->filled[window]++] =
            rows[index] << 32 | values[index];
    }
    bg_scope_close(job, scope);
}

void bg_row_store_close(bg_job *job, bg_row_store *self) {
    for (uint64_t first = 0; self->dealt && first < self->rows && bg_job_ok(job);
         first += UINT64_C(1) << self->window_bits) {
        const uint64_t *dealt = self->dealt + first;
        bg_pager_shed(job->pager);
        for (uint64_t index = 0; index < self->filled[first >> self->window_bits]; index++)
            self->words[dealt[index] >> 32] = (u32)dealt[index];
    }
    bg_scratch_free(job, self->dealt);
}
