/* The cells of an XML file's pieces. */
#ifndef BG_FORMATS_VTK_XML_CELLS_H
#define BG_FORMATS_VTK_XML_CELLS_H

#include "formats/vtk/xml/outline.h"

/* `first_point` is the row that the file's first point has in the whole surface. */
bg_status xml_add_cells(const vtk_file *file, const xml_outline *outline, uint64_t first_point,
                        vtk_surface *surface);

#endif
