/* Regions: strata of equal count that tell what lies near each point. */
#include "random.h"
#include "site_tree.h"

/* The mean of the region's points, as a record; and the region of each of their rows. */
INLINE void describe_region(u32 region, record_layout layout, u64 tag_stream,
                            GLOBAL const u32 *records, GLOBAL const u32 *starts,
                            GLOBAL u32 *centres, GLOBAL u32 *region_of_row) {
    u32 first = starts[region], end = starts[region + 1];
    u64 sums[MAX_AXES] = {0};
    SCALAR_LOOP
    for (size_t index = first; index < end; index++) {
        GLOBAL const u32 *record = RECORD(records, index);
        EACH_AXIS (axis)
            sums[axis] += record[axis];
        region_of_row[random32_counter(tag_stream, record_tag(layout, record))] = region;
    }
    EACH_WORD (word)
        RECORD(centres, region)[word] = 0;
    EACH_AXIS (axis)
        RECORD(centres, region)[axis] = (u32)(sums[axis] / (end - first));
}
ITEM_KERNEL(describe_region, u64, 4)

/* Lists the regions nearest to each query, nearest first. */
INLINE void list_regions(u32 query, record_layout layout, site_tree tree, GLOBAL const u32 *queries,
                         GLOBAL const u32 *boxes, GLOBAL const u32 *leaves, GLOBAL u32 *listed) {
    nearest_sites found;
    find_nearest(layout, tree, boxes, leaves, RECORD(queries, query), NO_SITE, &found);
    u32 count = MIN(tree.sites, (u32)NEAREST_SITES);
    for (u32 rank = 0; rank < count; rank++)
        listed[(size_t)query * count + rank] = nearest_site(&found, rank);
}
ITEM_KERNEL(list_regions, site_tree, 4)
