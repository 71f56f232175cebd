/* The guaranteed bounds of a cycle, under `bounds = yes`, and what they ask of the next mesh.
 * docs/bounds.md has the theorems. */
#ifndef PUMICE_EQUATION_CERTIFICATE_H
#define PUMICE_EQUATION_CERTIFICATE_H

#include "flux/dual_bound.h"

/* The quadrature may err by this many times its accuracy, relative to the terms of the energy. By
 * judgement. */
static const double QUADRATURE_ALLOWANCE = 3;

/* On the functions that meet `count` linear conditions, H >= level + P. It does not depend on the
 * mesh, and so it is kept once it is found. */
struct separator {
    int count; /* 0 while there is none */
    double level;
    struct positive_form form;
    int tried_at; /* the unknowns at the last attempt that failed */
};

struct certificate {
    double *lower, *upper; /* of the wanted eigenvalues; NaN where there is none */
    double error;          /* of a Poisson solution, in the energy norm; likewise */
    double width;          /* the quantity that the tolerance bounds; infinite without bounds */

    /* NULL; or each cell's share of `discretisation`. That and the next two stand for the parts of
     * error_estimate.h. */
    double *shares;
    double discretisation, wall, floor;

    bool *splits;        /* the cells that must be split, whatever the strategy says */
    int doubtful_cycles; /* in a row, in which a hypothesis could not be checked on some cell */
    struct separator separator;
};

/* Forgets the last cycle's bounds. */
pum_status certificate_renew(struct certificate *certificate, int states, int cells,
                             pum_error *error);
void certificate_destroy(struct certificate *certificate);

/* The cells on which a hypothesis cannot be checked in this cycle. */
struct doubts {
    int count, cell;   /* the second is the first of them */
    const char *cause; /* a clause about that one */
};

void doubts_add(struct doubts *doubts, struct certificate *certificate, int cell,
                const char *cause);

/* Adds those that all bounds share: the ranges are positive, and the quadrature has settled. A
 * limit if a face is mixed, which no split can cure. */
pum_status doubts_of_cells(struct doubts *doubts, struct certificate *certificate,
                           const struct skeleton *skeleton, const struct integrator *integrator,
                           pum_error *error);

/* Smaller cells may settle them. A limit, with only the cause as its message, once that has been
 * tried in vain. */
pum_status doubts_review(const struct doubts *doubts, struct certificate *certificate,
                         const struct space *space, pum_error *error);

#endif
