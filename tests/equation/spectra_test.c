/* States that a search by samples would miss, and potentials that are hard to put a box around.
 * Unless a test says otherwise, the values are from spectral elements in 1D. */
#include "support/host.h"

#define AUTO "method.refinement = auto | "
#define LATTICE "problem.potential = 5 * cos(x) + 2 * cos(1.618034 * x)"
#define LEVELS(...)                                                                                \
    COUNT_OF(((const double[]){__VA_ARGS__})), (const double[])                                    \
    {                                                                                              \
        __VA_ARGS__                                                                                \
    }

static const double LATTICE_GROUND = -5.45416963749;

static const pum_solution *check_solution(pum_problem *problem, double tolerance, int count,
                                          const double *levels)
{
    CHECK_OK(pum_problem_set_number(problem, "stop.tolerance", tolerance));
    CHECK_OK(pum_problem_set_number(problem, "problem.states", count));
    const pum_solution *solution = solution_of(problem);
    CHECK_THAT(pum_solution_outcome(solution) == PUM_CONVERGED, "%s",
               pum_solution_reason(solution));
    for (int k = 0; k < count; k++)
        CHECK_BETWEEN(pum_solution_eigenvalue(solution, -1, k), levels[k] - 1e-3 * tolerance,
                      levels[k] + tolerance);
    return solution;
}

static const pum_solution *check_levels(const char *description, double tolerance, int count,
                                        const double *levels)
{
    return check_solution(problem_of(text(AUTO "%s", description)), tolerance, count, levels);
}

Test(spectra, has_the_deepest_of_many_wells)
{
    check_levels(LATTICE " | domain.box = -50 50", 1e-5, LEVELS(LATTICE_GROUND));
    check_levels(LATTICE " + y^2 / 2 | domain.box = -50 50, -6 6", 1e-5,
                 LEVELS(LATTICE_GROUND + 0.5));
    check_levels(
        "problem.potential = 5.67 * cos(x) + 2.008 * cos(0.525 * x + 2.961) + 0.0005 * x^2", 1e-5,
        LEVELS(-5.620158711858, -5.619908250294));
}

/* The levels of the band are 2e-6 apart, far less than the first mesh's error in some of the wells.
 */
Test(spectra, of_a_narrow_band_is_spread_over_all_its_wells)
{
    check_levels("problem.potential = 2.392369315894515 * cos(x - 12.863425895163509 + "
                 "0.8424001883518306) | "
                 "domain.box = -38.879416043623074 64.60626783395008",
                 1e-7, LEVELS(-1.65174023708));
}

Test(spectra, misses_that_well_if_the_count_is_turned_off)
{
    CHECK_BETWEEN(lowest_of(problem_of(AUTO LATTICE " | domain.box = -50 50 | method.count = no")),
                  LATTICE_GROUND + 0.01, 0);
}

/* One well lies in a single cell, which raises its state far above the band. The others avoid it.
 */
Test(spectra, of_a_band_reaches_into_a_well_that_the_mesh_detunes)
{
    check_levels("constants.u = 224.65122654578383 * (x - 0.05420349330682515) | "
                 "problem.potential = 50468.17358852509 * (1.1679965933258052 * cos(u + "
                 "2.3676972401675247)) | "
                 "domain.box = -0.10410247006863285 0.21250945668228313",
                 1.7168959573560687, LEVELS(-33404.260144778, -33400.081413533, -33393.454683682));
}

/* A well lies at a hanging face, beside a cell of a much higher degree. */
Test(spectra, of_a_band_is_not_broken_at_a_hanging_face)
{
    check_levels(
        "constants.u = 2.801507698225244 * (x - 5.677222946904353) | "
        "constants.v = 2.801507698225244 * (y + 7.078141391946828) | "
        "problem.potential = 7.848445383215305 * (1.1901763548633317 * cos(u + 3.7109371724867914) "
        "+ (1.8365544893795973 * v)^2 / 2) | "
        "domain.box = -9.196039927232688 20.55048582104139, -10.00116100364235 -4.707593246535666",
        0.0003657606243691304,
        LEVELS(1.8788013769, 1.8792477868, 1.8799655375, 1.8809166791, 1.8820509215, 1.8833083403));
}

Test(spectra, is_counted_under_every_refinement)
{
    static const char *const methods[] = {"h", "hp", "global"};
    for (int k = 0; k < COUNT_OF(methods); k++)
        check_solution(
            problem_of(
                text("method.refinement = %s | method.degree = 2 | domain.box = -9 9 | "
                     "problem.potential = "
                     "x^2 / 2 - 3e4 / cosh(100 * (x - 7.0123))^2 - (x^2 / 2 - 19900) * (x > 6)",
                     methods[k])),
            1e-2, LEVELS(-100)); /* Poschl and Teller's, on a plateau */
}

static int lattice(size_t count, const double *points, double *values, void *context)
{
    (void)context;
    for (size_t i = 0; i < count; i++)
        values[i] = 5 * cos(points[3 * i]) + 2 * cos(1.618034 * points[3 * i]);
    return 0;
}

Test(spectra, of_a_callback_is_counted_from_samples)
{
    pum_problem *problem = problem_of(AUTO "domain.box = -50 50");
    CHECK_OK(pum_problem_set_function(problem, "problem.potential", lattice, NULL));
    check_solution(problem, 1e-5, LEVELS(LATTICE_GROUND));
}

/* Poschl and Teller's wells. The deeper one is written so that its formula names no place. */
Test(spectra, has_a_well_far_outside_the_first_box)
{
    check_levels("constants.f = exp(-abs(x - 300) * 5) | problem.potential = -3 / cosh(x)^2 - 300 "
                 "* (f / (1 + f^2))^2",
                 1e-6, LEVELS(-50, -12.5, -2));
    check_levels("constants.u = sinh(x / 1e4 - 3) * 5e4 | problem.potential = -3 / cosh(x)^2 - 75 "
                 "/ cosh(u)^2",
                 1e-4, LEVELS(-50, -12.5));
}

