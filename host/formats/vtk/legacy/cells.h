/* The sections of a legacy file that describe its cells. */
#ifndef BG_FORMATS_VTK_LEGACY_CELLS_H
#define BG_FORMATS_VTK_LEGACY_CELLS_H

#include "formats/vtk/cells.h"
#include "formats/vtk/legacy/values.h"

/* These start behind the section's keyword. The first only counts the cells unless `keep` is set.
 */
bg_status legacy_take_cells(legacy_scanner *self, const char *keyword, bool keep,
                            vtk_cell_list *out);
bg_status legacy_take_cell_types(legacy_scanner *self, vtk_values *out);

#endif
