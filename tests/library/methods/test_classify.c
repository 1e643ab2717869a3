/* Training models, and ranking classes by them. */
#include "support/contexts.h"

#include <math.h>

enum { CLASSES = 3, ROWS = 600 };

typedef struct known {
    bg_points points;
    bg_values values;
    int32_t *labels;
    bg_groups classes;
} known;

/* Row r has the class r % 3, whose rows fill a unit square at x = 2 class, with that value. */
static known make_known(void) {
    known self = {make_cloud(CLOUD_UNIFORM, ROWS, 2, 1), make_cloud(CLOUD_UNIFORM, ROWS, 1, 2),
                  .labels = keep(ROWS, sizeof(int32_t))};
    for (uint64_t row = 0; row < ROWS; row++) {
        self.labels[row] = (int32_t)(row % CLASSES);
        point_of(&self.points, row)[0] += *point_of(&self.values, row) = 2 * self.labels[row];
    }
    self.classes = (bg_groups){sizeof self.classes, self.labels, .group_count = CLASSES};
    return self;
}

/* Eight rows of the class of row `first`. */
static bg_points rows_like(const bg_points *all, uint64_t first) {
    return (bg_points){point_of(all, first),
                       BG_F64,
                       8,
                       all->dimensions,
                       (ptrdiff_t)(sizeof(double) * CLASSES * all->dimensions),
                       0};
}

static bg_models *train(const known *self, bg_train_options options) {
    bg_models *models = NULL;
    options.size = sizeof options;
    ASSERT_SUCCEEDS(bg_train_models(context_for(IN_C), &self->points, &self->classes, &options,
                                    &models, &error));
    return models;
}

START_TEST(a_model_is_the_density_of_its_rows_on_a_grid_around_all) {
    known self = make_known();
    memcpy(point_of(&self.points, ROWS - 1), (double[]){-5, 0.5}, 2 * sizeof(double));
    self.labels[ROWS - 1] = -1;
    bg_models *models = train(&self, (bg_train_options){.shape = {0, 20}});
    ck_assert(models->grid.shape[0] == 64 && models->grid.shape[1] == 20);
    ck_assert_double_eq_tol(models->grid.low[0], -6.5, 0.01);
    ck_assert(models->rows[1] == 200 && models->rows[2] == 199 && models->crowded_high[0] == 0);
    bg_points second = rows_like(&self.points, 1);
    second.count = 200;
    double field[64 * 20];
    ASSERT_SUCCEEDS(bg_density_field(context_for(IN_C), &second, &models->grid, models->bandwidth,
                                     field, &error));
    ck_assert_mem_eq(models->fields + LENGTH(field), field, sizeof field);
    bg_models_free(models);

    point_of(&self.points, 7)[0] = -9999;
    models = train(&self, (bg_train_options){.shape = {9, 9}});
    ck_assert(models->crowded_low[0] > 0 && models->crowded_high[0] > 4 &&
              models->crowded_high[1] == 0);
    bg_models_free(models);
}
END_TEST

/* By densities and by values; with a whole number of batches of objects, and without. */
START_TEST(objects_go_to_the_class_that_they_came_from) {
    enum { MOST = 35 };
    known self = make_known();
    bool has_values = _i > 0;
    bg_models *models = train(
        &self, (bg_train_options){.values = has_values ? &self.values : NULL, .shape = {24, 12}});
    bg_points points[MOST], values[MOST];
    for (uint64_t object = 0; object < MOST; object++) {
        points[object] = rows_like(&self.points, object);
        values[object] = rows_like(&self.values, object);
    }
    bg_objects objects = {sizeof objects, _i == 1 ? 32 : MOST, points, has_values ? values : NULL,
                          NULL};
    uint32_t classes[MOST][CLASSES], doubts[MOST];
    double distances[MOST][CLASSES];
    ASSERT_SUCCEEDS(
        bg_classify(context_for(IN_C), models, &objects, classes[0], distances[0], doubts, &error));
    for (uint64_t object = 0; object < objects.count; object++) {
        const double *own = distances[object];
        ck_assert(classes[object][0] == object % CLASSES && !doubts[object]);
        ck_assert(own[0] >= 0 && own[0] < own[1] && own[1] <= own[2]);
        ck_assert(has_values ? fabs(own[1] - 2) < 1e-3 : own[2] <= 1);
    }
    bg_models_free(models);
}
END_TEST

