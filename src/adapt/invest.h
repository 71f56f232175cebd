/* Where unknowns buy the most accuracy. */
#ifndef PUMICE_ADAPT_INVEST_H
#define PUMICE_ADAPT_INVEST_H

#include "adapt/modes.h"

struct prospect {
    double error[OUTLOOK_SIZE];
    int degree;
    /* What is known beyond those errors: an enrichment leaves a smooth rest, and a corner never is.
     */
    bool enriched, cornered;
    /* The decision: so many more degrees, or a split. */
    int raise;
    bool split;
};

/* Decides the cheapest changes that should leave the fraction `goal` of the error; or, if that is
 * too much for one step, a good part of the way. A cell is split if its error hardly falls with the
 * degree, or the degree is at its limit. */
void invest(struct prospect *cells, int count, int dimension, int max_degree, double goal);

#endif
