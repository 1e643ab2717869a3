#include "formats/fixtures.h"
#include "formats/registry.h"

#include <string.h>

static const char *written(const table *from, const char *name, const write_options *options) {
    const char *path = scratch_path(name);
    ASSERT_OK(table_write(path, from, options, &error));
    return path;
}

static const char *converted(const char *text, const char *name, const write_options *options) {
    return file_contents(written(read_plain(scratch_text("in.csv", text)), name, options), NULL);
}

START_TEST(cells_pass_through_as_written) {
    const char *text =
        "x,zip,note\n1.50,00501,\"a,\"\"b\"\"\nc\"\nNA,7,\" d\"\n,,\"\"\n1E3,8,\"#e\"\n";
    ck_assert_str_eq(converted(text, "out.csv", NULL), text);
}
END_TEST

START_TEST(decimal_commas_become_points) {
    ck_assert_str_eq(converted("x;n\n1,50;a,b\n", "out.csv", NULL), "x,n\n1.50,\"a,b\"\n");
    ck_assert_str_eq(converted("x;n\n1,50;a,b\n", "out.tsv", NULL), "x\tn\n1.50\ta,b\n");
}
END_TEST

START_TEST(vectors_are_flattened_and_lists_share_a_cell) {
    const float velocity[] = {0.1F, 1e-30F};
    const int16_t neighbours[] = {-1, 2};
    const uint64_t offsets[] = {0, sizeof neighbours};
    const column columns[] = {{"v", VALUE_F32, 2, .data = (const void *)velocity},
                              {"near", VALUE_I16, 1, .is_list = true,
                               .data = (const void *)neighbours, .offsets = offsets}};
    table from = {.rows = 1};
    for (int index = 0; index < LENGTH(columns); index++)
        ASSERT_OK(table_add_column(&from, &columns[index], &error));
    ck_assert_str_eq(file_contents(written(&from, "out.csv", NULL), NULL),
                     "v_x,v_y,near\n0.1,1e-30,-1 2\n");
    table_free(&from);
}
END_TEST

START_TEST(xyz_and_pts_put_coordinates_first_and_tell_what_is_lost) {
    const char *text = "note,lat,lon,r,g,b,depth\ntwo words,1.0,2.0,3,4,5,NA\n";
    notice_log log = {0};
    write_options options = {notices_into(&log), {"lon", "lat"}, 2};
    ck_assert_str_eq(converted(text, "out.xyz", &options), "2.0 1.0 0 3 4 5 nan\n");
    assert_contains(log.text, "\"note\" is left out");
    assert_contains(log.text, "lon, lat, z, r, g, b, depth");
    ck_assert_str_eq(converted(text, "out.pts", &options), "1\n2.0 1.0 0 0 3 4 5\n");
    assert_contains(log.text, "\"depth\" is left out");
}
END_TEST

START_TEST(gzip_is_read_in_all_its_members_and_never_in_part) {
    size_t size;
    const table *from = read_plain(scratch_text("in.csv", "1.5,2,3\n"));
    const char *bytes = file_contents(written(from, "out.xyz.gz", NULL), &size);
    char twice[256];
    ck_assert(bytes[0] == 0x1F && 2 * size <= sizeof twice);
    memcpy(mempcpy(twice, bytes, size), bytes, size);
    ASSERT_NUMBERS(read_plain(scratch_file("two.xyz.gz", twice, 2 * size)), "x", VALUE_F64, 1.5,
                   1.5);
    for (size_t cut = 2; cut < size; cut++)
        assert_unreadable(scratch_file("cut.xyz.gz", bytes, cut), "cut short");
}
END_TEST

START_TEST(formulas_get_a_warning_or_an_apostrophe) {
    const char *text = "x,@n\n-1,=1+2\n+2,-3.5\n3,\"-a,b\"\n4,a=b\n";
    notice_log log = {0}, quiet = {0};
    ck_assert_str_eq(converted(text, "out.csv", &(write_options){.notices = notices_into(&log)}),
                     text);
    assert_contains(log.text,
                    "3 cells as formulas, first in column \"@n\"; pass --escape-formulas");
    write_options escaping = {.notices = notices_into(&quiet), .escapes_formulas = true};
    ck_assert_str_eq(converted(text, "out.csv", &escaping),
                     "x,'@n\n-1,'=1+2\n+2,-3.5\n3,\"'-a,b\"\n4,a=b\n");
    ck_assert_str_eq(quiet.text, "");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, formulas_get_a_warning_or_an_apostrophe);
    tcase_add_test(tests, cells_pass_through_as_written);
    tcase_add_test(tests, decimal_commas_become_points);
    tcase_add_test(tests, vectors_are_flattened_and_lists_share_a_cell);
    tcase_add_test(tests, xyz_and_pts_put_coordinates_first_and_tell_what_is_lost);
    tcase_add_test(tests, gzip_is_read_in_all_its_members_and_never_in_part);
}
