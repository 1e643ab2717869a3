#include "programs/command/shell.h"

#include "programs/command/shared/session/session.h"
#include "support/clouds.h"

static const char *const FORMATS[] = {"npy", "ply", "csv"};

START_TEST(output_rows_are_the_input_rows_at_the_indices) {
    char line[256], input[16], written[16];
    snprintf(input, sizeof input, "in.%s", FORMATS[_i / 3]);
    snprintf(written, sizeof written, "out.%s", FORMATS[_i % 3]);
    snprintf(line, sizeof line,
             "bluegrain generate clusters -n 5k -o %s && "
             "bluegrain sample %s -n 2%% --weights -o %s --indices rows.npy",
             input, input, written);
    outcome done = succeeds(line);
    assert_contains(done.err, "chose 100 of 5000 rows");
    ck_assert_str_eq(done.out, "");
    const table *all = table_of(input), *chosen = table_of(written);
    uint64_t *rows = rows_of("rows.npy", 100);
    ck_assert_uint_eq(chosen->column_count, all->column_count + 1);
    for (size_t index = 0; index < all->column_count; index++) {
        const double *before = column_of(all, all->columns[index].name);
        const double *after = column_of(chosen, all->columns[index].name);
        for (int sample = 0; sample < 100; sample++)
            ck_assert_float_eq((float)after[sample], (float)before[rows[sample]]);
    }
    ck_assert_double_eq(column_of(chosen, "weight")[99], 50);
}
END_TEST

START_TEST(indices_count_the_rows_that_were_skipped) {
    scratch_text("in.csv", "name,X,Y,weight\na,nan,1,1\nb,1,1,2.50\nc,2,,3\nd,3,0,4\ne,inf,0,5\n");
    outcome done = succeeds("bluegrain sample in.csv -n 100% --indices i.npy -o o.csv --weights");
    assert_contains(done.err, "skipped 3 of 5 rows");
    uint64_t *rows = rows_of("i.npy", 2);
    ck_assert(rows[0] * rows[1] == 3 && rows[0] + rows[1] == 4);
    assert_contains(text_of("o.csv"), "name,X,Y,weight,weight_2\n");
    assert_contains(text_of("o.csv"), "b,1,1,2.50,1");
    fails("bluegrain sample in.csv -n 3 -o o.csv", 1, "3 samples from 2 usable rows");
    assert_contains(text_of("o.csv"), "b,1,1,2.50,1");
}
END_TEST

START_TEST(the_report_has_the_device_the_counts_and_the_stages) {
    succeeds("bluegrain generate terrain -n 3000 -o in.ply");
    outcome done = succeeds("bluegrain sample in.ply -n0.1k --indices=a.npy --json -q --verify");
    ck_assert_str_eq(done.err, "");
    assert_contains(done.out, "\"device\": \"opencl:");
    assert_contains(done.out, "\"verified\": true");
    ck_assert_double_eq(reported(done.out, "rows"), 3000);
    ck_assert_double_eq(reported(done.out, "samples"), 100);
    ck_assert_double_gt(reported(done.out, "partition"), 0);
    done = succeeds("bluegrain sample in.ply -n 100 --indices b.npy --json --device cpu");
    assert_contains(done.out, "\"device\": \"cpu\"");
    succeeds("cmp a.npy b.npy && bluegrain sample in.ply -n 100 --indices c.npy --seed 1 && "
             "! cmp a.npy c.npy");
}
END_TEST

START_TEST(importance_kept_rows_and_errors_work_with_both_methods) {
    char line[512];
    snprintf(
        line, sizeof line,
        "bluegrain generate uniform -n 8000 -o in.ply && bluegrain sample in.ply -n 9 --indices "
        "k.npy && "
        "bluegrain sample in.ply --method %s --keep k.npy --entropy value --bins 8 --importance z "
        "--values value,y --max-error 0.04 --error --weights -o o.csv --indices i.npy --json",
        _i ? "classic --initial 20" : "stratified");
    outcome done = succeeds(line);
    const table *chosen = table_of("o.csv");
    assert_same_rows(rows_of("i.npy", chosen->rows), rows_of("k.npy", 9), 9);
    const double *errors = column_of(chosen, "error"), *weights = column_of(chosen, "weight"),
                 *heights = column_of(chosen, "z");
    double mean_error = 0, mean_height = 0, weight = 0, count = (double)chosen->rows;
    for (uint64_t row = 0; row < chosen->rows; row++) {
        mean_error += errors[row] / count;
        mean_height += heights[row] / count;
        weight += weights[row];
    }
    ck_assert_double_eq_tol(reported(done.out, "mean_error"), mean_error, 1e-9);
    ck_assert_double_le(mean_error, 0.04);
    ck_assert_double_eq_tol(mean_height, 2.0 / 3, _i ? 0.08 : 0.03); /* 1/2 without importance */
    ck_assert_double_eq_tol(weight, 8000, 1e-6);
}
END_TEST

