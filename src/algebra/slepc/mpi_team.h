/* A team whose messages go through MPI. */
#ifndef PUMICE_ALGEBRA_SLEPC_MPI_TEAM_H
#define PUMICE_ALGEBRA_SLEPC_MPI_TEAM_H

#include "algebra/solvers.h"

#include <mpi.h>

struct mpi_team {
    struct team team; /* first, so that one leads to the other */
    MPI_Comm comm;    /* its own copy */
    MPI_Request *requests;
    int number; /* on which it is agreeing */

    const char *options;
};

#endif
