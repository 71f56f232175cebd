#include "adapt/degree_choice.h"

#include "base/numbers.h"

/* These numbers bear on the time alone: bolder forecasts make smaller steps, and need more cycles.
 * All are tuned. */

/* A step adds at most so many degrees, and ends with at most MOST_GROWTH times the unknowns, and
 * FREE_UNKNOWNS more. Below LEAST_TELLING a degree shows no smoothness. */
enum { MOST_RAISE = 4, MOST_GROWTH = 8, FREE_UNKNOWNS = 1000, LEAST_TELLING = 3 };

/* The share of a cell's error that is left: by a degree more, with an enrichment and at best; and
 * by a split, where the solution is smooth and where it is rough. */
static const double ENRICHED_FALL = 0.2, STEEPEST_FALL = 0.1, SMOOTH_SPLIT = 0.02,
                    ROUGH_SPLIT = 0.3;

/* A cell is smooth if its rough part is below this share of its error, with and without an
 * enrichment. A step that cannot reach its goal leaves no more than the last share, unless that is
 * over halfway to the least that it could leave: the last of that would take every cell. */
static const double ENRICHED_ROUGHNESS = 0.8, PLAIN_ROUGHNESS = 0.2, MOST_LEFT = 0.7;

/* The price of an unknown is sought down to this share of the error, and then lowered by that
 * share, so that mirror images stay alike. */
static const double LEAST_PRICE = 1e-20, TIE = 1e-3;

struct refinement_terms {
    int dimension, max_degree;
    double price; /* the error that one unknown must remove */
};

struct outcome {
    double error, unknowns;
};

/* The test functions see nothing beyond their own degree, so no fall is trusted to be steeper than
 * this, for each degree. */
static double error_after(const struct cell_forecast *cell, int raise)
{
    const double *error = cell->error;
    if (cell->enriched)
        return error[0] * pow(ENRICHED_FALL, raise);
    const double seen = raise <= FORECAST_DEGREES
                            ? error[raise]
                            : error[0] * pow(error[FORECAST_DEGREES] / error[0], raise / 2.0);
    return real_max(seen, error[0] * pow(STEEPEST_FALL, raise));
}

static struct outcome decide(struct cell_forecast *cell, const struct refinement_terms *terms)
{
    const double now = cell->error[0], size = tensor_size(terms->dimension, cell->degree);
    const bool smooth =
        cell->degree < LEAST_TELLING ||
        (!cell->singular &&
         cell->error[ROUGH_PART] < (cell->enriched ? ENRICHED_ROUGHNESS : PLAIN_ROUGHNESS) * now);
    struct outcome best = {now, size};
    cell->raise = 0;
    cell->split = false;
    if (!(now > 0))
        return best;
    if (!smooth || cell->degree >= terms->max_degree) {
        const struct outcome halved = {now * (smooth ? SMOOTH_SPLIT : ROUGH_SPLIT),
                                       size * (1 << terms->dimension)};
        cell->split = now - halved.error > terms->price * (halved.unknowns - size);
        if (cell->split)
            return halved;
    }
    for (int raise = 1; raise <= (smooth ? MOST_RAISE : !cell->singular) &&
                        cell->degree + raise <= terms->max_degree;
         raise++) {
        const struct outcome raised = {error_after(cell, raise),
                                       tensor_size(terms->dimension, cell->degree + raise)};
        if (best.error - raised.error > terms->price * (raised.unknowns - best.unknowns)) {
            best = raised;
            cell->raise = raise;
        }
    }
    return best;
}

static struct outcome decide_all(struct cell_forecast *cells, int count,
                                 const struct refinement_terms *terms)
{
    struct outcome total = {0, 0};
    for (int k = 0; k < count; k++) {
        const struct outcome own = decide(&cells[k], terms);
        total.error += own.error;
        total.unknowns += own.unknowns;
    }
    return total;
}

void choose_degrees_and_splits(struct cell_forecast *cells, int count, int dimension,
                               int max_degree, double goal)
{
    enum { STEPS = 24 };
    struct refinement_terms terms = {dimension, max_degree, INFINITY};
    const struct outcome now = decide_all(cells, count, &terms);
    terms.price = 0;
    const double least = decide_all(cells, count, &terms).error;
    const double modest = real_max(MOST_LEFT * now.error, (now.error + least) / 2);
    const double wanted = real_max(goal * now.error, real_min(2 * least, modest));
    const double affordable = MOST_GROWTH * now.unknowns + FREE_UNKNOWNS;

    /* The highest price at which the error is small enough, or the unknowns become too many. */
    double low = LEAST_PRICE * now.error, high = now.error;
    for (int step = 0; step < STEPS; step++) {
        terms.price = sqrt(low) * sqrt(high);
        const struct outcome then = decide_all(cells, count, &terms);
        *(then.error <= wanted || then.unknowns > affordable ? &low : &high) = terms.price;
    }
    terms.price = low * (1 - TIE);
    (void)decide_all(cells, count, &terms);
}
