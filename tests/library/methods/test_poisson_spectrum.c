/* The spectra of parallel dart throwing against those of the paper's sequential Program 1. */
#include "support/contexts.h"

#include <complex.h>
#include <math.h>

enum { SEEDS = 10, MOST = 10366, TIMEOUT = 400, STRIPS = 49 };
/* Frequencies along each axis, and the width of a ring of the radial mean, in steps of a class's
 * own. */
enum { REACH = 48, RING = 4, RINGS = REACH / RING };

typedef struct sequential {
    int classes, counts[3], targets[3], failures[3], size, heads[STRIPS][STRIPS];
    double radii[3][3];
    struct {
        double x, y;
        int class_index, next; /* the class is negative once it is removed */
    } samples[3 * MOST];
} sequential;

static double fill_rate(const sequential *self, int index) {
    return (double)self->counts[index] / self->targets[index];
}

/* The cells only shorten the search: they are wider than every radius. */
static int find_conflicts(const sequential *self, double x, double y, int own, int *conflicts) {
    int count = 0;
    for (int near = 0; near < 9; near++) {
        int link = self->heads[((int)(x * STRIPS) + near % 3 + STRIPS - 1) % STRIPS]
                              [((int)(y * STRIPS) + near / 3 + STRIPS - 1) % STRIPS];
        for (; link; link = self->samples[link].next) {
            double across = fabs(self->samples[link].x - x), up = fabs(self->samples[link].y - y);
            across = fmin(across, 1 - across);
            up = fmin(up, 1 - up);
            int other = self->samples[link].class_index;
            if (other >= 0 &&
                across * across + up * up < self->radii[own][other] * self->radii[own][other])
                conflicts[count++] = link;
        }
    }
    return count;
}

static bool throw_one(sequential *self, uint64_t *state) {
    int own = 0, conflicts[64];
    for (int index = 1; index < self->classes; index++)
        own = fill_rate(self, index) < fill_rate(self, own) ? index : own;
    if (fill_rate(self, own) >= 1)
        return false;
    double x = next_uniform(state), y = next_uniform(state);
    int count = find_conflicts(self, x, y, own, conflicts);
    bool removable = !count || ++self->failures[own] > TIMEOUT;
    for (int index = 0; index < count; index++) {
        int other = self->samples[conflicts[index]].class_index;
        removable &= self->radii[other][other] < self->radii[own][own] &&
                     fill_rate(self, other) >= fill_rate(self, own);
    }
    if (!removable)
        return true;
    for (int index = 0; index < count; index++) {
        self->counts[self->samples[conflicts[index]].class_index]--;
        self->samples[conflicts[index]].class_index = -1;
    }
    int *head = &self->heads[(int)(x * STRIPS)][(int)(y * STRIPS)], link = ++self->size;
    self->samples[link].x = x;
    self->samples[link].y = y;
    self->samples[link].class_index = own;
    self->samples[link].next = *head;
    *head = link;
    self->counts[own]++;
    self->failures[own] = 0;
    return true;
}

typedef struct spectrum {
    float complex sums[REACH][REACH];
    double power[REACH][REACH];
    int step; /* between frequencies, so that they reach past the class's first peak */
} spectrum;

static void add_sample(spectrum *self, double x, double y) {
    float complex across[REACH], up = 1;
    float complex turn_x = cexp(2 * M_PI * I * self->step * x),
                  turn_y = cexp(2 * M_PI * I * self->step * y);
    across[0] = 1;
    for (int index = 1; index < REACH; index++)
        across[index] = across[index - 1] * turn_x;
    for (int row = 0; row < REACH; row++, up *= turn_y)
        for (int index = 0; index < REACH; index++)
            self->sums[row][index] += up * across[index];
}

static void end_seed(spectrum *self, int count) {
    for (int row = 0; row < REACH; row++)
        for (int index = 0; index < REACH; index++)
            self->power[row][index] += pow(cabsf(self->sums[row][index]), 2) / count / SEEDS;
    memset(self->sums, 0, sizeof self->sums);
}

/* A grid would show as one frequency far above its ring; ten seeds leave about three times by
 * chance. */
static void assert_alike(const spectrum *ours, const spectrum *theirs) {
    for (int ring = 0; ring < RINGS; ring++) {
        double means[2] = {0}, count = 0, peak = 0;
        for (int place = 1; place < REACH * REACH; place++) {
            int row = place / REACH, index = place % REACH;
            if ((int)hypot(row, index) / RING != ring)
                continue;
            means[0] += ours->power[row][index];
            means[1] += theirs->power[row][index];
            peak = fmax(peak, ours->power[row][index]);
            count++;
        }
        ck_assert_msg(fabs(means[0] / means[1] - 1) < 0.04 + 4 * sqrt(2 / (count * SEEDS)),
                      "ring %d: %g and %g", ring, means[0] / count, means[1] / count);
        ck_assert_double_lt(peak, 4 * means[0] / count);
    }
}

START_TEST(each_class_has_the_sequential_spectrum) {
    const int classes = _i == 0 ? 1 : _i == 1 ? 2 : 3;
    const double radii[] = {0.02, _i == 1 ? 0.00756 : 0.02, 0.02};
    const uint64_t alone = 1296;
    const bg_box square = {.dimensions = 2, .periodic = 1, .high = {1, 1}};
    spectrum *ours = keep(3, sizeof *ours), *theirs = keep(3, sizeof *theirs);
    for (int index = 0; index < classes; index++)
        ours[index].step = theirs[index].step = radii[index] < 0.01 ? 5 : 2;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        bg_poisson_options options = {.size = sizeof options,
                                      .seed = seed,
                                      .class_count = classes,
                                      .radii = _i ? radii : NULL,
                                      .counts = _i ? NULL : &alone};
        const bg_poisson_result *parallel = disks_with(IN_C, &square, NULL, &options);
        sequential *plain = keep(1, sizeof *plain);
        plain->classes = classes;
        for (int index = 0; index < classes * classes; index++)
            plain->radii[index / classes][index % classes] = parallel->radii[index];
        for (uint64_t index = 0; index < parallel->count; index++) {
            plain->targets[parallel->classes[index]]++;
            add_sample(ours + parallel->classes[index], parallel->points[2 * index],
                       parallel->points[2 * index + 1]);
        }
        for (uint64_t state = seed; throw_one(plain, &state);) {
        }
        for (int link = 1; link <= plain->size; link++)
            if (plain->samples[link].class_index >= 0)
                add_sample(theirs + plain->samples[link].class_index, plain->samples[link].x,
                           plain->samples[link].y);
        for (int index = 0; index < classes; index++) {
            end_seed(ours + index, plain->targets[index]);
            end_seed(theirs + index, plain->targets[index]);
        }
    }
    for (int index = 0; index < classes; index++)
        assert_alike(ours + index, theirs + index);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, each_class_has_the_sequential_spectrum, 0, 3);
}
