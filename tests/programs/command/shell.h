/* Runs the command as a user would, in the scratch directory. */
#ifndef BG_TESTS_PROGRAMS_COMMAND_SHELL_H
#define BG_TESTS_PROGRAMS_COMMAND_SHELL_H

#include "formats/fixtures.h"
#include "formats/image/image.h"
#include "formats/table/array.h"

typedef struct outcome {
    int status;
    const char *out, *err;
} outcome;

/* `line` goes to the shell, with bluegrain on the PATH. */
outcome shell(const char *line);

/* These assert the exit status; a failure must name `cause` and print nothing on standard output.
 */
outcome succeeds(const char *line);
void fails(const char *line, int status, const char *cause);

void save_array(const char *name, array values);

/* What the command left in the scratch directory. */
const char *text_of(const char *name);
const table *table_of(const char *name);
array array_of(const char *name);
image picture_of(const char *name);
uint64_t *rows_of(const char *name, uint64_t expected_count);
double *column_of(const table *from, const char *name);

/* The number that a JSON report gives for `key`. */
double reported(const char *report, const char *key);

#endif
