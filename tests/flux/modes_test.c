#include "flux/modes.h"
#include "support/check.h"

static const struct flux_modes *modes_of(int degree)
{
    struct reference *reference = NULL;
    struct flux_modes *modes = SCRATCH(struct flux_modes, 1);
    CHECK_OK(reference_create(&reference, &error));
    CHECK_OK(flux_modes_compute(modes, reference, degree, &error));
    free(reference);
    return modes;
}

/* The load u -> j0 u(0) + j1 u(1) has a dual norm in hyperbolic functions. */
Test(flux_modes, bound_the_loads_at_the_ends_of_a_rod_and_tend_to_their_norm)
{
    uint64_t seed = 1;
    for (int degree = 1; degree <= MOST_FLUX_DEGREE; degree++) {
        const struct flux_modes *modes = modes_of(degree);
        const struct cube_form form = {{random_between(&seed, 0.5, 2)},
                                       random_between(&seed, 1, 9)};
        const double j0 = random_between(&seed, -1, 1), j1 = random_between(&seed, -1, 1),
                     rate = sqrt(form.mass / form.stiffness[0]),
                     exact = ((j0 * j0 + j1 * j1) * cosh(rate) + 2 * j0 * j1) /
                             (form.stiffness[0] * rate * sinh(rate));
        double weights[MOST_FLUX_MODES], energy = 0;
        flux_modes_weigh(modes, 1, &form, weights);
        weights[0] = 1 / form.mass;
        for (int mode = 0; mode < modes->count; mode++)
            energy +=
                weights[mode] * square(j0 * modes->of_end[0][mode] + j1 * modes->of_end[1][mode]);
        CHECK_BETWEEN(energy / exact, 1 - 1e-12, 1 + 1e-12 + pow(10, -degree));
    }
}

Test(flux_modes, are_like_cosines)
{
    const struct flux_modes *modes = modes_of(MOST_FLUX_DEGREE);
    for (int mode = 0; mode <= modes->degree; mode++)
        CHECK_BETWEEN(modes->stiffness[mode], square(mode * PI) * (1 - 1e-12),
                      mode < 5 ? square(mode * PI) * (1 + 1e-6) : INFINITY);
}

Test(flux_modes, keep_the_norm_of_a_neighbours_polynomial_on_its_two_halves)
{
    const struct flux_modes *modes = modes_of(6);
    for (int backwards = 0; backwards < 2; backwards++)
        for (int k = 0; k <= modes->degree; k++) {
            double norms[3] = {0};
            for (int part = 0; part < 3; part++)
                for (int mode = 0; mode < modes->count; mode++)
                    norms[part] += square(modes->of_neighbour[part][backwards][k][mode]);
            CHECK_NEAR(norms[SPANS], 1, 1e-12);
            CHECK_NEAR(norms[LOW] + norms[HIGH], 2, 1e-12);
        }
    CHECK_NEAR(modes->of_neighbour[LOW][0][1][0], -sqrt(3) / 2, 1e-12);
    CHECK_NEAR(modes->of_neighbour[HIGH][1][1][0], sqrt(3) / 2, 1e-12);
}
