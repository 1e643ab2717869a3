/* What the fuzzers have found, and files of each format that are cut at every byte. These mean most
 * under the sanitizers. */
#include "formats/fixtures.h"
#include "fuzz/parsers.h"

#include <glob.h>

static bg_status exercise(const char *name, const char *bytes, size_t size) {
    bg_error error = {0};
    bg_status status = exercise_parser(name, (const uint8_t *)bytes, size, &error);
    ck_assert_msg(status == BG_OK || (status == BG_ERROR_DATA && strstr(error.message, name)),
                  "%s, %zu bytes: status %d, \"%s\"", name, size, status, error.message);
    return status;
}

START_TEST(findings_are_read_or_refused) {
    glob_t found;
    ck_assert_int_eq(glob(FINDINGS "/*", 0, NULL, &found), 0);
    for (size_t index = 0; index < found.gl_pathc; index++) {
        size_t size = 0;
        const char *bytes = file_contents(found.gl_pathv[index], &size);
        exercise(found.gl_pathv[index], bytes, size);
    }
    globfree(&found);
}
END_TEST

/* Those without text are written by the product. A format that gives its size must notice a cut. */
static const struct {
    const char *name;
    bool gives_size;
    const char *text;
} FILES[] = {
    {"a.las", true, NULL},
    {"a.pcd", true, NULL},
    {"a.npy", true, NULL},
    {"a.ply", true, NULL},
    {"a.csv.gz", true, NULL},
    {"a.vtu", false, NULL},
    {"a.vtk", false, NULL},
    {"a.csv", false, NULL},
    {"a.obj", false, "v 0 0 0\nv 1 0 0\nv 0 1 0 \\\n\nvn 0 0 1\nf 1//1 -2//1 3//1\n"},
    {"a.off", false, "COFF\n3 1 0\n0 0 0 1 2 3 4\n1 0 0 1 2 3 4\n0 1 0 1 2 3 4\n3 0 1 2\n"},
    {"a.stl", false,
     "solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\n"
     "vertex 0 1 0\nendloop\nendfacet\nendsolid a\n"},
    {"a.json", true,
     "{\"format\":\"bluegrain models\",\"version\":1,\"bandwidth\":0.1,\"axes\":[{\"column\":"
     "\"t\",\"nodes\":2,\"low\":0,\"high\":1}],\"classes\":[{\"name\":\"a\",\"file\":\"a.npy\"}]}"},
    {"a.words", false, "2024-02-01T13:05:07.25+01:00"},
};

static void write_points(const char *path) {
    static const char *const NAMES[] = {"x", "y", "z", "mass"};
    table made = {.rows = 5};
    for (int index = 0; index < LENGTH(NAMES); index++) {
        float *values = table_add_values(&made, NAMES[index], VALUE_F32, NULL);
        for (int row = 0; row < 5; row++)
            values[row] = (float)(row * index) / 4;
    }
    ASSERT_OK(table_write(
        path, &made, &(write_options){.coordinates = {"x", "y", "z"}, .dimensions = 3}, &error));
    table_free(&made);
}

START_TEST(a_file_can_be_cut_anywhere) {
    const char *name = FILES[_i].name;
    if (FILES[_i].text)
        scratch_text(name, FILES[_i].text);
    else
        write_points(scratch_path(name));
    size_t size = 0;
    const char *bytes = file_contents(scratch_path(name), &size);
    ck_assert_int_eq(exercise(name, bytes, size), BG_OK);
    while (size-- > 2) {
        bg_status status = exercise(name, bytes, size);
        ck_assert_msg(status != BG_OK || !FILES[_i].gives_size, "%zu bytes of %s were read", size,
                      name);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, findings_are_read_or_refused);
    tcase_add_loop_test(tests, a_file_can_be_cut_anywhere, 0, LENGTH(FILES));
}
