/* Scratch files and assertions for the tests of file formats. */
#ifndef BG_TESTS_FORMATS_FIXTURES_H
#define BG_TESTS_FORMATS_FIXTURES_H

#include "formats/registry.h"
#include "support/suite.h"

/* The bytes and size of a string literal that may hold zeros, as two arguments. */
#define BYTES(literal) (literal), (sizeof(literal) - 1)

/* Asserts that `call`, which reports through a bg_error named `error`, succeeds. */
#define ASSERT_OK(call)                                           \
    do {                                                          \
        bg_error error = {0};                                     \
        bg_status call_status = (call);                           \
        ck_assert_msg(call_status == BG_OK, "%s", error.message); \
    } while (0)

/* A path in a directory of this process's own. Both last until the process exits. */
const char *scratch_path(const char *name);

/* These create or replace a scratch file, and return its path. */
const char *scratch_file(const char *name, const void *bytes, size_t size);
const char *scratch_text(const char *name, const char *text);

/* The whole file and a terminating zero, valid until the process exits. `size` may be NULL. */
const char *file_contents(const char *path, size_t *size);

/* The table in a file that must be readable, and a plain copy of all its rows. Both live until the
 * process exits. */
const table *read_lazy(const char *path);
const table *read_plain(const char *path);

/* Collects messages, one a line. */
typedef struct notice_log {
    char text[4096];
} notice_log;

notices notices_into(notice_log *log);

void assert_contains(const char *text, const char *part);

/* Reading fails, with a message that names the file and contains `part`. */
void assert_unreadable(const char *path, const char *part);

/* Every beginning of `bytes` that is shorter than `size` is unreadable. */
void assert_cuts_unreadable(const char *name, const void *bytes, size_t size);

/* The column exists and has this type, and its values are `expected`, row after row, with the
 * components of a vector side by side. NaN equals NaN. */
void assert_numbers(const table *actual, const char *name, value_type type, const double *expected,
                    size_t count);
#define ASSERT_NUMBERS(actual, name, type, ...)                       \
    assert_numbers(actual, name, type, (const double[]){__VA_ARGS__}, \
                   sizeof((const double[]){__VA_ARGS__}) / sizeof(double))

/* One row of a text or list column holds these bytes. */
void assert_cell(const table *actual, const char *name, uint64_t row, const void *bytes,
                 size_t size);

#endif
