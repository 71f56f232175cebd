/* No choice of Pumice's may depend on the user's units or axes. So a whole adaptive run must take
 * the same cycles in other ones. The units are powers of two, which round nothing. */
#include "support/host.h"

/* Its formulas have the coordinates u, v and w, and the direction of u as ux, uy and uz; and the
 * units L of length, K of energy and A of a Poisson solution. What has no width or no charge is
 * left out. */
struct unitless {
    int dimension;
    double box[3][2], tolerance;
    const char *keys;
    double cut[3][2];
    struct nucleus nuclei[2];
};

struct units {
    double length, energy, amplitude;
    int turn;    /* u is this axis, and the others follow it */
    double sign; /* of u */
};

static const struct units PLAIN = {1, 1, 1, 0, 1};

static bool is_poisson(const struct unitless *posed)
{
    return strstr(posed->keys, "poisson") != NULL;
}

/* Which of u, v and w lies along an axis; and its unit there, with its sign. */
static int coordinate_on(int axis, int dimension, struct units units, double *unit)
{
    const int own = (axis + dimension - units.turn % dimension) % dimension;
    *unit = (own == 0 ? units.sign : 1) * units.length;
    return own;
}

static const char *box_key(const char *key, const double sides[3][2], int dimension,
                           struct units units)
{
    const char *value = "";
    for (int axis = 0; sides[0][0] < sides[0][1] && axis < dimension; axis++) {
        double unit;
        const double *side = sides[coordinate_on(axis, dimension, units, &unit)];
        value = text("%s%s %.17g %.17g", value, axis > 0 ? "," : text(" | %s =", key),
                     unit * side[unit < 0], unit * side[unit > 0]);
    }
    return value;
}

static const pum_solution *solve_in(const struct unitless *posed, struct units units)
{
    const int n = posed->dimension;
    const char *keys = text(
        "method.refinement = auto | domain.dimension = %d | constants.L = %.17g | constants.K "
        "= %.17g | constants.A = %.17g | stop.tolerance = %.17g%s%s",
        n, units.length, units.energy, units.amplitude,
        posed->tolerance * (is_poisson(posed) ? 1 : units.energy),
        box_key("domain.box", posed->box, n, units), box_key("domain.cut", posed->cut, n, units));
    double unit;
    for (int axis = 0; axis < n; axis++) {
        const int own = coordinate_on(axis, n, units, &unit);
        keys = text("%s | constants.%c = %c * %.17g | constants.u%c = %g", keys, "uvw"[own],
                    "xyz"[axis], 1 / unit, "xyz"[axis], (own == 0) * units.sign);
    }
    for (int k = 0; k < 2 && posed->nuclei[k].charge > 0; k++) {
        keys = text("%s | problem.nucleus = %.17g", keys,
                    posed->nuclei[k].charge * units.energy * units.length);
        for (int axis = 0; axis < n; axis++) {
            const int own = coordinate_on(axis, n, units, &unit);
            keys = text("%s %.17g", keys, unit * posed->nuclei[k].position[own]);
        }
    }
    return solution_of(problem_of(text("%s | %s", keys, posed->keys)));
}

