/* The points, point data and faces of VTK files; see docs/formats/vtk.md. */
#ifndef BG_FORMATS_VTK_VTK_H
#define BG_FORMATS_VTK_VTK_H

#include "formats/common/format.h"
#include "formats/common/polygons.h"
#include "library/core/grid.h"

bg_status vtk_legacy_read(const char *path, const read_options *options, table *out,
                          bg_error *error);

bg_status vtk_legacy_write(FILE *stream, const char *path, const table *plain,
                           const write_options *options, bg_error *error);

/* Takes UnstructuredGrid, PolyData and their parallel files, whatever the extension. */
bg_status vtk_xml_read(const char *path, const read_options *options, table *out, bg_error *error);

/* Writes PolyData if `path` ends in .vtp, and otherwise an UnstructuredGrid. */
bg_status vtk_xml_write(FILE *stream, const char *path, const table *plain,
                        const write_options *options, bg_error *error);

/* These fail if the file has no faces. Ghost cells are left out, but the faces that remain may use
 * ghost points. With NULL for `faces` they do the work of the readers. */
mesh_parser vtk_legacy_parse, vtk_xml_parse;

/* Structured points of up to 3 dimensions, whose `values` have the columns side by side. The caller
 * checks `stream` for errors. */
void vtk_write_field(FILE *stream, const bg_lattice *grid, const double *values,
                     const char *const *names, uint32_t columns);

#endif
