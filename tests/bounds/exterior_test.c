#include "support/scenario.h"

#include "bounds/exterior.h"

/* Its centre is (2, -1, 10), and its half sides are 1, 2 and 4. */
static const struct bounds BOX = {{1, -3, 6}, {3, 1, 14}};

/* In u, v and w, that box is the cube from -1 to 1. */
static const struct coefficients *coefficients_of(const char *potential)
{
    return &scenario_problem(
                text("domain.box = 0 1, 0 1, 0 1 | constants.u = x - 2 | constants.v = (y + 1) / 2 "
                     "| constants.w = (z - 10) / 4 | problem.potential = %s",
                     potential))
                ->coefficients;
}

static const char *well_at(double u, double v, double w, double half)
{
    return text("(abs(u - %g) < %g) * (abs(v - %g) < %g) * (abs(w - %g) < %g)", u, half, v, half, w,
                half);
}

Test(exterior, takes_in_twice_the_shell_of_the_farthest_well_in_any_direction)
{
    for (int way = 0; way < 27; way++) {
        const double scale = ldexp(1.5, way % 15);
        const char *well = well_at(scale * (way % 3 - 1), scale * (way / 3 % 3 - 1),
                                   scale * (floor(way / 9.0) - 1), 0.1);
        const struct exterior exterior =
            exterior_enclose(coefficients_of(text("-%s", well)), &BOX, -0.5);
        const double factor = way == 13 ? 1 : ldexp(4, way % 15);
        CHECK(exterior.bounded && exterior.box.low[1] == -1 - 2 * factor &&
              exterior.box.high[2] == 10 + 4 * factor && exterior.box.low[0] == 2 - factor);
    }
}

Test(exterior, includes_only_the_wells_below_a_valley_that_runs_off)
{
    const char *valley = text("-10 * (abs(v) < 1) - 30 * %s - 9 * %s", well_at(0, 3, 0, 0.1),
                              well_at(0, 50, 0, 0.1));
    const struct exterior exterior = exterior_enclose(
        coefficients_of(text("%s - 10.1 * %s", valley, well_at(0, 12, 0, 0.1))), &BOX, 0);
    CHECK(!exterior.bounded && exterior.box.high[0] == 2 + 8);
}

Test(exterior, is_searched_on_to_the_largest_coordinate_for_a_separator)
{
    FOR_EACH (far, 1e5, 1e11, 1e17, 1e23, 1e29)
        CHECK_EQUAL(exterior_is_clear_beyond(
                        coefficients_of(text("-%s", well_at(far, 0, 0, far / 10))), &BOX, -0.5),
                    far > 1e31);
}

/* A cube of side s holds a state at 3 a (pi / s)^2 above its floor. */
Test(exterior, is_open_only_if_a_state_fits_into_a_far_well)
{
    double point[3];
    for (int sign = -1; sign < 2; sign += 2) {
        const struct coefficients *beyond = coefficients_of(text("-(%d * z > 100)", sign));
        CHECK(exterior_is_open(beyond, &BOX, -0.5, point) && sign * point[2] > 100);
        CHECK(!exterior_is_open(beyond, &BOX, -1, point));
    }
    const struct coefficients *channel = coefficients_of("-(abs(y + 1) < 4.1)");
    CHECK(exterior_is_open(channel, &BOX, -1 + 1.01 * 1.5 * square(PI / 8), point));
    CHECK(!exterior_is_open(channel, &BOX, -1 + 0.99 * 1.5 * square(PI / 8), point));
}