/* `share` is how far the estimates and the bounds may differ. */
static void check_same(const struct unitless *posed, const pum_solution *plain, struct units units,
                       double share)
{
    const pum_solution *other = solve_in(posed, units);
    const bool poisson = is_poisson(posed);
    const double unit = poisson ? 1 : units.energy;
    const char *name = text("%s, with L = %g, K = %g, turn %d, sign %g", posed->keys, units.length,
                            units.energy, units.turn, units.sign);
    CHECK_THAT(pum_solution_outcome(other) == PUM_CONVERGED, "%s: %s", pum_solution_reason(other),
               name);
    for (int cycle = 0; cycle < pum_solution_cycles(plain); cycle++) {
        const double unknowns = pum_solution_quantity(plain, cycle, PUM_UNKNOWNS),
                     estimate = pum_solution_quantity(plain, cycle, PUM_ERROR_ESTIMATE),
                     own = pum_solution_quantity(other, cycle, PUM_ERROR_ESTIMATE) / unit;
        CHECK_THAT(pum_solution_quantity(other, cycle, PUM_UNKNOWNS) == unknowns,
                   "cycle %d has %g unknowns for %g: %s", cycle,
                   pum_solution_quantity(other, cycle, PUM_UNKNOWNS), unknowns, name);
        CHECK_THAT(!(fabs(own / estimate - 1) > share), "cycle %d estimates %g for %g: %s", cycle,
                   own, estimate, name);
    }
    CHECK_EQUAL(pum_solution_cycles(other), pum_solution_cycles(plain));
    const double bound = poisson ? pum_solution_quantity(plain, -1, PUM_ERROR_BOUND)
                                 : pum_solution_upper_bound(plain, -1, 0) -
                                       pum_solution_lower_bound(plain, -1, 0),
                 own = poisson ? pum_solution_quantity(other, -1, PUM_ERROR_BOUND) /
                                     (units.amplitude *
                                      sqrt(units.energy * pow(units.length, posed->dimension)))
                               : (pum_solution_upper_bound(other, -1, 0) -
                                  pum_solution_lower_bound(other, -1, 0)) /
                                     unit;
    CHECK_THAT(isnan(own) ? isnan(bound) : fabs(own / bound - 1) <= share, "%g bounds for %g: %s",
               own, bound, name);
}

/* Samples lie off the centres of cells, so other axes may change the data's sites a little. */
enum changes { UNITS, UNITS_AND_AXES };

static void check(enum changes changes, struct unitless posed)
{
    const pum_solution *plain = solve_in(&posed, PLAIN);
    check_same(&posed, plain, (struct units){0x1p-8, 0x1p12, 0x1p-20, 0, 1}, 1e-3);
    check_same(&posed, plain, (struct units){0x1p8, 0x1p-10, 0x1p14, 0, 1}, 1e-3);
    for (int turn = 1; changes == UNITS_AND_AXES && turn <= 2; turn++)
        check_same(&posed, plain, (struct units){1, 1, 1, turn, turn == 1 ? 1 : -1}, 0.02);
}

#define IN_UNITS(...) check(UNITS, (struct unitless){.dimension = __VA_ARGS__})
#define IN_ALL(...) check(UNITS_AND_AXES, (struct unitless){.dimension = __VA_ARGS__})
#define STATES(count) "problem.states = " #count " | problem.mass = 1 / (K * L^2) | "
#define POISSON "problem.equation = poisson | problem.diffusion = K * L^2 | "
#define BOUNDS "method.bounds = yes | "
#define NO_BOX                                                                                     \
    {                                                                                              \
        {                                                                                          \
            0                                                                                      \
        }                                                                                          \
    }
#define PLATE                                                                                      \
    {                                                                                              \
        {-1, 2},                                                                                   \
        {                                                                                          \
            0, 2                                                                                   \
        }                                                                                          \
    }

Test(covariance, of_wells_on_a_line)
{
    IN_ALL(1, NO_BOX, 1e-8, STATES(3) "problem.potential = K * ((u - 1.3)^4 - 3 * u^2 + u)");
    IN_ALL(1, {{-30, 41}}, 1e-6,
           STATES(2) "problem.potential = K * (5 * cos(u) + 2 * cos(1.618 * u + 1))");
    IN_ALL(1, NO_BOX, 1e-7,
           STATES(2) "problem.potential = K * (u^2 / 50 - 4 * exp(-9 * (u - 6)^2) - 5 * exp(-30 * "
                     "(u + 4)^2))");
    IN_ALL(1, NO_BOX, 1e-7, STATES(1) "problem.potential = -0.02 * K * exp(-(u - 2)^2)");
    IN_ALL(1, {{1, 4}}, 1e-6,
           STATES(3) "problem.weight = 1 + u^2 | problem.potential = 30 * K * u");
}

