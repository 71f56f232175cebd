/* Where a formula does something that samples could miss, read off its code. */
#ifndef PUMICE_FORMULA_FEATURES_H
#define PUMICE_FORMULA_FEATURES_H

#include "formula/formula.h"

/* Any further ones are left to sampling; each costs a test on every piece of a cell. By judgement.
 */
enum { MAX_CENTERS = 512, MAX_INTERFACES = 64 };

/* The centre of a quadratic, or the zero of a linear term, that a formula is a function of: where
 * exp(-((x - 3) / 0.01)^2) peaks, for one. */
struct center {
    double point[3]; /* NaN along the axes that it does not depend on */
    bool singular; /* the formula takes a root, a logarithm or the inverse of the distance to it */
};

/* A surface across which a formula changes from one expression to another. */
struct interface {
    struct formula level; /* zero on it, and of opposite signs on its two sides */
    bool jump;            /* of the value, and not only of the slope */
};

struct features {
    struct center *centers;
    struct interface *interfaces;
    int center_count, interface_count;
    size_t center_capacity, interface_capacity;
};

/* Adds those of the formula's features that are new. */
pum_status features_add(struct features *features, const struct formula *formula, pum_error *error);
void features_destroy(struct features *features);

/* An interface's level at one point. */
double interface_level(const struct interface *interface, const double point[3]);

/* The zero of the level on the line base + t * direction, between two t at which it has opposite
 * signs. */
double interface_crossing(const struct interface *interface, const double base[3],
                          const double direction[3], double low, double high);

/* The same along any path. */
struct path {
    void (*point)(const void *context, double t, double x[3]);
    const void *context;
};

double interface_level_on(const struct interface *interface, struct path path, double t);
double interface_crossing_on(const struct interface *interface, struct path path, double low,
                             double high);

#endif
