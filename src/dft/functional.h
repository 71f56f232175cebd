/* Exchange and correlation in the local density approximation; the only code that sees libxc
 * (Lehtola, Steigemann, Oliveira and Marques 2018). */
#ifndef PUMICE_DFT_FUNCTIONAL_H
#define PUMICE_DFT_FUNCTIONAL_H

#include "base/error.h"
#include "base/text.h"

enum { MAX_FUNCTIONALS = 4 };

/* A sum of libxc's. */
struct functional {
    int count;
    void *terms;
};

/* Adds "lda", or one of libxc's names. On failure, the message has only the cause. */
pum_status functional_add(struct functional *functional, struct span name, pum_error *error);
void functional_destroy(struct functional *functional);

/* Adds the potential at n densities to `potential`, and returns the weighted sum of the energy
 * densities; 0 without weights. */
double functional_apply(const struct functional *functional, size_t n, const double *density,
                        const double *weights, double *potential);

#endif
