/* libFuzzer's entry point. BLUEGRAIN_FUZZ_NAME is the file name that picks the parser. */
#include "fuzz/parsers.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    const char *name = getenv("BLUEGRAIN_FUZZ_NAME");
    bg_error error = {0};
    if (!name || (exercise_parser(name, bytes, size, &error) != BG_OK && !error.message[0]))
        abort();
    return 0;
}
