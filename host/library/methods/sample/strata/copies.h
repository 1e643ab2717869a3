/* A row whose chance is above 1 / colours is several candidates, which may lie in several strata.
 * They must differ in colour, or a sample could have the row twice. */
#ifndef BG_SAMPLE_STRATA_COPIES_H
#define BG_SAMPLE_STRATA_COPIES_H

#include "kernels/core/prelude.h"

/* The words of scratch memory for a bucket with so many candidates. */
size_t bg_copies_scratch(size_t candidates);

/* Exchanges colours within the strata of one bucket until they do. Returns, within `scratch`, the
 * candidate that then has each colour of each stratum. */
const u32 *bg_separate_copies(record_layout layout, const u32 *slots, u32 strata, u32 colours,
                              u32 *scratch);

#endif
