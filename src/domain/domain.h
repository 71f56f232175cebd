/* A box with other boxes cut out of it, or a user's cells; and its coarse mesh. */
#ifndef PUMICE_DOMAIN_DOMAIN_H
#define PUMICE_DOMAIN_DOMAIN_H

#include "domain/user_mesh.h"

struct domain {
    int dimension;
    struct bounds box;
    int cells[3];
    struct bounds *cuts;
    int cut_count;
    double *lines[3];   /* the cells + 1 grid lines along each axis, borrowed; NULL for even ones */
    double *borders[3]; /* further lines, at which a boundary condition changes */
    int border_count[3];
    bool periodic[3];
    struct user_mesh user_mesh; /* if it has cells, they are the domain, and the box their hull */
};

/* Those cells along each axis, with further grid lines at the borders and wherever a cut ends. */
pum_status domain_mesh(const struct domain *domain, struct mesh *mesh, pum_error *error);

#endif
