/* The hp decision, by the decay of Legendre coefficients (Mavriplis 1994; Houston and Süli 2005).
 */
#ifndef PUMICE_ADAPT_SMOOTHNESS_H
#define PUMICE_ADAPT_SMOOTHNESS_H

#include "element/reference.h"

#include <stdbool.h>

/* The slowest decay, over the axes, of a polynomial's Legendre coefficients: sigma in a
 * least-squares fit of |a_i| = C exp(-sigma i). Infinity if no axis has two coefficients to fit. */
double legendre_decay(const struct reference *reference, int dimension, int degree,
                      const double *coefficients);

/* Whether a higher degree would serve the polynomial's cell better than splitting it. */
bool looks_smooth(const struct reference *reference, int dimension, int degree,
                  const double *coefficients);

#endif
