/* Chooses which cells to split and which to give higher degrees, by the error that each new unknown
 * is forecast to remove. */
#ifndef PUMICE_ADAPT_DEGREE_CHOICE_H
#define PUMICE_ADAPT_DEGREE_CHOICE_H

#include "adapt/test_modes.h"

struct cell_forecast {
    double error[FORECAST_SIZE];
    int degree;
    /* What is known beyond those errors: an enrichment leaves a smooth rest, and a corner never is.
     */
    bool enriched, singular;
    /* The decision: so many more degrees, or a split. */
    int raise;
    bool split;
};

/* Decides the cheapest changes that should leave the fraction `goal` of the error; or, if that is
 * too much for one step, a good part of the way. A cell is split if its error hardly falls with the
 * degree, or the degree is at its limit. */
void choose_degrees_and_splits(struct cell_forecast *cells, int count, int dimension,
                               int max_degree, double goal);

#endif
