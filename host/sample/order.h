/* Progressive order, in which every prefix of a sample is a good sample. */
#ifndef BG_SAMPLE_ORDER_H
#define BG_SAMPLE_ORDER_H

#include "spatial/cloud.h"

/* Reorders distinct usable rows. The result does not depend on the order that they come in. */
void bg_order_progressively(bg_job *job, const bg_source *source, uint64_t *rows, uint32_t count);

/* The same from the samples' records, which are used up. */
void bg_order_cloud(bg_job *job, const bg_source *source, bg_cloud cloud, uint64_t *rows);

/* Whether the device has room to order so many. */
bool bg_order_fits(const bg_job *job, uint32_t count);

#endif
