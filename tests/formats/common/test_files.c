/* Opening inputs, replacing outputs, and choosing formats. */
#include "formats/fixtures.h"

#include "formats/common/source.h"

#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static output start(const char *path, const char *text) {
    output file;
    ASSERT_OK(output_open(path, &file, &error));
    fputs(text, file.stream);
    return file;
}

static void replace(const char *path, const char *text) {
    output file = start(path, text);
    ASSERT_OK(output_commit(&file, &error));
}

static struct stat describe(const char *path) {
    struct stat about;
    ck_assert_int_eq(lstat(path, &about), 0);
    return about;
}

START_TEST(inputs_that_cannot_be_read_say_why) {
    assert_unreadable(scratch_path("missing.ply"), "No such file");
    assert_unreadable(scratch_text("empty.NPY", ""), "is empty");
    assert_unreadable(scratch_file("points.unknown", BYTES("1\0\0\2")), ".npy, .ply");
    ck_assert_int_eq(mkdir(scratch_path("folder.ply"), 0700), 0);
    assert_unreadable(scratch_path("folder.ply"), "is a directory");
}
END_TEST

START_TEST(standard_input_is_read_to_its_end) {
    static char text[200001];
    memset(text, 'a', sizeof text - 1);
    ck_assert_ptr_nonnull(freopen(scratch_text("input", text), "rb", stdin));
    table owner = {0};
    source input;
    ASSERT_OK(source_open("-", &owner, &input, &error));
    ck_assert_uint_eq(input.size, sizeof text - 1);
    ck_assert_int_eq(memcmp(input.bytes, text, input.size), 0);
    table_free(&owner);
}
END_TEST

START_TEST(a_file_changes_only_on_commit_and_keeps_its_mode) {
    const char *path = scratch_text("out", "old");
    ck_assert_int_eq(chmod(path, 0662), 0);
    output file = start(path, "new");
    ASSERT_OK(output_finish(&file, &error));
    ck_assert_str_eq(file_contents(path, NULL), "old");
    ASSERT_OK(output_commit(&file, &error));
    output_abandon(&file);
    ck_assert_str_eq(file_contents(path, NULL), "new");
    ck_assert_uint_eq(describe(path).st_mode & 0777, 0662);
}
END_TEST

START_TEST(abandoned_and_interrupted_outputs_leave_nothing) {
    const char *folder = scratch_path("folder");
    ck_assert_int_eq(mkdir(folder, 0700), 0);
    output abandoned = start(scratch_path("folder/a"), "a");
    output_abandon(&abandoned);
    output first = start(scratch_path("folder/b"), "b"),
           second = start(scratch_path("folder/c"), "c");
    output_remove_temporaries();
    ck_assert_int_eq(rmdir(folder), 0);
    output_abandon(&first);
    output_abandon(&second);
}
END_TEST

START_TEST(links_are_followed_even_to_a_new_file) {
    const char *link_path = scratch_path("link");
    ck_assert_int_eq(symlink("target", link_path), 0);
    replace(link_path, "first");
    replace(link_path, "second");
    ck_assert(S_ISLNK(describe(link_path).st_mode));
    ck_assert_str_eq(file_contents(scratch_path("target"), NULL), "second");
}
END_TEST

START_TEST(a_fifo_is_written_directly) {
    const char *path = scratch_path("fifo");
    ck_assert_int_eq(mkfifo(path, 0600), 0);
    int reader = open(path, O_RDONLY | O_NONBLOCK);
    replace(path, "abc");
    char received[4] = "";
    ck_assert_int_eq(read(reader, received, 3), 3);
    ck_assert_str_eq(received, "abc");
    close(reader);
}
END_TEST

START_TEST(a_failed_write_is_reported_and_spares_the_old_file) {
    const char *path = scratch_text("full", "old");
    output file = start(path, "more than the limit");
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, usual.rlim_max});
    bg_error error;
    bg_status status = output_commit(&file, &error);
    setrlimit(RLIMIT_FSIZE, &usual);
    ck_assert_int_eq(status, BG_ERROR_DATA);
    assert_contains(error.message, "full: File too large");
    ck_assert_str_eq(file_contents(path, NULL), "old");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, inputs_that_cannot_be_read_say_why);
    tcase_add_test(tests, standard_input_is_read_to_its_end);
    tcase_add_test(tests, a_file_changes_only_on_commit_and_keeps_its_mode);
    tcase_add_test(tests, abandoned_and_interrupted_outputs_leave_nothing);
    tcase_add_test(tests, links_are_followed_even_to_a_new_file);
    tcase_add_test(tests, a_fifo_is_written_directly);
    tcase_add_test(tests, a_failed_write_is_reported_and_spares_the_old_file);
}
