/* bluegrain-mpi writes the bytes that bluegrain does. */
#include "programs/command/shell.h"

/* Open MPI's own allocations outlive it. */
static const char *with_ranks(int ranks, const char *words) {
    static char line[1024];
    snprintf(line, sizeof line,
             "ASAN_OPTIONS=detect_leaks=0 mpirun -q --allow-run-as-root --oversubscribe -n %d "
             "bluegrain-mpi sample %s",
             ranks, words);
    return line;
}

static outcome assert_same_output(int ranks, const char *words, const char *ending) {
    char line[512];
    snprintf(line, sizeof line, "bluegrain sample %s -o one.%s --indices one.npy", words, ending);
    succeeds(line);
    snprintf(line, sizeof line, "%s -o many.%s --indices many.npy --json", words, ending);
    outcome done = succeeds(with_ranks(ranks, line));
    snprintf(line, sizeof line, "cmp one.npy many.npy && cmp one.%s many.%s", ending, ending);
    succeeds(line);
    return done;
}

START_TEST(ranks_share_one_file) {
    succeeds("bluegrain generate clusters -n 200k -o in.ply");
    outcome done = assert_same_output(_i, _i % 2 ? "in.ply -n 1%" : "in.ply -n 1% --verify", "ply");
    ck_assert_double_eq(reported(done.out, "rows"), 200000);
    ck_assert_double_le(reported(done.out, "bytes_exchanged"), _i > 1 ? 24 * 200000 : 0);
}
END_TEST

START_TEST(ranks_share_uneven_files_of_several_formats) {
    succeeds(
        "bluegrain generate clusters -n 30k -o a.pcd && bluegrain generate terrain -n 7 -o b.csv "
        "&& "
        "bluegrain generate uniform -n 9k -o c.csv && bluegrain generate terrain -n 50k -o d.vtu");
    assert_same_output(_i,
                       _i % 2 ? "a.pcd b.csv c.csv d.vtu -n 900 --importance id --weights"
                              : "c.csv a.pcd d.vtu b.csv -n 900 --normalize --seed 5",
                       "csv");
}
END_TEST

START_TEST(ranks_have_the_options_that_read_values) {
    static const char *const OPTIONS[] = {
        "-n 700 --entropy value,z --bins 9 --importance x --weights",
        "-n 700 --keep kept.npy --weights --verify --order input --effort low",
        "-n 700 --values value --error --verify",
        "--max-error 0.02 --values value --entropy value --keep kept.npy --error"};
    succeeds("bluegrain generate clusters -n 20k -o a.ply && bluegrain generate uniform -n 9k -o "
             "b.csv && bluegrain sample a.ply b.csv -n 50 --seed 1 --indices kept.npy");
    char words[128];
    snprintf(words, sizeof words, "a.ply b.csv %s", OPTIONS[_i]);
    assert_same_output(2 + _i % 3, words, "csv");
}
END_TEST

START_TEST(ranks_split_into_the_same_parts) {
    succeeds(
        "bluegrain generate clusters -n 40k -o a.ply && bluegrain generate uniform -n 9k -o b.csv "
        "&& bluegrain sample a.ply b.csv --parts 5 -o one.csv");
    succeeds(with_ranks(3, "a.ply b.csv --parts 5 -o many.csv"));
    succeeds("cmp one.csv many.csv");
}
END_TEST

START_TEST(ranks_plot_the_rows_that_they_read) {
    scratch_text("a.csv", "x,y\n0,0\n10,40\nNA,1\n");
    scratch_text("b.csv", "x,y\n20,10\n5,30\n");
    succeeds("bluegrain sample a.csv b.csv -n 3 --normalize --plot one.png");
    succeeds(with_ranks(3, "a.csv b.csv -n 3 --normalize --plot many.png"));
    succeeds("cmp one.png many.png && bluegrain generate terrain -n 9k -o c.ply && bluegrain "
             "sample c.ply -n 500 --plot one.svg");
    succeeds(with_ranks(4, "c.ply -n 500 --plot many.svg"));
    succeeds("cmp one.svg many.svg");
}
END_TEST

START_TEST(a_column_may_be_missing_from_all_files_of_a_rank) {
    succeeds("bluegrain generate uniform -n 9k --no-attributes -o a.ply && bluegrain generate "
             "uniform -n 2k -o b.ply");
    assert_same_output(3, "a.ply b.ply -n 200 --entropy value --values value --error", "csv");
}
END_TEST

START_TEST(records_and_metadata_pass_through) {
    succeeds("bluegrain generate terrain -n 20k -o a.las && cp a.las b.las && bluegrain generate "
             "terrain -n 9k -o c.h5");
    assert_same_output(3, "a.las -n 300", "las");
    assert_same_output(3, "a.las b.las -n 300", "las");
    assert_same_output(2, "c.h5 -n 300 --coords x,y --sphere", "vtk");
    scratch_text("few.csv", "x,name\n1.50,\"a,b\"\nNA,c\n3,d\n");
    assert_same_output(4, "few.csv --coords x -n 2", "csv");
}
END_TEST

START_TEST(a_failure_on_one_rank_gives_the_plain_message_and_no_output) {
    static const struct {
        const char *words, *cause;
    } CASES[] = {{"good.csv bad.csv", "\"oops\""},
                 {"good.csv missing.csv", "missing.csv"},
                 {"good.csv solid.csv", "good.csv has no column \"z\" (columns"},
                 {"good.csv negative.csv --importance y", "row 3"},
                 {"good.csv good.csv --entropy v", "no column \"v\""}};
    scratch_text("good.csv", "x,y\n1,2\n3,4\n");
    scratch_text("bad.csv", "x,y\n1,2\noops,4\n");
    scratch_text("solid.csv", "x,y,z\n1,2,3\n");
    scratch_text("negative.csv", "x,y\n1,2\n3,-4\n");
    scratch_text("out.csv", "earlier");
    char words[128];
    snprintf(words, sizeof words, "%s -n 1 -o out.csv", CASES[_i].words);
    outcome done = shell(with_ranks(3, words));
    ck_assert_int_eq(done.status, 1);
    assert_contains(done.err, CASES[_i].cause);
    char plain[160];
    snprintf(plain, sizeof plain, "bluegrain sample %s", words);
    ck_assert_str_eq(done.err, shell(plain).err);
    ck_assert_str_eq(succeeds("cat out.csv; ls -A | grep tmp; true").out, "earlier");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, ranks_split_into_the_same_parts);
    tcase_add_loop_test(tests, ranks_share_one_file, 1, 5);
    tcase_add_loop_test(tests, ranks_share_uneven_files_of_several_formats, 1, 5);
    tcase_add_loop_test(tests, ranks_have_the_options_that_read_values, 0, 4);
    tcase_add_test(tests, ranks_plot_the_rows_that_they_read);
    tcase_add_test(tests, a_column_may_be_missing_from_all_files_of_a_rank);
    tcase_add_test(tests, records_and_metadata_pass_through);
    tcase_add_loop_test(tests, a_failure_on_one_rank_gives_the_plain_message_and_no_output, 0, 5);
}
