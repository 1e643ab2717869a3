/* Packed colour: a field "rgb" or "rgba" whose 32 bits are 0xAARRGGBB, whatever type it declares.
 */
#ifndef BG_FORMATS_PCD_COLOUR_H
#define BG_FORMATS_PCD_COLOUR_H

#include "formats/pcd/header.h"

/* The number of channels that a field packs; zero if it is no packed colour. */
uint32_t pcd_packed_channels(const column *field);

/* Whether `field` is the packed colour to be shown as channels, which needs their names free. */
bool pcd_can_unpack(const pcd_header *header, const column *field);

/* Adds the field as a private column, and a column for each channel. */
bg_status pcd_unpack_colour(const pcd_reader *reader, pcd_header *header, const column *field);

/* Fills `out` with the columns of `plain`, none private, and with a packed colour if there is any.
 */
bg_status pcd_pack_colour(const table *plain, table *out, bg_error *error);

#endif
