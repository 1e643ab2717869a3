/* Making the public header block of a file to be written. */
#ifndef BG_FORMATS_LAS_HEADER_H
#define BG_FORMATS_LAS_HEADER_H

#include "formats/las/plan.h"

enum { LAS_RETURNS = 15, LAS_LEGACY_RETURNS = 5 };

/* What the header says about the points. All zero is the summary of none. */
typedef struct las_summary {
    uint64_t count;
    uint64_t by_return[LAS_RETURNS + 1]; /* by return number, which counts from one */
    double least[LAS_AXES], greatest[LAS_AXES];
    double earliest, latest;  /* of the GPS times */
    uint64_t compressed_size; /* of the points; 0 if they are not compressed */
} las_summary;

void las_summarize(const las_plan *plan, const unsigned char *record, las_summary *summary);

/* Makes the origin's header, or a new one, true for these points and variable length records. */
bg_status las_make_header(las_plan *plan, const las_summary *summary, const las_vlr *vlrs,
                          size_t vlr_count, source *out);

#endif
