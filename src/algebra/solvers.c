/* What stands for slepc/ in a build without it. */
#include "algebra/solvers.h"

#ifndef PUMICE_WITH_SLEPC

pum_status slepc_team_create(struct team **team, const int *communicator, const char *options,
                             pum_error *error)
{
    (void)communicator, (void)options;
    *team = NULL;
    return PUM_BAD_INPUT(error, "solver = slepc needs a Pumice that was built with it; install "
                                "slepc-dev, and configure with -DPUMICE_WITH_SLEPC=ON");
}

void slepc_team_destroy(struct team *team)
{
    (void)team;
}

#endif
