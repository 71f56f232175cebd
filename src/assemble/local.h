/* A cell's matrices and load, in its own shape functions, from its moments. */
#ifndef PUMICE_ASSEMBLE_LOCAL_H
#define PUMICE_ASSEMBLE_LOCAL_H

#include "assemble/integrator.h"

/* They stand in the workspace. The matrices are dense, of the cell's local_count. */
struct local_system {
    double *stiffness; /* of the whole operator */
    double *mass;      /* for an eigenproblem, else NULL */
    double *load;      /* otherwise */
};

pum_status local_system_compute(struct integrator *integrator, const struct space *space,
                                const struct cell *cell, struct workspace *workspace,
                                struct local_system *local, pum_error *error);

#endif
