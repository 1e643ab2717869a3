/* A user's program, in what C and C++ share. It prints 10 of 1,000 rows, one a line. */
#include <bluegrain.h>

#include <stdio.h>
#include <string.h>

int main(void) {
    static double line[1000];
    for (int row = 0; row < 1000; row++)
        line[row] = row;
    bg_points points = {line, BG_F64, 1000, 1, 0, 0};
    bg_sample_options options;
    memset(&options, 0, sizeof options);
    options.size = sizeof options;
    options.count = 10;
    options.seed = 7;

    uint64_t rows[10];
    bg_context *context = NULL;
    bg_error error;
    if (bg_context_create(NULL, &context, &error) != BG_OK ||
        bg_sample(context, &points, &options, rows, NULL, &error) != BG_OK) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    for (int index = 0; index < 10; index++)
        printf("%d\n", (int)rows[index]);
    bg_context_destroy(context);
    return 0;
}
