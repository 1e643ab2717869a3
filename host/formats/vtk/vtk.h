/* The points and point data of VTK files, as a table; see docs/formats/vtk.md. */
#ifndef BG_FORMATS_VTK_VTK_H
#define BG_FORMATS_VTK_VTK_H

#include "formats/common/format.h"
#include "library/core/grid.h"

bg_status vtk_legacy_read(const char *path, const read_options *options, table *out,
                          bg_error *error);

bg_status vtk_legacy_write(FILE *stream, const char *path, const table *plain,
                           const write_options *options, bg_error *error);

/* Takes both UnstructuredGrid and PolyData. */
bg_status vtk_xml_read(const char *path, const read_options *options, table *out, bg_error *error);

bg_status vtk_xml_write(FILE *stream, const char *path, const table *plain,
                        const write_options *options, bg_error *error);

/* Structured points of up to 3 dimensions, whose `values` have the columns side by side. The caller
 * checks `stream` for errors. */
void vtk_write_field(FILE *stream, const bg_lattice *grid, const double *values,
                     const char *const *names, uint32_t columns);

#endif
