#include "programs/command/shell.h"

#include "formats/npy/npy.h"
#include "support/clouds.h"

#include <stdlib.h>
#include <sys/wait.h>

outcome shell(const char *line) {
    char script[8192];
    snprintf(script, sizeof script, "PATH='%s':$PATH; cd '%s' && { %s\n} >.out 2>.err </dev/null",
             COMMAND_FOLDER, scratch_path(""), line);
    int status = system(script);
    ck_assert(WIFEXITED(status));
    return (outcome){WEXITSTATUS(status), text_of(".out"), text_of(".err")};
}

outcome succeeds(const char *line) {
    outcome done = shell(line);
    ck_assert_msg(done.status == 0, "%s: exit %d: %.2000s", line, done.status, done.err);
    return done;
}

void fails(const char *line, int status, const char *cause) {
    outcome done = shell(line);
    ck_assert_msg(done.status == status, "%s: exit %d: %.2000s", line, done.status, done.err);
    assert_contains(done.err, cause);
    ck_assert_str_eq(done.out, "");
}

const char *text_of(const char *name) {
    return file_contents(scratch_path(name), NULL);
}

const table *table_of(const char *name) {
    return read_plain(scratch_path(name));
}

uint64_t *rows_of(const char *name, uint64_t expected_count) {
    uint64_t *read = NULL, count = 0, *rows = keep(expected_count, sizeof *rows);
    ASSERT_OK(npy_read_row_numbers(scratch_path(name), &read, &count, &error));
    ck_assert_uint_eq(count, expected_count);
    memcpy(rows, read, count * sizeof *rows);
    free(read);
    return rows;
}

double *column_of(const table *from, const char *name) {
    const column *found = table_find(from, name);
    ck_assert_msg(found, "no column %s", name);
    double *values = keep(from->rows, sizeof *values);
    ASSERT_OK(table_read_doubles(from, found, 0, values, 1, &error));
    return values;
}

double reported(const char *report, const char *key) {
    char quoted[128];
    snprintf(quoted, sizeof quoted, "\"%s\": ", key);
    assert_contains(report, quoted);
    return strtod(strstr(report, quoted) + strlen(quoted), NULL);
}

void save_array(const char *name, array values) {
    output file = {0};
    ASSERT_OK(output_open(scratch_path(name), &file, &error));
    npy_write_array(file.stream, &values);
    ASSERT_OK(output_commit(&file, &error));
}

array array_of(const char *name) {
    static table owner;
    array values;
    ASSERT_OK(npy_read_array(scratch_path(name), &owner, &values, &error));
    return values;
}

image picture_of(const char *name) {
    static table owner;
    image picture;
    ASSERT_OK(image_read(scratch_path(name), &owner, &picture, &error));
    return picture;
}
