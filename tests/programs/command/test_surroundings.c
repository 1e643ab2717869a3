/* Full disks, closed pipes, signals, and machines with poor or no OpenCL. */
#include "programs/command/shell.h"

static void prepare(void) {
    succeeds("bluegrain generate uniform -n 50k -o in.ply");
    scratch_text("out.csv", "earlier");
}

static void assert_nothing_is_lost_or_left(void) {
    ck_assert_str_eq(text_of("out.csv"), "earlier");
    ck_assert_str_eq(shell("ls -A | grep tmp").out, "");
}

START_TEST(a_full_disk_keeps_the_earlier_output) {
    prepare();
    fails("ulimit -f 8; bluegrain sample in.ply -n 5k -o out.csv", 1, "cannot write out.csv");
    assert_nothing_is_lost_or_left();
    fails("ln -s /dev/full full.npy; bluegrain sample in.ply -n 5k -o out.csv --indices full.npy",
          1, "No space left");
    assert_nothing_is_lost_or_left();
}
END_TEST

START_TEST(a_closed_pipe_keeps_the_earlier_output) {
    prepare();
    outcome done = shell("mkfifo pipe.npy; head -c 1 pipe.npy >/dev/null & "
                         "bluegrain sample in.ply -n 40k -o out.csv --indices pipe.npy");
    ck_assert_int_ne(done.status, 0);
    assert_nothing_is_lost_or_left();
}
END_TEST

/* With no reader of the pipe, the command waits there, its first output written but not yet named.
 */
START_TEST(a_signal_keeps_the_earlier_output) {
    static const struct {
        const char *name;
        int status;
    } SIGNALS[] = {{"INT", 130}, {"TERM", 143}, {"KILL", 137}};
    char line[512];
    prepare();
    snprintf(line, sizeof line,
             "mkfifo pipe.npy; env --default-signal bluegrain sample in.ply -n 50 -o out.csv "
             "--indices pipe.npy & "
             "until find . -name '*.tmp' -size +0 | grep -q . || ! kill -0 $!; do sleep 0.02; "
             "done; kill -s %s $!; wait $!",
             SIGNALS[_i].name);
    ck_assert_int_eq(shell(line).status, SIGNALS[_i].status);
    if (strcmp(SIGNALS[_i].name, "KILL") == 0)
        succeeds("rm .bluegrain-*.tmp");
    assert_nothing_is_lost_or_left();
}
END_TEST

/* The job is large enough for "auto" to look for a device. */
START_TEST(without_a_device_the_c_back_end_does_the_work) {
    static const char *const SETTINGS[] = {"OCL_ICD_VENDORS=/none",
                                           "POCL_DEVICES=none OCL_ICD_VENDORS=pocl.icd"};
    char line[256];
    succeeds("bluegrain generate uniform -n 120k -o in.ply");
    snprintf(line, sizeof line, "%s bluegrain sample in.ply -n 110k --indices rows.npy --json",
             SETTINGS[_i]);
    assert_contains(succeeds(line).out, "\"device\": \"cpu\"");
    snprintf(line, sizeof line, "%s bluegrain selftest >/dev/null", SETTINGS[_i]);
    fails(line, 1, "no usable OpenCL device");
}
END_TEST

START_TEST(processes_share_a_cold_kernel_cache) {
    prepare();
    succeeds("for n in 1 2 3; do POCL_CACHE_DIR=$PWD/cache bluegrain poisson in.ply --radius 0.1 "
             "--device opencl "
             "--indices $n.npy & done; wait; bluegrain poisson in.ply --radius 0.1 --device cpu "
             "--indices c.npy; "
             "test -d cache && cmp 1.npy c.npy && cmp 2.npy c.npy && cmp 3.npy c.npy");
}
END_TEST

START_TEST(a_small_device_gets_pieces_or_a_notice) {
    prepare();
    outcome done =
        succeeds("bluegrain sample in.ply -n 500 --memory 200K --verify --indices rows.npy --json");
    ck_assert(reported(done.out, "pieces") > 1 &&
              reported(done.out, "device_memory") <= 200 * 1024);
    done = succeeds(
        "bluegrain farthest in.ply -n 500 --memory 0.2MiB --device opencl --indices rows.npy");
    assert_contains(done.err, "the C back end ran the job");
    fails("bluegrain farthest in.ply -n 500 --memory 200K --verify --indices rows.npy", 1,
          "nothing was verified");
    fails("bluegrain sample in.ply -n 500 --memory lots --indices rows.npy", 2, "500M");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_full_disk_keeps_the_earlier_output);
    tcase_add_test(tests, a_closed_pipe_keeps_the_earlier_output);
    tcase_add_loop_test(tests, a_signal_keeps_the_earlier_output, 0, 3);
    tcase_add_loop_test(tests, without_a_device_the_c_back_end_does_the_work, 0, 2);
    tcase_add_test(tests, processes_share_a_cold_kernel_cache);
    tcase_add_test(tests, a_small_device_gets_pieces_or_a_notice);
}