START_TEST(verification_names_the_first_difference) {
    const uint64_t ours[] = {4, 5, 6, 7}, theirs[] = {4, 5, 9, 8};
    result in_c = {0}, on_device = {0};
    result_add(&in_c, "indices", VALUE_U64, ours, 4);
    result_add(&on_device, "indices", VALUE_U64, theirs, 4);
    bg_error found;
    ck_assert_int_eq(result_compare(&on_device, &in_c, "opencl:2", &found), BG_ERROR_DEVICE);
    assert_contains(found.message, "indices[2] is 9 on opencl:2 and 6 on the C back end");
}
END_TEST

START_TEST(coordinates_go_by_name_or_by_option) {
    static const char *const CASES[][3] = {
        {"id,Z,y,x", "", "\"x\",\n    \"y\",\n    \"Z\"\n"},
        {"id,LAT,Longitude,depth", "", "\"Longitude\",\n    \"LAT\"\n"},
        {"northing,easting,elevation,t", "",
         "\"easting\",\n    \"northing\",\n    \"elevation\"\n"},
        {"x,y,z,x3", "", "\"z\",\n    \"x3\"\n"},
        {"id,a,b,c", "--coords C,a", "\"c\",\n    \"a\"\n"},
    };
    char line[256];
    snprintf(line, sizeof line,
             "printf '%s\\n1,2,3,4\\n' | bluegrain sample - -n 1 --indices i.npy --json %s",
             CASES[_i][0], CASES[_i][1]);
    assert_contains(succeeds(line).out, CASES[_i][2]);
}
END_TEST

static const struct {
    const char *words;
    int status;
    const char *cause;
} MISTAKES[] = {
    {"", 2, "Usage"},
    {"resample", 2, "\"resample\" is no command"},
    {"sample -n 1 -o o.csv", 2, "usage: bluegrain sample"},
    {"sample in.csv -o o.csv", 2, "how many"},
    {"sample in.csv -n 1", 2, "where the result goes"},
    {"sample in.csv -o o.csv -n", 2, "needs a value"},
    {"sample in.csv -o o.csv -n 0", 2, "not \"0\""},
    {"sample in.csv -o o.csv -n 1.5", 2, "not \"1.5\""},
    {"sample in.csv -o o.csv -n 101%", 2, "not \"101%\""},
    {"sample in.csv -o o.csv -n 1 -n 2", 2, "twice"},
    {"sample in.csv -o o.csv -n 1 --seed -1", 2, "--seed"},
    {"sample in.csv -o o.csv -n 1 --fast", 2, "no option --fast"},
    {"sample in.csv -o o.csv -n 1 --device gpu", 2, "is no device"},
    {"sample in.csv -o o.doc -n 1", 2, ".ply"},
    {"sample in.csv --indices o.csv -n 1", 2, ".npy"},
    {"sample in.csv -o o.csv -n 1 --coords a,a", 2, "twice"},
    {"sample in.csv -o o.csv -n 1", 1, "pass --coords (columns: id, a, b)"},
    {"sample in.csv -o o.csv -n 1 --coords a,q", 1, "no column \"q\""},
    {"sample in.csv -o o.csv -n 1 --coords a,b", 1, "line 3: column \"b\" holds \"12 m\""},
    {"sample in.csv -o o.csv -n 1G --coords a", 1, "1000000000 samples from 2"},
    {"sample in.csv -o o.csv -n 1 --coords a --device opencl:99", 1, "opencl:99"},
    {"sample in.csv -o o.csv --indices none/i.npy -n 1 --coords a", 1, "none/i.npy"},
    {"sample in.csv -o o.csv -n 1 --initial 1", 2, "--method classic"},
    {"sample in.csv -o o.csv -n 1 --error", 2, "--error needs --values"},
    {"sample in.csv -o o.csv -n 1 --max-error 1 --values a", 2, "both say how many"},
    {"sample absent.csv -o o.csv -n 1", 1, "absent.csv"},
    {"generate cubes -n 1 -o o.csv", 2, "uniform, clusters"},
    {"generate uniform -n 1% -o o.csv", 2, "percentage"},
};