Test(spectra, has_a_state_at_a_wall_that_attracts)
{
    check_levels("problem.mass = 0.5 | problem.potential = x^2 | domain.box = -20 20 | "
                 "boundary.a.where = x > 9 | boundary.a.type = robin | boundary.a.alpha = -25",
                 1e-5, LEVELS(-225.7997110745));
}

/* In closed form. */
Test(spectra, starts_at_zero_with_neither_potential_nor_wall)
{
    const double first = PI * PI / 2;
    check_levels("domain.box = 0 1, 0 1, 0 1 | boundary.a.where = 1 | boundary.a.type = neumann",
                 1e-5, LEVELS(0, first, first, first));
    check_levels("domain.box = 0 2*pi | domain.periodic = x", 1e-5, LEVELS(0));
}

Test(spectra, of_wells_that_lean_on_a_jump)
{
    check_levels("problem.potential = if((x > 0) * (x < 2), x, 20)", 1e-5,
                 LEVELS(1.850692825926, 4.639064962807));
    check_levels("problem.potential = if(x < 0, 100, x^2 / 2)", 1e-5,
                 LEVELS(1.421975976214, 3.381659449036, 5.351081865266));
    check_levels("problem.mass = 0.067 | problem.potential = if(x < 0, 0.3 / 27.211386, 1e-5 * x)",
                 1e-9, LEVELS(0.001853267018381, 0.003432581141284, 0.004724455094292));
    /* As good as an infinite square well. */
    check_levels("problem.potential = if(abs(x) < 1, 0, 1e20)", 1e-5,
                 LEVELS(PI * PI / 8, PI * PI / 2));
}

Test(spectra, of_cores_that_repel)
{
    check_levels("problem.mass = 1000 | domain.box = 0 80 | problem.potential = 4 * 4.5e-4 * ((6.4 "
                 "/ r)^12 - (6.4 / r)^6)",
                 1e-9, LEVELS(-0.0001497797635647));
    check_levels("problem.mass = 0.5 | problem.potential = x^2 + 1 / x^6 | domain.box = 0 10", 1e-5,
                 LEVELS(4.659939969574));
    /* Kratzer's, in closed form, with the pole far from the origin. */
    check_levels("problem.potential = -1 / abs(x - 70) + 0.1 / (x - 70)^2 | domain.box = 70 200",
                 1e-7, LEVELS(-0.5 / square(0.5 + sqrt(0.45))));
}

/* The ring lies between two samples of every ray from its centre. */
Test(spectra, of_a_thin_ring_needs_no_box)
{
    check_levels("problem.potential = -3 * (x^2 + y^2 > 5.7^2) * (x^2 + y^2 < 6.6^2)", 1e-3,
                 LEVELS(-1.4932840518));
}

/* Its states go as x^s, with s (s - 1) = -0.2. */
Test(spectra, of_a_pole_that_attracts)
{
    check_levels("problem.potential = x^2 / 2 - 0.1 / x^2 | domain.box = 0 10", 1e-4,
                 LEVELS(1 + sqrt(0.05)));
}

/* By a Ritz method in oscillator functions, to 8 decimals. */
Test(spectra, of_valleys_that_narrow)
{
    CHECK_CONTAINS(notes_of(check_levels("problem.mass = 0.5 | problem.potential = x^2 * y^2", 1e-5,
                                         LEVELS(1.10822316))),
                   "has valleys");
}

/* In closed form. The last state that is wanted is one of two or three with that energy. */
Test(spectra, may_end_within_a_level)
{
    check_levels("problem.potential = (x^2 + 4 * y^2) / 2", 1e-5, LEVELS(1.5, 2.5, 3.5));
    check_levels("domain.box = 0 pi, 0 pi, 0 pi", 1e-5, LEVELS(1.5, 3));
}

Test(spectra, of_a_metastable_well_needs_a_box)
{
    static const char *const falling[] = {
        "problem.states = 6 | problem.potential = (x^2 + y^2) / 2 + 0.1118 * (x^2 * y - y^3 / 3)",
        "problem.nucleus = H 0 0 0 | problem.potential = 0.01 * z"};
    for (int k = 0; k < COUNT_OF(falling); k++)
        CHECK_CONTAINS(failure_of(problem_of(text(AUTO "%s", falling[k])), PUM_ERROR_INPUT),
                       "only metastable; give a 'box'");
    CHECK_CONTAINS(pum_solution_reason(solution_of(
                       problem_of(AUTO "problem.potential = 10 * x^2 * exp(-x^2 / 4)"))),
                   "give 'box'");
}

Test(spectra, is_not_called_converged_if_it_cannot_be_counted)
{
    const pum_solution *solution =
        solution_of(problem_of("method.refinement = h | method.quadrature = gauss | method.degree "
                               "= 3 | domain.box = 0 1 | "
                               "problem.potential = -1e30 * (x > 0.3) * (x < 0.3 + 1e-14)"));
    CHECK_EQUAL(pum_solution_outcome(solution), PUM_LIMIT);
    CHECK_CONTAINS(pum_solution_reason(solution), "cannot be counted");
    CHECK_CONTAINS(pum_solution_reason(solution), "'count = no'");

    struct scenario *s = scenario_create(AUTO LATTICE " | domain.box = -50 50", 1);
    s->run.solution.completeness.searches = 7;
    CHECK_OK(run_to_end(&s->run, &error));
    CHECK_CONTAINS(s->history.reason.message, "could not be ruled out");
}
