#include "quadrature/graded_rule.h"

#include "coefficient/operator.h"

#include "base/numbers.h"

/* Each stretch is this many times shorter than the one before, and has at least so many points,
 * which gives a power six digits. */
enum { RATIO = 4, LEAST_POINTS = 7 };

/* The last stretch, as a share of the cell, and of its coordinate, which must resolve it. A shorter
 * one costs more stretches. By judgement. */
static const double SHORTEST = 1e-7, RESOLVED = 1e-10;

/* Only powers between these are graded. Above the second, Gauss rules do well enough; at the first,
 * the data cease to be integrable. The shape functions at a Dirichlet wall add 1 to the power. */
static const double LEAST_POWER = -0.999, MOST_POWER = 0.9;

/* The power of the distance to a point of the grid's line, on the side that `step` leads to; or
 * NaN. Differences leave out the constant. */
static double power_at(const struct coefficients *coefficients, const struct box *cell,
                       const struct grid *grid, int axis, double end, double step, bool walled)
{
    double t[3], x[3], f[3];
    pum_error ignored;
    for (int d = 0; d < 3; d++)
        t[d] = grid->origin[d] + OFF_CENTER[0] * grid->extent[d];
    for (int k = 0; k < 3; k++) {
        t[axis] = end + ldexp(step, -k);
        box_point(cell, t, x);
        if ((coefficients->eigenproblem ? reaction_evaluate : source_evaluate)(
                coefficients, 1, x, &f[k], &ignored) != PUM_OK)
            return NAN;
    }
    double power = log2((f[0] - f[1]) / (f[1] - f[2]));
    power += walled && power < 0;
    const bool above_rounding = fabs(f[1] - f[2]) > NEGLIGIBLE * fabs(f[2]);
    return above_rounding && power > LEAST_POWER && power < MOST_POWER ? power : NAN;
}

/* The part of the grid between two coordinates, with that many points. */
static struct grid stretch_of(struct grid grid, int axis, double from, double to, int points)
{
    grid.weight *= fabs(to - from) / grid.extent[axis];
    grid.origin[axis] = real_min(from, to);
    grid.extent[axis] = fabs(to - from);
    grid.n[axis] = points;
    return grid;
}

/* From `end` over a length of either sign. The mean of x^s over [0, 1] is its value at
 * (1 + s)^(-1 / s), and that of log x its value at 1 / e. */
static pum_status add_graded(struct grid grid, int axis, double end, double length, double shortest,
                             double power, struct rule *rule, pum_error *error)
{
    const int points = int_max(grid.n[axis], LEAST_POINTS);
    for (; fabs(length) > RATIO * shortest; length /= RATIO)
        PUM_TRY(rule_add(rule, stretch_of(grid, axis, end + length / RATIO, end + length, points),
                         error));
    struct grid last = stretch_of(grid, axis, end, end + length, 1);
    last.origin[axis] = end + length * exp(fabs(power) > NEGLIGIBLE ? -log1p(power) / power : -1);
    last.extent[axis] = 0;
    last.singular = true;
    return rule_add(rule, last, error);
}

pum_status graded_rule_add(const struct coefficients *coefficients, const struct cell *cell,
                           struct grid grid, int axis, struct rule *rule, pum_error *error)
{
    const struct box *box = &cell->box;
    const double ends[2] = {grid.origin[axis], grid.origin[axis] + grid.extent[axis]},
                 half = grid.extent[axis] / 2;
    const double shortest = real_min(
        real_max(SHORTEST, RESOLVED * (1 + box_coordinate_scale(box, axis) / box->size[axis])),
        half);
    double powers[2];
    for (int side = 0; side < 2; side++)
        powers[side] =
            power_at(coefficients, box, &grid, axis, ends[side], side ? -shortest : shortest,
                     fabs(ends[side] - side) < ROUNDING_OF_FEW &&
                         (cell->sides.fixed >> (2 * axis + side) & 1));
    if (isnan(powers[0]) && isnan(powers[1]))
        return rule_add(rule, grid, error);
    for (int side = 0; side < 2; side++) {
        const double length = side ? -half : half;
        PUM_TRY(
            isnan(powers[side])
                ? rule_add(rule,
                           stretch_of(grid, axis, ends[side], ends[side] + length,
                                      int_max(grid.n[axis], LEAST_POINTS)),
                           error)
                : add_graded(grid, axis, ends[side], length, shortest, powers[side], rule, error));
    }
    return PUM_OK;
}