START_TEST(a_mistake_gets_its_cause_and_leaves_the_output_alone) {
    scratch_text("in.csv", "id,a,b\n1,2,3\n4,5,12 m\n");
    scratch_text("o.csv", "earlier");
    char line[256];
    snprintf(line, sizeof line, "bluegrain %s", MISTAKES[_i].words);
    fails(line, MISTAKES[_i].status, MISTAKES[_i].cause);
    ck_assert_str_eq(text_of("o.csv"), "earlier");
    ck_assert_str_eq(succeeds("LC_ALL=C ls -A").out, ".err\n.out\nin.csv\no.csv\n");
}
END_TEST

START_TEST(without_a_platform_only_opencl_fails) {
    succeeds("bluegrain generate uniform -n 100 -o in.npy");
    assert_contains(succeeds("bluegrain devices").out, "opencl:0");
    assert_contains(succeeds("OCL_ICD_VENDORS=/none bluegrain devices").out, "No OpenCL device");
    succeeds("OCL_ICD_VENDORS=/none bluegrain sample in.npy -n 5 -o o.npy");
    fails("OCL_ICD_VENDORS=/none bluegrain sample in.npy -n 5 -o o.npy --device opencl", 1,
          "no OpenCL device");
}
END_TEST

START_TEST(help_and_version_go_to_standard_output) {
    assert_contains(succeeds("bluegrain --help").out, "devices");
    assert_contains(succeeds("bluegrain sample --help").out, "Examples:\n  bluegrain sample");
    assert_contains(succeeds("bluegrain sample --version").out, bg_version());
}
END_TEST

START_TEST(parts_keep_every_row_in_its_place) {
    succeeds("bluegrain generate clusters -n 1001 -o in.csv && sed -i '3s/^[^,]*/nan/' in.csv");
    outcome done = succeeds("bluegrain sample in.csv --parts 3 --effort high -o out.csv --json");
    assert_contains(done.err, "written with part -1");
    assert_contains(done.out, "\"effort\": \"high\"");
    succeeds("sed 's/,[^,]*$//' out.csv | cmp - in.csv");
    const double *parts = column_of(table_of("out.csv"), "part");
    int sizes[4] = {0};
    for (int row = 0; row < 1001; row++)
        sizes[(int)parts[row] + 1]++;
    ck_assert(parts[1] == -1 && sizes[0] == 1);
    for (int part = 1; part <= 3; part++)
        ck_assert(sizes[part] == 333 || sizes[part] == 334);
    fails("bluegrain sample in.csv --parts 3 -n 5 -o out.csv", 2,
          "--parts does not go with --count");
    fails("bluegrain sample in.csv --parts 33 -o out.csv", 2, "32");
    fails("bluegrain sample in.csv --parts 3", 2, "--output");
    fails("bluegrain sample in.csv -n 3 --method classic --effort low -o out.csv", 2,
          "default method");
}
END_TEST

START_TEST(the_order_of_the_input_sorts_the_same_rows) {
    succeeds(
        "bluegrain generate terrain -n 5k -o in.csv && bluegrain sample in.csv -n 90 -o a.csv && "
        "bluegrain sample in.csv -n 90 --order input -o b.csv --plot b.png");
    succeeds("grep -Fxf a.csv in.csv | cmp - b.csv && ! cmp -s a.csv b.csv");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, parts_keep_every_row_in_its_place);
    tcase_add_test(tests, the_order_of_the_input_sorts_the_same_rows);
    tcase_add_loop_test(tests, output_rows_are_the_input_rows_at_the_indices, 0, 9);
    tcase_add_test(tests, indices_count_the_rows_that_were_skipped);
    tcase_add_test(tests, the_report_has_the_device_the_counts_and_the_stages);
    tcase_add_loop_test(tests, importance_kept_rows_and_errors_work_with_both_methods, 0, 2);
    tcase_add_test(tests, verification_names_the_first_difference);
    tcase_add_loop_test(tests, coordinates_go_by_name_or_by_option, 0, 5);
    tcase_add_loop_test(tests, a_mistake_gets_its_cause_and_leaves_the_output_alone, 0,
                        LENGTH(MISTAKES));
    tcase_add_test(tests, without_a_platform_only_opencl_fails);
    tcase_add_test(tests, help_and_version_go_to_standard_output);
}
