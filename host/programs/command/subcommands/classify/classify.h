/* The two halves of bluegrain classify. */
#ifndef BG_COMMAND_CLASSIFY_CLASSIFY_H
#define BG_COMMAND_CLASSIFY_CLASSIFY_H

#include "formats/models/models.h"
#include "programs/command/shared/output/grid_output.h"

bg_status classify_train(session *run, bg_error *error);

#endif
