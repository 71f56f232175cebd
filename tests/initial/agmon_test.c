#include "support/layouts.h"

static struct reach reach_from(const char *description, const double point[3], double energy,
                               double action)
{
    struct layout *layout = bare_layout(description, 5);
    add_site(layout, point, 1);
    return agmon_reach(&layout->potential, &layout->sites, energy, action, &layout->box);
}

/* The integral of sqrt(x^2 - 1) from 1. */
static double oscillator_action(double x)
{
    return (x * sqrt(x * x - 1) - acosh(x)) / 2;
}

/* A step spends at most one unit of action. */
Test(agmon, ends_within_a_step_of_the_action_of_an_oscillator)
{
    const double center[3] = {3, -2, 5}, widths[3] = {1, 2, 0.5};
    for (int action = 3; action < 30; action += 4) {
        const struct reach reach =
            reach_from("domain.box = -50 50, -50 50, -50 50 | problem.mass = 0.5 | "
                       "problem.potential = (x - 3)^2 + (y + 2)^2 / 16 + 16 * (z - 5)^2",
                       center, 0, action);
        double slowest = INFINITY;
        for (int way = 0; way < 6; way++) {
            const int d = way / 2;
            const double t =
                (way % 2 ? reach.box.high[d] - center[d] : center[d] - reach.box.low[d]) /
                widths[d];
            CHECK_BETWEEN(t * t / 2, action - 1e-9, action + 1);
            slowest = fmin(slowest, t / widths[d]);
        }
        CHECK_RATIO(reach.decay, slowest, 1e-12);
        CHECK(reach.closed);
        CHECK_BETWEEN(
            oscillator_action(-reach_from("domain.box = -50 50 | problem.potential = x^2 / 2",
                                          ORIGIN, 0.5, action)
                                   .box.low[0]),
            action - 0.1, action + 1.1);
    }
}

/* Here kappa is 1. */
Test(agmon, is_closed_at_the_limit_once_a_third_of_the_action_is_spent)
{
    for (int side = 0; side < 2; side++) {
        const char *box = side ? "domain.box = -200 20" : "domain.box = -20 200";
        const struct reach nearly =
                               reach_from(text("%s | problem.potential = 0.5", box), ORIGIN, 0, 51),
                           open =
                               reach_from(text("%s | problem.potential = 0.5", box), ORIGIN, 0, 63);
        CHECK(nearly.closed && !open.closed);
        CHECK_EQUAL(side ? nearly.box.high[0] : -nearly.box.low[0], 20);
        CHECK_BETWEEN(side ? -nearly.box.low[0] : nearly.box.high[0], 51, 52.2);
    }
}

Test(agmon, starts_again_beyond_a_second_well)
{
    const struct reach reach = reach_from(
        "domain.box = -90 90 | problem.potential = 0.5 - (abs(x - 7) < 2)", ORIGIN, 0, 10);
    CHECK_BETWEEN(reach.box.high[0], 18.5, 20.5);
    CHECK_BETWEEN(reach.box.low[0], -11.2, -10);
}

Test(agmon, leaves_out_the_sites_that_lie_too_high_and_the_nuclei_from_the_decay)
{
    struct layout *layout = bare_layout("domain.box = -90 90, -80 80 | problem.nucleus = H 0 0", 5);
    add_site(layout, POINT(0, 0), 1)->cusp = 1;
    add_site(layout, POINT(50, 0), 1)->minimum = -0.5;
    const struct reach reach =
        agmon_reach(&layout->potential, &layout->sites, -0.5, 6, &layout->box);
    CHECK_BETWEEN(reach.box.high[0], 8, 12);
    CHECK_EQUAL(reach.decay, 1);
    const struct reach none = agmon_reach(&layout->potential, &layout->sites, -2, 6, &layout->box);
    CHECK(!none.closed && none.box.high[0] == 90 && none.box.low[1] == -80);
}

/* Across the valley at x, the least energy of -psi'' + x^2 y^2 is |x|. */
Test(agmon, counts_the_zero_point_energy_of_a_valley_that_narrows)
{
    for (int action = 6; action < 40; action *= 2) {
        const struct reach reach = reach_from("domain.box = -50 52, -50 52 | problem.mass = 0.5 | "
                                              "problem.potential = (x - 1)^2 * (y - 1)^2 - 1",
                                              POINT(1, 1), 1, action);
        CHECK(reach.closed);
        for (int way = 0; way < 4; way++)
            CHECK_BETWEEN(
                pow(fabs((way % 2 ? reach.box.high : reach.box.low)[way / 2] - 1) - 2, 1.5) * 2 / 3,
                0.93 * action, action + 1);
    }
}

Test(agmon, keeps_to_a_slanted_valley_but_does_not_slide_down_a_slope)
{
    for (int sign = -1; sign < 2; sign += 2) {
        const struct reach valley = reach_from(
            text("domain.box = -90 90, -90 90 | problem.potential = 0.5 + 0.1 * (x + %d * y)^2",
                 sign),
            ORIGIN, 0, 20);
        CHECK_BETWEEN(valley.box.high[0], 19, 21.2);
        CHECK_BETWEEN(valley.box.low[1], -21.2, -19);
        /* It moves aside by 1.5 for each step ahead, and so meets the cliff at x = 20. */
        const char *cliff = text("domain.box = -90 90, -90 90 | problem.potential = 0.5 + %d * "
                                 "(1e-9 * y) - (abs(y) > 30)",
                                 sign);
        CHECK_BETWEEN(reach_from(cliff, ORIGIN, 0, 17).box.high[0], 17, 18.2);
        CHECK_EQUAL(reach_from(cliff, ORIGIN, 0, 30).box.high[0], 90);
    }
}
