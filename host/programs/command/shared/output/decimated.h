/* --mesh-out: the samples and their triangles as a clean mesh. */
#ifndef BG_COMMAND_OUTPUT_DECIMATED_H
#define BG_COMMAND_OUTPUT_DECIMATED_H

#include "formats/common/format.h"
#include "programs/command/shared/output/subset.h"

/* `taken` has the chosen rows. Samples in no triangle are left out, unless there are no triangles.
 */
bg_status decimated_write(session *run, const table *taken, const subset *chosen,
                          write_options options, bg_error *error);

#endif