START_TEST(an_object_far_away_is_doubted_and_its_ties_go_by_class) {
    known self = make_known();
    bg_models *models = train(&self, (bg_train_options){.shape = {24, 12}});
    bg_points far = {.data = (float[]){2, 50, NAN, 0}, BG_F32, 2, 2};
    uint32_t classes[CLASSES], doubts = 0;
    double distances[CLASSES];
    ASSERT_SUCCEEDS(bg_classify(context_for(IN_C), models,
                                &(bg_objects){sizeof(bg_objects), 1, .points = &far}, classes,
                                distances, &doubts, &error));
    ck_assert_uint_eq(doubts, BG_DOUBT_BEYOND_GRID << 1 | BG_DOUBT_NO_OVERLAP);
    ck_assert(classes[0] == 0 && classes[1] == 1 && distances[0] == distances[2]);
    ck_assert_uint_eq(bg_context_report(context_for(IN_C))->skipped, 1);
    bg_models_free(models);
}
END_TEST

START_TEST(training_that_cannot_be_done_is_refused_with_the_reason) {
    known self = make_known();
    bg_models *models = NULL;
#define REFUSED(status, part, ...)                                                           \
    ASSERT_FAILS(bg_train_models(context_for(IN_C), &self.points, &self.classes,             \
                                 &(bg_train_options){sizeof(bg_train_options), __VA_ARGS__}, \
                                 &models, &error),                                           \
                 status, part)
    REFUSED(BG_ERROR_ARGUMENT, "not for values", .values = &self.values, .bandwidth = 0.1);
    REFUSED(BG_ERROR_ARGUMENT, "one column", .values = &self.points);
    REFUSED(BG_ERROR_ARGUMENT, "bandwidth", .bandwidth = NAN);
    REFUSED(BG_ERROR_ARGUMENT, "as many axes", .box = &(bg_box){.dimensions = 1});
    self.classes.group_count = 4;
    REFUSED(BG_ERROR_DATA, "class \"d\"", .names = (const char *[]){"a", "b", "c", "d"});
    self.classes.group_count = 2;
    REFUSED(BG_ERROR_DATA, "row 2 has the label 2", .box = NULL);
    self.points.count = 1;
    REFUSED(BG_ERROR_DATA, "in every row", .box = NULL);
    ck_assert_ptr_null(models);
}
END_TEST

START_TEST(ranking_that_cannot_be_done_is_refused_with_the_reason) {
    double fields[] = {0.5, 0.5}, place = 0.5, distance = 0;
    bg_models models = {sizeof models,           {1, {2}, {0}, {1}}, 0.1, 1,
                        .rows = (uint64_t[]){9}, .fields = fields};
    bg_points point = {.data = &place, BG_F64, 1, 1};
    bg_objects objects = {sizeof objects, 1, .points = &point};
    uint32_t best = 0;
#define RANK() bg_classify(context_for(IN_C), &models, &objects, &best, &distance, NULL, &error)
    ASSERT_SUCCEEDS(RANK());
    place = NAN;
    ASSERT_FAILS(RANK(), BG_ERROR_DATA, "object 0: it has no row");
    point.dimensions = 2;
    ASSERT_FAILS(RANK(), BG_ERROR_DATA, "2 coordinates");
    objects.values = &point;
    ASSERT_FAILS(RANK(), BG_ERROR_ARGUMENT, "take no values");
    fields[1] = -1;
    ASSERT_FAILS(RANK(), BG_ERROR_DATA, "no density");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_model_is_the_density_of_its_rows_on_a_grid_around_all);
    tcase_add_loop_test(tests, objects_go_to_the_class_that_they_came_from, 0, 3);
    tcase_add_test(tests, an_object_far_away_is_doubted_and_its_ties_go_by_class);
    tcase_add_test(tests, training_that_cannot_be_done_is_refused_with_the_reason);
    tcase_add_test(tests, ranking_that_cannot_be_done_is_refused_with_the_reason);
}
