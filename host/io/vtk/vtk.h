/* The points and point data of VTK files, as a table; see docs/formats/vtk.md. */
#ifndef BG_IO_VTK_VTK_H
#define BG_IO_VTK_VTK_H

#include "io/formats.h"

bg_status vtk_legacy_read(const char *path, const read_options *options, table *out,
                          bg_error *error);

bg_status vtk_legacy_write(FILE *stream, const char *path, const table *plain,
                           const write_options *options, bg_error *error);

/* Takes both UnstructuredGrid and PolyData. */
bg_status vtk_xml_read(const char *path, const read_options *options, table *out, bg_error *error);

bg_status vtk_xml_write(FILE *stream, const char *path, const table *plain,
                        const write_options *options, bg_error *error);

#endif
