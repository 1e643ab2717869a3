/* Turning the columns of a plain table into fields that PCD can hold. */
#ifndef BG_FORMATS_PCD_FIELDS_H
#define BG_FORMATS_PCD_FIELDS_H

#include "formats/common/format.h"

enum { PCD_STAGES = 6 };

/* Fills empty tables, each of which borrows from those before it. The last has the fields. The
 * caller frees them all in any case. */
bg_status pcd_make_fields(const table *plain, const char *path, const write_options *options,
                          table stages[PCD_STAGES], bg_error *error);

#endif
