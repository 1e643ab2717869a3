/* Classic void-and-cluster against a brute-force transcription of Algorithm 1. */
#include "support/contexts.h"

#include "kernels/core/random.h"
#include "library/jobs/run.h"
#include "library/methods/sample/chances.h"
#include "library/spatial/feed.h"

enum { WORDS = 10 };

/* The integer coordinates, the chances and the initial draw are the oracle's input. */
typedef struct oracle {
    bg_points points;
    bg_sample_options options;
    uint32_t dimensions, size, count, certain;
    double share;
    float inverse_radius2;
    u32 (*records)[WORDS];
    double *chances;
    int64_t *lambda;
    bool *is_sample;
    uint64_t *rows;
} oracle;

static void prepare(bg_job *job, void *argument) {
    oracle *self = argument;
    bg_framed source;
    bg_framed_open(job, &self->points, self->options.seed, &source);
    for (uint64_t row = 0; row < self->size; row++)
        bg_framed_write_records(&source, job->layout, &row, 1, self->records[row]);
    double radius = bg_frame_steps(&source.frame, self->options.kernel_size) *
                    pow(self->share, 1.0 / self->dimensions);
    self->inverse_radius2 = (float)(1 / (radius * radius));
    if (self->chances) {
        memcpy(self->chances, self->options.importance, self->size * sizeof(double));
        self->certain =
            bg_scale_to_chances(job, self->chances, self->size, self->count, self->rows);
        for (uint32_t rank = 0; rank < self->certain; rank++)
            self->chances[self->rows[rank]] = 0;
    }
    bg_draw_rows(job, &source, self->chances, (uint32_t)self->options.initial,
                 self->rows + self->certain);
    for (uint32_t rank = 0; self->chances && rank < self->certain; rank++)
        self->chances[self->rows[rank]] = 1;
}

static float kernel(const oracle *self, uint64_t a, uint64_t b) {
    float sum = 0;
    for (uint32_t axis = 0; axis < self->dimensions; axis++) {
        float gap = (float)((int64_t)self->records[a][axis] - self->records[b][axis]);
        sum += gap * gap;
    }
    float rest = 1 - sum * self->inverse_radius2;
    float wide = fmaxf(rest, 0), narrow = fmaxf(4 * rest - 3, 0);
    return (wide * wide + narrow * narrow) / 2;
}

static void add_density(oracle *self, uint64_t sample, int sign) {
    uint64_t rho = 0, numerator = (uint64_t)((self->chances ? 1 : self->share) * 0x1p40);
    for (uint64_t row = 0; row < self->size; row++) {
        double chance = self->chances ? self->chances[row] : 1;
        rho += chance > 0 ? (uint64_t)(kernel(self, sample, row) * (float)fmax(chance * 0x1p20, 1))
                          : 0;
    }
    uint64_t amount = numerator / MAX(rho, 1);
    for (uint64_t row = 0; row < self->size; row++)
        self->lambda[row] +=
            sign * (int64_t)(kernel(self, sample, row) * (float)MIN(amount, 1 << 28));
    self->is_sample[sample] = sign > 0;
}

static bool is_better(const oracle *self, uint64_t row, uint64_t other, int sign) {
    if (self->lambda[row] != self->lambda[other])
        return sign * self->lambda[row] < sign * self->lambda[other];
    return self->records[row][self->dimensions] < self->records[other][self->dimensions];
}

static uint64_t largest_void(const oracle *self) {
    uint64_t best = self->size;
    for (uint64_t row = 0; row < self->size; row++)
        if (!self->is_sample[row] && (!self->chances || self->chances[row] > 0) &&
            (best == self->size || is_better(self, row, best, 1)))
            best = row;
    return best;
}

