/* Progressive order, in which every prefix of a sample is a good sample. */
#ifndef BG_SAMPLE_ORDER_H
#define BG_SAMPLE_ORDER_H

#include "spatial/cloud.h"

/* Reorders distinct usable rows. The result does not depend on the order that they come in. */
void bg_order_progressively(bg_job *job, const bg_source *source, uint64_t *rows, uint32_t count);

#endif
