/* The command under mpirun. Only the first rank prints, writes files and has an exit code.
 *
 * Without mpirun, or in a build without MPI, there is one rank. */
#ifndef PUMICE_CLI_RANKS_H
#define PUMICE_CLI_RANKS_H

#include "pumice/pumice.h"

#include <stdbool.h>

void ranks_begin(void);
bool ranks_is_first(void);

/* A status that all share, before a call that needs them all; with the first failure's message. */
pum_status ranks_agree(pum_status status, const char **message);

/* Returns the process's exit code. If a rank has failed and the others do not come, it says why and
 * ends them all. */
int ranks_end(int code, bool failed);

#endif
