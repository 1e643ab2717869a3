/* Joining the arrays of an XML file's pieces into columns. */
#ifndef BG_FORMATS_VTK_XML_COLUMNS_H
#define BG_FORMATS_VTK_XML_COLUMNS_H

#include "formats/vtk/xml/outline.h"

/* Gives the file's table its rows and columns. */
bg_status xml_add_columns(const vtk_file *file, const xml_outline *outline);

/* Gives their roles to the columns that the outline names as active. */
void xml_mark_active(const xml_outline *outline, table *columns);

#endif