Test(covariance, of_many_states)
{
    IN_ALL(1, NO_BOX, 1e-6, STATES(60) "problem.potential = K * ((u - 0.3)^2 + 0.01 * u^4)");
    IN_UNITS(2, PLATE, 1e-2, STATES(30) "problem.potential = K * u * v");
}

Test(covariance, of_bounds_on_a_line)
{
    IN_ALL(1, NO_BOX, 1e-7, BOUNDS STATES(3) "problem.potential = K * ((u - 1.3)^4 - 3 * u^2 + u)");
    IN_ALL(1, NO_BOX, 1e-7,
           BOUNDS STATES(2) "problem.potential = K * if((u > 0.25) * (u < 2.5), u, 20)");
    IN_ALL(1, {{0, 9}}, 1e-6, BOUNDS STATES(2) "problem.potential = K * (u^2 + 1 / u^6)");
    IN_ALL(1, {{0, 9}}, 1e-5, BOUNDS STATES(2) "problem.potential = K * (u^2 + 1 / u^2)");
    IN_ALL(1, NO_BOX, 1e-8, BOUNDS STATES(1) "problem.potential = -0.3 * K * exp(-(u - 2)^2)");
}

Test(covariance, of_wells_in_the_plane)
{
    IN_UNITS(2, NO_BOX, 1e-5,
             STATES(2) "problem.potential = K * ((u - 1)^2 + 3 * (v + 0.5)^4 + 0.5 * u * v)");
    IN_ALL(2, NO_BOX, 1e-3,
           STATES(1) "problem.potential = 5 * K * ((u - 0.5)^2 + 2 * (v + 0.25)^2 > 1)");
    IN_UNITS(2, NO_BOX, 1e-3,
             STATES(1) "problem.potential = K * (20 * (sqrt(u^2 + v^2) - 2)^2 + u)");
    IN_ALL(2, PLATE, 1e-4, STATES(2) "problem.potential = K * u", {{0.5, 2}, {0, 0.75}});
}

Test(covariance, of_bounds_in_the_plane_and_in_space)
{
    IN_UNITS(
        2, NO_BOX, 1e-4,
        BOUNDS STATES(2) "problem.potential = K * ((u - 1)^2 + 3 * (v + 0.5)^2 + 0.5 * u * v)");
    IN_ALL(2, NO_BOX, 1e-3,
           BOUNDS STATES(1) "problem.potential = -3 * K * exp(-(u - 1)^2 - 2 * (v + 0.5)^2)");
    IN_UNITS(2, {{0, 3}, {-1, 1}}, 1e-4,
             BOUNDS STATES(1) "problem.potential = K * u * v | boundary.a.where = u > 2.99999 | "
                              "boundary.a.type = robin | boundary.a.alpha = -K * L");
    IN_ALL(3, {{-1, 2}, {0, 2}, {1, 2.5}}, 1e-3,
           BOUNDS STATES(1) "problem.potential = K * (u^2 + 2 * v + 3 * w)");
}

Test(covariance, of_nuclei)
{
    IN_ALL(2, NO_BOX, 1e-4, STATES(1) "problem.potential = 0.1 * K * (u^2 + 2 * v^2)",
           .nuclei = {{.charge = 1, .position = {0.5, -0.25}}});
    IN_ALL(2, {{-6, 7}, {-5, 8}}, 1e-3, BOUNDS STATES(1) "problem.potential = 0",
           .nuclei = {{.charge = 1, .position = {0.5, -0.25}}});
    IN_ALL(2, NO_BOX, 1e-3, STATES(2) "problem.potential = 0",
           .nuclei = {{.charge = 1, .position = {0.5, -0.25}}, {.charge = 2, .position = {-1, 1}}});
    IN_ALL(3, NO_BOX, 1e-3, STATES(1) "problem.potential = 0.1 * K * (u^2 + 2 * v^2 + 3 * w^2)",
           .nuclei = {{.charge = 1, .position = {0.5, -0.25, 0.125}}});
}