static void void_and_cluster(oracle *self) {
    uint64_t given = self->certain + self->options.initial;
    for (uint64_t rank = 0; rank < given; rank++)
        add_density(self, self->rows[rank], 1);
    for (uint64_t swap = 0; swap < 2 * self->options.initial; swap++) {
        uint64_t tightest = self->certain;
        for (uint64_t rank = tightest; rank < given; rank++)
            tightest =
                is_better(self, self->rows[rank], self->rows[tightest], -1) ? rank : tightest;
        uint64_t lifted = self->rows[tightest];
        add_density(self, lifted, -1);
        self->rows[tightest] = largest_void(self);
        add_density(self, self->rows[tightest], 1);
        if (self->rows[tightest] == lifted)
            break;
    }
    for (uint64_t rank = given; rank < self->count; rank++) {
        self->rows[rank] = largest_void(self);
        add_density(self, self->rows[rank], 1);
    }
}

static oracle draw_case(uint64_t seed) {
    uint64_t state = seed;
    oracle self = {.dimensions = seed % 7 == 6 ? 8 : 1 + seed % 7 % 4};
    self.size = 40 + (uint32_t)(pow(next_uniform(&state), 2) * 5000);
    self.count = 10 + (uint32_t)(next_uniform(&state) * fmin(300, self.size * 0.7 - 10));
    self.share = (double)self.size / self.count;
    bg_points cloud = make_cloud(seed % CLOUD_KINDS, self.size, self.dimensions, seed);
    ASSERT_SUCCEEDS(bg_points_check(&cloud, &self.points, &error));
    self.options = (bg_sample_options){
        .size = sizeof self.options,
        .count = self.count,
        .seed = seed,
        .method = BG_METHOD_CLASSIC,
        .initial = 1 + (uint64_t)(next_uniform(&state) * 0.5 * self.count),
        .kernel_size = (0.5 + 2 * next_uniform(&state)) * pow(self.size, -1.0 / self.dimensions)};
    if (seed % 5 < 2) {
        double *importance = keep(self.size, sizeof *importance);
        for (uint32_t row = 0; row < self.size; row++)
            importance[row] = row == 3 ? 1e4 : row % 9 == 0 ? 0 : 1 + point_of(&cloud, row)[0] / 4;
        self.options.importance = importance;
        self.chances = keep(self.size, sizeof *self.chances);
    }
    self.records = keep(self.size, sizeof *self.records);
    self.lambda = keep(self.size, sizeof *self.lambda);
    self.is_sample = keep(self.size, sizeof *self.is_sample);
    self.rows = keep(self.count, sizeof *self.rows);
    return self;
}

START_TEST(rows_and_ranks_are_those_of_the_sequential_algorithm) {
    static const uint64_t BATCHES[] = {1, 2, 3, 7, 31, 32, 33, 93, 256, 4096};
    oracle self = draw_case(_i);
    ASSERT_SUCCEEDS(bg_job_run(context_for(IN_C), 1, prepare, &self, &error));
    void_and_cluster(&self);
    for (int index = 0; index < (_i < 3 ? 140 : LENGTH(BATCHES)); index++) {
        self.options.batch = index < LENGTH(BATCHES) ? BATCHES[index] : (uint64_t)index - 9;
        assert_same_rows(sample_with(IN_C, &self.points, &self.options, NULL), self.rows,
                         self.count);
    }
}
END_TEST

START_TEST(an_estimated_kernel_gives_blue_noise_and_can_be_given_back) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, 40000, 2 + _i, 1);
    bg_sample_options options = {
        .size = sizeof options, .count = 1000, .method = BG_METHOD_CLASSIC};
    uint64_t *rows = sample_with(IN_C, &cloud, &options, NULL);
    ck_assert_double_lt(density_error(&cloud, rows, 1000), 0.5);
    ck_assert_double_gt(relative_spacing(&cloud, rows, 1000), 1.5);
    options.kernel_size = bg_context_report(context_for(IN_C))->kernel_size;
    assert_same_rows(sample_with(IN_C, &cloud, &options, NULL), rows, 1000);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, rows_and_ranks_are_those_of_the_sequential_algorithm, 0, 42);
    tcase_add_loop_test(tests, an_estimated_kernel_gives_blue_noise_and_can_be_given_back, 0, 2);
}
