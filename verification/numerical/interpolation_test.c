/* The local estimates behind the error indicator. docs/paper.md says where they differ from the
 * paper's. */
#include "numerical/quasi_interpolant.h"
#include "support/check.h"

static const struct {
    double mu;
    int power;
} decays[] = {{1, 1}, {3, 1}, {0.5, 2}, {4, 2}, {2, 3}};

/* r^s is in H^1 only for s > 1 - d/2. One such point lies in each kind of cell. */
static const char *barely_h1(int dimension)
{
    const char *rest = dimension == 2 ? "y^2" : "y^2 + z^2";
    const double half = (1 - dimension / 2.0 + 0.1) / 2;
    return text(
        "(x^2 + %s)^%g + ((x - 0.375)^2 + %s)^%g - ((x + 0.5)^2 + %s)^%g + ((x - 0.75)^2 + %s)^%g",
        rest, half, rest, half, rest, half, rest, half);
}

/* A constant is a supremum over v; here, over a smooth function and a rough one. */
static void measure(int dimension, int decay, int n,
                    struct interpolation_constants worst[CELL_KINDS])
{
    struct interpolation_case which = {dimension, decays[decay].mu, decays[decay].power,
                                       "2 + sin(3*x + 1) * exp(y)"};
    struct interpolation_constants rough[CELL_KINDS];
    quasi_interpolant_measure(which, n, worst);
    which.v = barely_h1(dimension);
    quasi_interpolant_measure(which, n, rough);
    for (int kind = 0; kind < CELL_KINDS; kind++) {
        worst[kind].stability = fmax(worst[kind].stability, rough[kind].stability);
        worst[kind].cell = fmax(worst[kind].cell, rough[kind].cell);
        worst[kind].face = fmax(worst[kind].face, rough[kind].face);
    }
}

/* A missing power of h would raise a constant by 2^(1/2) or more in each step. The standard cells'
 * constants stay put, and no other kind's rises above theirs. */
static void check_bounded(int dimension, int coarsest, int finest)
{
    for (int decay = 0; decay < COUNT_OF(decays); decay++) {
        struct interpolation_constants first[CELL_KINDS], now[CELL_KINDS];
        measure(dimension, decay, coarsest, first);
        for (int n = 2 * coarsest; n <= finest; n *= 2) {
            measure(dimension, decay, n, now);
            for (int kind = 0; kind < CELL_KINDS; kind++) {
                CHECK_BETWEEN(now[kind].stability, 0.1, 1);
                CHECK_BETWEEN(now[kind].cell, 0.01, 1.15 * first[STANDARD].cell);
                CHECK_BETWEEN(now[kind].face, 0.01, 1.15 * first[STANDARD].face);
            }
        }
    }
}

Test(interpolation, is_stable_and_accurate_in_two_dimensions)
{
    check_bounded(2, 32, 256);
}

Test(interpolation, is_stable_and_accurate_in_three_dimensions)
{
    check_bounded(3, 16, 32);
}

/* The paper has O(h^p) on every enriched and blending cell. That q 1 is not 1 also shows that its
 * estimates cannot hold with |v|_1 alone on the right. */
Test(interpolation,
     keeps_constants_to_second_order_only_where_all_nodes_are_enriched_and_f_is_smooth)
{
    for (int dimension = 2; dimension <= 3; dimension++)
        /* For p = 3, the blending cells of the meshes that 3D affords see too different slopes. */
        for (int k = 0; k < COUNT_OF(decays) - (dimension == 3); k++) {
            const struct interpolation_case one = {dimension, decays[k].mu, decays[k].power, "1"};
            const int n = dimension == 2 ? 64 : 16;
            const double slack = dimension == 2 ? 0.1 : 0.35;
            struct interpolation_constants coarse[CELL_KINDS], fine[CELL_KINDS];
            quasi_interpolant_measure(one, n, coarse);
            quasi_interpolant_measure(one, 2 * n, fine);
            CHECK_BETWEEN(fine[STANDARD].deviation, 0, 1e-15);
            CHECK_NEAR(log2(coarse[BLENDING].deviation / fine[BLENDING].deviation), 1, slack);
            CHECK_NEAR(log2(coarse[ENRICHED].deviation / fine[ENRICHED].deviation), 2, slack);
            CHECK_NEAR(log2(coarse[CENTRAL].deviation / fine[CENTRAL].deviation), one.power, slack);
        }
}