Test(covariance, of_sources_and_jumps)
{
    IN_ALL(2, PLATE, 1e-5,
           POISSON "problem.diffusion = K * L^2 * (1 + u^2) | problem.source = K * A * exp(-400 * "
                   "((u - 0.3)^2 + 2 * (v - 0.7)^2))");
    IN_ALL(2, PLATE, 1e-3, POISSON "problem.exact = A * ((u - 0.5)^2 + (v - 0.75)^2)^0.6");
    IN_UNITS(2, PLATE, 1e-3,
             POISSON "problem.diffusion = K * L^2 * if((u - 0.3)^2 + 2 * (v - 0.9)^2 < 0.4, 10, 1) "
                     "| problem.source = K * A");
    IN_ALL(2, PLATE, 1e-3,
           POISSON "problem.diffusion = K * L^2 * if((u > 0.25) == (v > 0.75), 3, 1) | "
                   "problem.source = K * A");
}

Test(covariance, of_walls_and_corners)
{
    IN_ALL(2, PLATE, 1e-3,
           POISSON "boundary.a.where = (v < 1e-9) * (u > 0.25) * (u < 0.75) | boundary.a.type = "
                   "neumann | boundary.a.value = K * L * A");
    IN_ALL(3, {{-1, 1}, {0, 1.5}, {1, 2}}, 5e-2, POISSON "problem.source = K * A",
           {{0, 1}, {0, 0.5}, {1, 2}});
    IN_UNITS(2, PLATE, 1e-3,
             POISSON "boundary.a.where = 1 | boundary.a.value = A * exp(-900 * (u - 0.4)^2)");
}

Test(covariance, of_layers_flows_and_waves)
{
    IN_ALL(2, PLATE, 1e-2,
           POISSON "problem.diffusion = K * L^2 * 1e-3 | problem.reaction = K * (2 + u) | "
                   "problem.source = K * A * (1 + v)");
    IN_ALL(2, PLATE, 1e-3,
           POISSON "problem.reaction = -30 * K | problem.source = K * A * (1 + v + u)");
    IN_ALL(2, PLATE, 1e-2,
           POISSON "problem.velocity_x = 50 * K * L * ux | problem.velocity_y = 50 * K * L * uy | "
                   "problem.source = K * A * (1 + v)");
    IN_ALL(2, PLATE, 1e-2,
           "problem.equation = poisson | problem.diffusion_xx = K * L^2 * (1 + 400 * ux^2) | "
           "problem.diffusion_yy = K * L^2 * (1 + 400 * uy^2) | problem.source = K * A * (1 + v)");
}

Test(covariance, of_the_bound_of_a_poisson_problem)
{
    IN_UNITS(2, PLATE, 1e-3,
             BOUNDS POISSON
             "problem.diffusion = K * L^2 * (2 + u * v / 4) | problem.reaction = K * (1 + v) | "
             "problem.source = K * A * sin(3 * u + v) | boundary.a.where = u > 1.99999 | "
             "boundary.a.type = robin | boundary.a.alpha = K * L * (1 + v) | boundary.a.value = K "
             "* L * A * v | boundary.b.where = 1 | boundary.b.value = A * cos(u + 2 * v)");
    IN_UNITS(
        2, PLATE, 1e-4,
        BOUNDS POISSON
        "problem.exact = A * sin(4 * u + v^2) | boundary.a.where = 1 | boundary.a.type = neumann");
    IN_ALL(3, {{-1, 1}, {0, 1.5}, {1, 2}}, 1e-2,
           BOUNDS POISSON
           "problem.reaction = -K | problem.exact = A * exp(u - 2 * v) * sin(3 * w + u)");
}

Test(covariance, of_the_other_refinements)
{
    IN_ALL(2, PLATE, 1e-2,
           POISSON "method.refinement = hp | domain.cells = 2 | problem.exact = A * exp(-20 * (u - "
                   "0.3)^2 - 9 * (v - 0.7)^2)");
    IN_ALL(2, PLATE, 1e-2,
           STATES(2) "method.refinement = h | method.degree = 2 | domain.cells = 2 | "
                     "problem.potential = 9 * K * u * v");
}
