#include "problem/problem.h"

/* Where none is asked for: of an eigenvalue or an energy, in hartree; and of the relative energy
 * error. Most problems reach these within seconds. */
static const double ENERGY_TOLERANCE = 1e-5, RELATIVE_TOLERANCE = 1e-3;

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
    free(problem->given_nuclei);
    free(problem->text);
    free(problem->place);
    free(problem->mesh_place);
    *problem = (struct problem){0};
}

double problem_tolerance(const struct problem *problem)
{
    if (problem->stop.tolerance > 0)
        return problem->stop.tolerance;
    return problem->coefficients.eigenproblem ? ENERGY_TOLERANCE : RELATIVE_TOLERANCE;
}

/* Bounds of an eigenvalue lie about this many times as far apart as its estimate says. More makes
 * the first cycle dearer, and may save a second. By judgement. */
enum { BOUNDS_MARGIN = 4 };

double problem_aim(const struct problem *problem)
{
    const bool wider = problem->method.bounds && problem->coefficients.eigenproblem;
    return problem_tolerance(problem) / (wider ? BOUNDS_MARGIN : 1);
}
