#include "support/contexts.h"

#include <math.h>

enum { TRACKS = 300, STEPS = 20 };

/* Row track * STEPS + step has no time outside the track's life. */
static bg_tracks make_tracks(void) {
    uint64_t *ids = keep(TRACKS * STEPS, sizeof *ids), state = 5;
    double *times = keep(TRACKS * STEPS, sizeof *times);
    for (int track = 0; track < TRACKS; track++) {
        double first = STEPS * next_uniform(&state) - 1,
               last = first + 1 + 8 * next_uniform(&state);
        for (int step = 0; step < STEPS; step++) {
            ids[track * STEPS + step] = UINT64_MAX - 7919 * (uint64_t)track;
            times[track * STEPS + step] = step >= first && step <= last ? 0.1 * step : NAN;
        }
    }
    return (bg_tracks){make_cloud(CLOUD_UNIFORM, TRACKS * STEPS, 2, 1), ids, times};
}

START_TEST(the_count_holds_and_only_swaps_drop_a_track) {
    bg_tracks tracks = make_tracks();
    bg_tracks_options options = {
        .size = sizeof options, .count = 40, .swaps = _i % 2 ? 3 : 0, .step = _i / 2 ? 0.1 : 0};
    int64_t *segments = tracks_with(IN_C, &tracks, &options);
    uint64_t all_dropped = 0;
    for (int step = 0; step < STEPS; step++) {
        uint64_t alive = 0, shown = 0, dropped = 0;
        for (int row = step; row < TRACKS * STEPS; row += STEPS) {
            bool exists = !isnan(tracks.times[row]), was_shown = step && segments[row - 1] >= 0;
            alive += exists;
            shown += segments[row] >= 0;
            dropped += exists && was_shown && segments[row] != segments[row - 1];
            ck_assert(exists || segments[row] == -1);
        }
        ck_assert_uint_eq(shown, alive < 40 ? alive : 40);
        ck_assert_uint_le(dropped, options.swaps);
        all_dropped += dropped;
    }
    ck_assert_uint_ge(all_dropped, options.swaps);
}
END_TEST

START_TEST(the_order_of_the_rows_does_not_matter) {
    enum { ROWS = TRACKS * STEPS };
    bg_tracks tracks = make_tracks(), mixed = make_tracks();
    for (uint64_t row = 0; row < ROWS; row++) {
        uint64_t from = row * 1009 % ROWS;
        memcpy(point_of(&mixed.points, row), point_of(&tracks.points, from), 2 * sizeof(double));
        ((uint64_t *)mixed.ids)[row] = tracks.ids[from];
        ((double *)mixed.times)[row] = tracks.times[from];
    }
    bg_tracks_options options = {.size = sizeof options, .count = 25, .swaps = 2, .step = 0.3};
    int64_t *expected = tracks_with(IN_C, &tracks, &options),
            *actual = tracks_with(IN_C, &mixed, &options);
    for (uint64_t row = 0; row < ROWS; row++)
        ck_assert_int_eq(actual[row], expected[row * 1009 % ROWS]);
    ck_assert_uint_eq(bg_context_report(context_for(IN_C))->time_steps, 7);
}
END_TEST

START_TEST(a_track_holds_its_place_through_a_gap) {
    const uint64_t ids[] = {1, 1, 2, 2, 2};
    const double times[] = {0, 2, 1, 2, 3};
    bg_tracks tracks = {make_cloud(CLOUD_UNIFORM, 5, 2, 1), ids, times};
    bg_tracks_options options = {.size = sizeof options, .count = 1};
    const int64_t expected[] = {0, 0, -1, -1, 1};
    ck_assert_mem_eq(tracks_with(IN_C, &tracks, &options), expected, sizeof expected);
    ck_assert_uint_eq(bg_context_report(context_for(IN_C))->gaps, 1);
}
END_TEST

/* The second step's positions have nothing to do with the first's. */
START_TEST(swaps_spread_the_tracks_again) {
    enum { COUNT = 20000, SHOWN = 500 };
    uint64_t *ids = keep(2 * COUNT, sizeof *ids), rows[SHOWN], shown = 0;
    double *times = keep(2 * COUNT, sizeof *times);
    for (int row = 0; row < 2 * COUNT; row++) {
        ids[row] = row % COUNT;
        times[row] = row < COUNT;
    }
    bg_tracks tracks = {make_cloud(CLOUD_UNIFORM, 2 * COUNT, 3, 1), ids, times};
    bg_tracks_options options = {.size = sizeof options, .count = SHOWN, .swaps = SHOWN};
    int64_t *segments = tracks_with(IN_C, &tracks, &options);
    for (int row = 0; row < COUNT && shown < SHOWN; row++)
        if (segments[row] >= 0)
            rows[shown++] = row;
    tracks.points.count = COUNT;
    ck_assert_uint_eq(shown, SHOWN);
    ck_assert_double_lt(density_error(&tracks.points, rows, SHOWN), 0.5);
}
END_TEST

START_TEST(regular_times_stay_apart_in_bins_of_their_own_step) {
    uint64_t ids[100] = {0};
    double times[100];
    for (int step = 0; step < 100; step++)
        times[step] = _i ? (float)(0.1 * step) : 1.7e9 + 0.1 * step;
    bg_tracks tracks = {make_cloud(CLOUD_UNIFORM, 100, 2, 1), ids, times};
    tracks_with(IN_C, &tracks,
                &(bg_tracks_options){.size = sizeof(bg_tracks_options), .count = 1, .step = 0.1});
    ck_assert_uint_eq(bg_context_report(context_for(IN_C))->time_steps, 100);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, regular_times_stay_apart_in_bins_of_their_own_step, 0, 2);
    tcase_add_loop_test(tests, the_count_holds_and_only_swaps_drop_a_track, 0, 4);
    tcase_add_test(tests, the_order_of_the_rows_does_not_matter);
    tcase_add_test(tests, a_track_holds_its_place_through_a_gap);
    tcase_add_test(tests, swaps_spread_the_tracks_again);
}
