/* Which options go together. One table refuses the others, and the manual shows that table. */
#ifndef BG_COMMAND_REQUEST_COMBINATIONS_H
#define BG_COMMAND_REQUEST_COMBINATIONS_H

#include "programs/command/shared/request/request.h"

/* Finds the facts that follow from the words, and refuses a request that has no meaning. */
bg_status request_check(request *self, bool has_ranks, bg_error *error);

/* The same once a file has shown what kind of domain it is. */
bg_status request_learn(request *self, term fact, bg_error *error);

/* As a Markdown table. */
void print_combinations(FILE *stream);

#endif
