#include "support/host.h"

#include "adapt/bank_weiser.h"
#include "equation/general_solve.h"

/* On (0, pi), the mode sin(n x) is amplified by (n^2 + |c|) / |n^2 + c|. A uniform flow amplifies
 * none. */
Test(general_solve, finds_the_amplification_of_the_nearest_mode)
{
    static const struct {
        const char *keys;
        double amplification;
    } cases[] = {{"problem.reaction = -4.5", 17},
                 {"problem.reaction = -8.9", 179},
                 {"problem.velocity_x = 3 | problem.reaction = 1", 1}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        struct discretisation *own =
            &scenario_at(text("problem.equation = poisson | domain.box = 0 pi | domain.cells = 8 | "
                              "method.degree = 7 | problem.exact = x * (pi - x) + 2 | %s",
                              cases[k].keys),
                         STAGE_ASSEMBLED)
                 ->discretisation;
        double *norm = SCRATCH(double, own->system.pattern.start[own->system.pattern.size]),
               *x = SCRATCH(double, own->space->unknown_count), amplification = 0;
        CHECK_OK(system_assemble_norm(&own->system, &own->integrator, own->space, norm, &error));
        CHECK_OK(general_solve(own, norm, &(struct null_space){0}, x, &amplification, &error));
        CHECK_RATIO(amplification, cases[k].amplification, 1e-6);
        CHECK_EQUAL(x[own->space->free_count], 2);

        double *image = SCRATCH(double, own->space->unknown_count);
        const double size = POINT(4.5, 8.9, 1)[k];
        sparse_multiply(&own->system.pattern, norm, x, image);
        CHECK_RATIO(vector_dot(own->space->unknown_count, x, image),
                    pow(PI, 3) / 3 + size * (pow(PI, 5) / 30 + 2 * pow(PI, 3) / 3 + 4 * PI), 1e-11);
    }
}

/* Away from the resonant mode, the estimate is the definite one times the amplification, which
 * is 17. */
Test(general_solve, multiplies_the_estimate_by_it)
{
    const struct scenario *scenario =
        scenario_solve("problem.equation = poisson | method.refinement = auto | domain.box = 0 pi "
                       "| domain.cells = 8 | method.max_degree = 3 | "
                       "problem.exact = sin(x) | problem.reaction = -4.5 | stop.cycles = 1 | "
                       "stop.tolerance = 1e-9");
    CHECK_RATIO(quantity(scenario, -1, PUM_ERROR_ESTIMATE) * sqrt(5.5 * PI / 2) /
                    quantity(scenario, -1, PUM_TRUE_ERROR_ENERGY),
                17 * sqrt(2), 0.05);
}

Test(general_solve, begins_no_factor_that_would_not_fit)
{
    struct run *run = scenario_at("problem.equation = poisson | domain.box = 0 1, 0 1, 0 1 | "
                                  "domain.cells = 4 | method.degree = 3 | problem.velocity_x = 1",
                                  STAGE_ASSEMBLED);
    const struct pattern *pattern = &run->discretisation.system.pattern;
    run->budget.memory =
        run->budget.held + 64 * (double)pattern->start[run->discretisation.space->free_count];
    CHECK_EQUAL(run_solve(run, NULL, &error), PUM_ERROR_LIMIT);
    CHECK_CONTAINS(error.message, "the LU factors would take the memory");
}

/* Stretching an axis turns the tensor into a number; the errors differ by the factor of the area.
 */
Test(general_solve, estimates_under_a_tensor_as_on_the_stretched_domain)
{
    const char *common = "problem.equation = poisson | domain.cells = 6 | method.degree = 2 | "
                         "boundary.ymax.type = neumann | ";
    double errors[2];
    for (int k = 0; k < 2; k++) {
        struct run *run = scenario_at(
            text("%s %s", common,
                 k ? "domain.box = 0 3, 0 1 | problem.diffusion_xx = 9 | problem.exact = sin(pi * "
                     "x / 3) * sin(2 * y)"
                   : "domain.box = 0 1, 0 1 | problem.exact = sin(pi * x) * sin(2 * y)"),
            STAGE_SOLVED);
        SCOPED_BY(dual_norms_destroy) struct dual_norms norms = {0};
        CHECK_OK(bank_weiser_estimate(&norms, &run->discretisation.integrator,
                                      &run->solution.fields, NULL, false, INFINITY, &error));
        errors[k] = norms.totals->error[0];
    }
    CHECK_RATIO(errors[1], 3 * errors[0], 0.02);
}

/* The lowest level is below 0 in both, so the operator is not definite. */
Test(general_solve, amplifies_the_estimate_of_a_hosts_solution_as_that_of_its_own)
{
    static const char *const keys[] = {
        "problem.reaction = -2.6",
        "boundary.a.where = x < 0.5 | boundary.a.type = neumann | boundary.b.where = x > 1.5 | "
        "boundary.b.type = robin | boundary.b.alpha = -0.2"};
    for (int k = 0; k < COUNT_OF(keys); k++) {
        double estimates[2], *own = NULL;
        for (int given = 0; given < 2; given++) {
            struct run *run = scenario_at(
                text("problem.equation = poisson | domain.box = 0 2 | problem.source = exp(x) | "
                     "method.refinement = auto | method.max_degree = 2 | stop.tolerance = 0.5 | %s",
                     keys[k]),
                STAGE_ASSEMBLED);
            const int n = run->discretisation.space->free_count;
            CHECK_OK(run_solve(run, own, &error));
            own = memcpy(SCRATCH(double, n), run->solution.vectors, sizeof *own * (size_t)n);
            CHECK_OK(run_estimate(run, &error));
            CHECK(run->discretisation.integrator.general);
            estimates[given] = run->report.quantity[PUM_ERROR_ESTIMATE];
        }
        CHECK_RATIO(estimates[1], estimates[0], 1e-9);
    }
}
