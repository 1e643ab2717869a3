/* Several tables as one. */
#ifndef BG_FORMATS_TABLE_JOIN_H
#define BG_FORMATS_TABLE_JOIN_H

#include "formats/table/table.h"
#include "formats/values/notices.h"

/* Makes `out` a lazy table of the parts' rows, one part after another; it borrows them. Columns go
 * by name, and get a type that holds the values of all parts. One that a part lacks is missing in
 * its rows, which `sink` is told. Colours and normals go by their role. Coordinate systems must not
 * differ. The caller frees `out` whether or not this succeeds. */
bg_status table_join(const table *parts, size_t count, const notices *sink, table *out,
                     bg_error *error);

/* The same for parts that will be written apart: colours and normals keep their values, and `sink`
 * hears only of coordinate systems. */
bg_status table_join_as_is(const table *parts, size_t count, const notices *sink, table *out,
                           bg_error *error);

#endif
