#include "formats/fixtures.h"

#include "formats/registry.h"

#include <ftw.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { OPEN_DIRECTORIES = 8, MAX_SEED_BYTES = 4096 };

/* Owns all that lasts until the process exits. */
static table keeper;
static const char *directory;

static int remove_entry(const char *path, const struct stat *about, int kind, struct FTW *place) {
    (void)about, (void)kind, (void)place;
    return remove(path);
}

static void clean_up(void) {
    nftw(directory, remove_entry, OPEN_DIRECTORIES, FTW_DEPTH | FTW_PHYS);
    table_free(&keeper);
}

static void *keep(size_t size) {
    void *block = table_allocate(&keeper, size, 1);
    ck_assert_ptr_nonnull(block);
    return memset(block, 0, size);
}

static char *join(const char *parent, const char *name) {
    size_t size = strlen(parent) + strlen(name) + 2;
    char *path = keep(size);
    snprintf(path, size, "%s/%s", parent, name);
    return path;
}

const char *scratch_path(const char *name) {
    if (!directory) {
        const char *parent = getenv("TMPDIR");
        directory = mkdtemp(join(parent ? parent : "/tmp", "bluegrain-test-XXXXXX"));
        ck_assert_ptr_nonnull(directory);
        atexit(clean_up);
    }
    return join(directory, name);
}

/* The fuzzers start from the tests' files, which are named by their contents. */
static void save_seed(const char *name, const unsigned char *bytes, size_t size) {
    const char *folder = getenv("BLUEGRAIN_TEST_SEEDS"), *ending = strrchr(name, '.');
    if (!folder || !ending || size > MAX_SEED_BYTES)
        return;
    unsigned long long hash = 0;
    for (size_t index = 0; index < size; index++)
        hash = hash * 1000003 + bytes[index] + 1;
    FILE *stream = fopen(table_print(&keeper, "%s/%llx%s", folder, hash, ending), "wb");
    ck_assert_ptr_nonnull(stream);
    fwrite(bytes, 1, size, stream);
    fclose(stream);
}

const char *scratch_file(const char *name, const void *bytes, size_t size) {
    save_seed(name, bytes, size);
    const char *path = scratch_path(name);
    /* A new file, so that tables which map the old one stay valid. */
    remove(path);
    FILE *stream = fopen(path, "wb");
    ck_assert_ptr_nonnull(stream);
    ck_assert_uint_eq(fwrite(bytes, 1, size, stream), size);
    ck_assert_int_eq(fclose(stream), 0);
    return path;
}

const char *scratch_text(const char *name, const char *text) {
    return scratch_file(name, text, strlen(text));
}

const char *file_contents(const char *path, size_t *size) {
    FILE *stream = fopen(path, "rb");
    ck_assert_ptr_nonnull(stream);
    ck_assert_int_eq(fseek(stream, 0, SEEK_END), 0);
    size_t length = (size_t)ftell(stream);
    ck_assert_int_eq(fseek(stream, 0, SEEK_SET), 0);
    char *contents = keep(length + 1);
    ck_assert_uint_eq(fread(contents, 1, length, stream), length);
    fclose(stream);
    save_seed(path, (const unsigned char *)contents, length);
    if (size)
        *size = length;
    return contents;
}

static void free_table(void *kept) {
    table_free(kept);
}

static table *keep_table(void) {
    table *kept = keep(sizeof *kept);
    ASSERT_OK(table_adopt(&keeper, kept, free_table, &error));
    return kept;
}

const table *read_lazy(const char *path) {
    table *lazy = keep_table();
    ASSERT_OK(table_read(path, NULL, lazy, &error));
    return lazy;
}

const table *read_plain(const char *path) {
    const table *lazy = read_lazy(path);
    table *plain = keep_table();
    ASSERT_OK(table_take(lazy, (row_set){.count = lazy->rows}, plain, &error));
    return plain;
}

static void append_notice(void *user, const char *message) {
    notice_log *log = user;
    size_t used = strlen(log->text);
    snprintf(log->text + used, sizeof log->text - used, "%s\n", message);
}

notices notices_into(notice_log *log) {
    log->text[0] = '\0';
    return (notices){append_notice, log};
}

void assert_contains(const char *text, const char *part) {
    ck_assert_msg(strstr(text, part), "\"%s\" lacks \"%s\"", text, part);
}

void assert_unreadable(const char *path, const char *part) {
    table result;
    bg_error error = {0};
    ck_assert_msg(table_read(path, NULL, &result, &error) != BG_OK, "%s was read; expected \"%s\"",
                  path, part);
    ck_assert_uint_eq(result.column_count, 0);
    assert_contains(error.message, path);
    assert_contains(error.message, part);
}

void assert_cuts_unreadable(const char *name, const void *bytes, size_t size) {
    for (size_t cut = 0; cut < size; cut++)
        assert_unreadable(scratch_file(name, bytes, cut), "");
}

static const column *find_column(const table *actual, const char *name) {
    const column *found = table_find(actual, name);
    ck_assert_msg(found, "there is no column \"%s\"", name);
    return found;
}

void assert_numbers(const table *actual, const char *name, value_type type, const double *expected,
                    size_t count) {
    const column *found = find_column(actual, name);
    ck_assert_str_eq(value_type_name(found->type), value_type_name(type));
    ck_assert_uint_eq(actual->rows * found->components, count);
    double *values = keep(count * sizeof *values);
    for (uint32_t part = 0; part < found->components; part++)
        ASSERT_OK(
            table_read_doubles(actual, found, part, values + part, found->components, &error));
    for (size_t index = 0; index < count; index++)
        ck_assert_msg(
            values[index] == expected[index] || (isnan(values[index]) && isnan(expected[index])),
            "value %zu of \"%s\" is %.17g, not %.17g", index, name, values[index], expected[index]);
}

void assert_cell(const table *actual, const char *name, uint64_t row, const void *bytes,
                 size_t size) {
    table taken;
    ASSERT_OK(table_take(actual, (row_set){.first = row, .count = 1}, &taken, &error));
    const column *found = find_column(&taken, name);
    ck_assert_ptr_nonnull(found->offsets);
    ck_assert_uint_eq(found->offsets[1] - found->offsets[0], size);
    ck_assert_mem_eq(found->data + found->offsets[0], bytes, size);
    table_free(&taken);
}
