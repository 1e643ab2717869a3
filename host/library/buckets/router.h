/* The top of the partition: a k-d tree over a few rows, whose leaves are the buckets. */
#ifndef BG_BUCKETS_ROUTER_H
#define BG_BUCKETS_ROUTER_H

#include "library/spatial/feed.h"

enum { BG_MOST_ROUTER_LEVELS = 16 };

/* Nodes are numbered as in a heap, from 1. A record goes right if its key along the node's axis is
 * at least the node's word, whose lowest bits are that axis. */
typedef struct bg_router {
    uint32_t levels;
    const uint64_t *nodes;
} bg_router;

/* The buckets get about equal mass, and each enough of the `strata`. All members get the same. */
bg_router bg_router_build(bg_job *job, const bg_feed *feed, uint64_t strata, uint64_t seed);

void bg_router_find(const bg_router *router, record_layout layout, const u32 *records,
                    uint32_t count, uint16_t *buckets);

#endif
