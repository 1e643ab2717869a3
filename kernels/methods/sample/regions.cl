/* What lies near a region or a kept row. */
#include "kernels/spatial/site_tree.h"

typedef struct listing_job {
    site_tree tree;
    u32 count, unused;
} listing_job;

/* Lists the sites nearest to each query, nearest first. */
INLINE void list_nearest_sites(u32 query, record_layout layout, listing_job job,
                               GLOBAL const u32 *queries, GLOBAL const u32 *boxes,
                               GLOBAL const u32 *leaves, GLOBAL u32 *listed) {
    nearest_sites found;
    find_nearest(layout, job.tree, boxes, leaves, RECORD(queries, query), NO_SITE, &found);
    for (u32 rank = 0; rank < job.count; rank++)
        listed[(size_t)query * job.count + rank] = nearest_site(&found, rank);
}
ITEM_KERNEL(list_nearest_sites, listing_job, 4)
