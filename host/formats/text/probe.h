/* Telling the delimiter and the number of columns from a file's first records. */
#ifndef BG_FORMATS_TEXT_PROBE_H
#define BG_FORMATS_TEXT_PROBE_H

#include "formats/text/content.h"

enum { PROBED_RECORDS = 1000 };

typedef struct probe {
    const char *begin; /* after Excel's "sep=" line, if there is one */
    char delimiter;
    size_t width;
    record records[PROBED_RECORDS]; /* without blank lines and comments */
    size_t count;
} probe;

void probe_document(const document *text, probe *out);

#endif
