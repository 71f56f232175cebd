/* The lengths over which a solution varies around a point, from samples of the potential along the
 * axes. */
#ifndef PUMICE_INITIAL_LENGTH_SCALE_H
#define PUMICE_INITIAL_LENGTH_SCALE_H

#include "base/numbers.h"
#include "initial/potential.h"

/* A nucleus, a well of the potential, or a peak of the source. */
struct site {
    double point[3];
    double length[3]; /* over which the solution varies there; may be infinite */
    double minimum;   /* the potential there; no state far below it needs the site */
    double energy;    /* the kinetic energy of a state that is confined to it */
    double cusp;      /* mu, if the solution goes as 1 - mu r there; else 0 */
    double power[3];  /* s, if the source goes as the distance to the -s along that axis; else 0 */
};

static inline struct site site_without_lengths(const double x[3], double minimum)
{
    return (struct site){{x[0], x[1], x[2]}, {INFINITY, INFINITY, INFINITY}, minimum, 0, 0, {0}};
}

static inline double site_shortest(const struct site *site)
{
    return real_min(site->length[0], real_min(site->length[1], site->length[2]));
}

/* Nothing is known of the units, so a ray is sampled in even steps of the logarithm: four to an
 * octave, from 1e-15 to 1e15. More steps would tell closer features apart, at their cost. By
 * judgement. */
enum { RAY_STEPS = 400 };

static inline double ray_distance(int step)
{
    return exp2((step - RAY_STEPS / 2.0) / 4);
}

/* The potential at that distance from a point, in direction 2 * axis + side. */
double value_along(const struct potential *potential, const double from[3], int way,
                   double distance);

/* The same at the steps of a ray, whose distances are stretched by a factor. It is sampled ahead, a
 * batch at a time. */
struct ray_samples {
    const struct potential *potential;
    const double *from;
    int way;
    double stretch;
    int first, end; /* the steps at hand; none at the start */
    double values[POTENTIAL_BATCH];
};
double ray_value(struct ray_samples *ray, int step);

/* The site at a point, with its minimum, lengths and energy. */
struct site site_at(const struct potential *potential, const double point[3]);

/* Measures it again, as a pole. There the potential falls without bound, and has no width. A state
 * has its own length; a source has none, and gets the power at which it grows along each axis. */
void site_measure_pole(const struct potential *potential, struct site *site);

#endif
