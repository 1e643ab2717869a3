/* Atoms as text: LAMMPS dumps, and XYZ with its extended form. See docs/formats/atoms.md. */
#ifndef BG_FORMATS_ATOMS_ATOMS_H
#define BG_FORMATS_ATOMS_ATOMS_H

#include "formats/common/format.h"
#include "formats/values/words.h"

/* `head` is the start of a file, decompressed; 4 KiB are enough. A plain list of points is not
 * recognised as XYZ, even below a line with their number. */
bool lammps_recognises(span head);
bool xyz_recognises(span head);

bg_status lammps_read(const char *path, const read_options *options, table *out, bg_error *error);
bg_status xyz_read(const char *path, const read_options *options, table *out, bg_error *error);

#endif
