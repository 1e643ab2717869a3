/* Finding a file's header and rows. */
#ifndef BG_FORMATS_TEXT_FIND_LAYOUT_H
#define BG_FORMATS_TEXT_FIND_LAYOUT_H

#include "formats/text/layout.h"

/* Fills in `self`, whose text is set. Lines that are passed over are told to `sink`. */
bg_status find_layout(layout *self, const notices *sink, bg_error *error);

#endif
