#include "solve/problem.h"

#include "base/numbers.h"

#include <math.h>

void problem_destroy(struct problem *problem)
{
    coefficients_destroy(&problem->coefficients);
    for (int k = 0; k < problem->enrichment_count; k++)
        function_destroy(&problem->enrichments[k].function);
    for (int k = 0; k < problem->boundary_count; k++) {
        function_destroy(&problem->boundaries[k].where);
        function_destroy(&problem->boundaries[k].value);
        function_destroy(&problem->boundaries[k].alpha);
    }
    function_destroy(&problem->verification.split);
    functional_destroy(&problem->functional);
    for (int k = 0; k < problem->probe_count; k++)
        free(problem->probes[k].place);
    free(problem->probes);
    free(problem->eigenvalues);
    free(problem->domain.cuts);
    for (int d = 0; d < 3; d++)
        free(problem->domain.borders[d]);
    user_mesh_destroy(&problem->domain.user_mesh);
    free(problem->enrichments);
    free(problem->boundaries);
    free(problem->borders);
    free(problem->place);
    free(problem->mesh_place);
    *problem = (struct problem){0};
}

double problem_tolerance(const struct problem *problem)
{
    if (problem->stop.tolerance > 0)
        return problem->stop.tolerance;
    return problem->equation == EQUATION_POISSON ? 1e-3 : 1e-5;
}

/* Further nuclei only lower the levels, so each wanted state decays at least as fast as shell n of
 * the heaviest alone: as r^(n-1) exp(-kappa r). A wall at R lifts that by about (kappa^2 / m) x^2n
 * exp(-x) / (n! (n-1)!), with x = 2 kappa R. */
static double wall_distance(const struct problem *problem, double charge, double mass)
{
    const bool flat = problem->domain.dimension == 2;
    int shell = 0;
    for (int states = 0; states < problem->states; states += flat ? 2 * shell - 1 : shell * shell)
        shell++;
    const double kappa = mass * charge / (shell - (flat ? 0.5 : 0));
    const double tolerance = problem_tolerance(problem);
    double allowed = log(tolerance / 100 * mass / square(kappa)) - log(shell);
    for (int k = 2; k <= shell; k++)
        allowed += 2 * log(k);
    double x = 4 * shell + 4;
    while (2 * shell * log(x) - x > allowed)
        x++;
    return x / (2 * kappa);
}

void problem_choose_box(struct problem *problem, double mass)
{
    const struct coefficients *coefficients = &problem->coefficients;
    struct bounds *box = &problem->domain.box;
    double charge = 0;
    for (int k = 0; k < coefficients->nucleus_count; k++)
        charge = fmax(charge, coefficients->nuclei[k].charge);

    /* Screened, no atom up to argon reaches farther than sodium, whose last state decays as
     * exp(-0.45 r). */
    const double margin =
        wall_distance(problem, problem->equation == EQUATION_KOHN_SHAM ? 0.45 : charge, mass);
    for (int d = 0; d < problem->domain.dimension; d++) {
        box->low[d] = INFINITY;
        box->high[d] = -INFINITY;
        for (int k = 0; k < coefficients->nucleus_count; k++) {
            box->low[d] = fmin(box->low[d], coefficients->nuclei[k].position[d] - margin);
            box->high[d] = fmax(box->high[d], coefficients->nuclei[k].position[d] + margin);
        }
    }
}

void problem_choose_cells(struct problem *problem, bool coarse)
{
    struct domain *domain = &problem->domain;
    double longest = 0, unknowns = 0;
    for (int d = 0; d < domain->dimension; d++)
        longest = fmax(longest, domain->box.high[d] - domain->box.low[d]);
    for (int pairs = coarse ? 1 : (problem->method.degree > 2 ? 2 : 4);
         unknowns < 4 * problem->states; pairs *= 2) {
        unknowns = 1;
        for (int d = 0; d < domain->dimension; d++) {
            const double fraction = (domain->box.high[d] - domain->box.low[d]) / longest;
            domain->cells[d] = 2 * int_max(1, (int)lround(pairs * fraction));
            unknowns *= domain->cells[d] * problem->method.degree - 1;
        }
    }
}
