/* What `auto` makes of estimates that an equation hands it. */
#include "support/scenario.h"

static struct run *run;
static struct equation_type scripted;
static struct error_estimate script;
static double shares[4][2]; /* [cell][field] */
static int widenings;

/* Each degree leaves a tenth. */
static pum_status estimate_by_script(struct equation *equation,
                                     struct discretisation *discretisation,
                                     const struct solution *solution,
                                     struct error_estimate *estimate, pum_error *own)
{
    (void)equation, (void)solution;
    error_estimate_destroy(estimate);
    *estimate = script;
    estimate->safety = 1;
    estimate->norms.count = 2;
    PUM_TRY(PUM_ALLOCATE(estimate->norms.cells, 2 * discretisation->mesh.cell_count, own));
    PUM_TRY(PUM_ALLOCATE(estimate->norms.totals, 2, own));
    PUM_TRY(PUM_ALLOCATE(estimate->singular, discretisation->mesh.cell_count, own));
    for (int k = 0; k < 8; k++) {
        const double share = shares[k / 2][k % 2];
        estimate->norms.cells[k] =
            (struct dual_share){{share, share / 10, share / 100, 0}, share, 0, 0};
        dual_share_add(&estimate->norms.totals[k % 2], 1, &estimate->norms.cells[k]);
    }
    estimate->discretisation = estimate->norm = estimate->norms.totals->error[0];
    return PUM_OK;
}

static pum_status count_widening(struct equation *equation, struct layout *layout,
                                 const struct solution *solution, double wall, pum_error *own)
{
    (void)equation, (void)solution, (void)own;
    CHECK(wall == script.wall && layout->widenings == ++widenings);
    return PUM_OK;
}

/* Four cells of degree 3, and a second state 4 above the first. */
static void start(const char *stop)
{
    run = scenario_at(text("method.refinement = auto | domain.box = 0 1 | domain.cells = 8 | "
                           "method.count = no | %s",
                           stop),
                      STAGE_SOLVED);
    scripted = *run->equation.type;
    scripted.estimate = estimate_by_script;
    scripted.widen = count_widening;
    run->equation.type = &scripted;
    run->solution.eigenvalues[1] = run->solution.eigenvalues[0] + 4;
    run->solution.progress.rounding = run->solution.shift.uncertainty = 0;
    script = (struct error_estimate){0};
    memset(shares, 0, sizeof shares);
    widenings = 0;
}

/* A digit for each of the first cells, or 's' for a split; or NULL at a limit. */
static const char *marks_now(void)
{
    int marks[8];
    char *digits = SCRATCH(char, 5);
    CHECK_OK(run_estimate(run, &error));
    if (run_mark(run, marks, &error) != PUM_OK)
        return NULL;
    for (int cell = 0; cell < 4; cell++)
        digits[cell] = "s01234"[marks[cell] + 1];
    return digits;
}

static const char *marks_for(double first)
{
    shares[0][0] = first;
    return marks_now();
}

Test(marks, aim_at_two_fifths_of_what_the_floor_and_the_walls_leave_of_the_tolerance)
{
    start("stop.tolerance = 1");
    CHECK_CONTAINS(marks_for(3.9), "1000");
    CHECK_CONTAINS(marks_for(4.1), "2000");
    script.floor = 0.15;
    script.wall = 0.1;
    script.eta_squared = 9;
    CHECK_CONTAINS(marks_for(2.9), "1000");
    CHECK(fabs(run->assessment.estimate - 3.15) < 1e-14 && run->assessment.eta == 3 &&
          run->assessment.indicators[0] == 2.9);
    CHECK_CONTAINS(marks_for(3.1), "2000");
    script.floor = 0.9; /* half is always left */
    CHECK_CONTAINS(marks_for(1.9), "1000");
    CHECK_CONTAINS(marks_for(2.1), "2000");
    script.floor = 4;
    CHECK_CONTAINS(marks_for(7.9), "1000");
    CHECK_CONTAINS(marks_for(8.1), "2000");
}

Test(marks, at_least_halve_the_error_and_gain_a_factor_of_25_with_no_tolerance)
{
    start("stop.tolerance = 1");
    for (int cell = 1; cell < 4; cell++)
        shares[cell][0] = 0.01 * (1 - 0.1 * cell);
    CHECK_CONTAINS(marks_for(0.01), "1100");
    start("stop.cycles = 9");
    shares[1][0] = 0.03;
    CHECK_CONTAINS(marks_for(1), "2000");
    shares[1][0] = 0.035;
    CHECK_CONTAINS(marks_now(), "2100");
    shares[1][0] = 0;
    CHECK_CONTAINS(marks_for(0), "ssss");
}

/* The second state may keep the tolerance and half its distance, 3 in all. */
Test(marks, heed_a_further_state_only_if_its_error_could_bring_it_near)
{
    start("stop.tolerance = 1");
    shares[2][1] = 1.4;
    CHECK_CONTAINS(marks_for(2), "1000");
    CHECK_EQUAL(run->assessment.indicators[2], 0);
    shares[2][1] = 1.6;
    CHECK_CONTAINS(marks_now(), "1010");
    shares[2][1] = 0.5;
    CHECK_CONTAINS(marks_for(0.2), "1010");
}

Test(marks, give_way_to_a_wider_box_once_the_walls_dominate_or_the_mesh_is_resolved)
{
    const struct {
        double wall, floor, error;
        bool widens;
    } cases[] = {{6.1, 0, 2, true},     {5.9, 0, 2, false},     {0.51, 0, 0.45, true},
                 {0.49, 0, 0.1, false}, {0.51, 0, 0.55, false}, {0.7, 0.8, 0.1, false}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        start("stop.tolerance = 1");
        script.wall = cases[k].wall;
        script.floor = cases[k].floor;
        CHECK_EQUAL(marks_for(cases[k].error)[0] == '0', cases[k].widens);
        CHECK_OK(run_adapt(run, &error));
        CHECK(widenings == cases[k].widens &&
              !run->solution.unbound ==
                  (run->discretisation.layout->reach.closed || !cases[k].widens));
    }
}

Test(marks, give_way_to_a_finer_quadrature_once_that_takes_three_tenths_of_the_tolerance)
{
    for (int k = 0; k < 4; k++) {
        start("stop.tolerance = 2");
        const struct accuracy *accuracy = &run->discretisation.integrator.setup.accuracy;
        const double before = k == 3 ? 2e-14 : 1e-6;
        integrator_tighten(&run->discretisation.integrator, before);
        script.quadrature = k == 0 ? 0.58 : 0.75;
        CHECK_EQUAL(marks_for(k == 2 ? 3 : 1)[0], k % 2 ? '0' : '1');
        CHECK_OK(run_adapt(run, &error));
        CHECK_RATIO(accuracy->plain, k == 0 ? before : fmax(0.08 * before, 1e-14), 1e-12);
    }
}

Test(marks, end_in_a_limit_at_the_floor_or_after_four_cycles_of_little_gain_near_rounding)
{
    start("stop.tolerance = 1");
    script.floor = 1;
    CHECK(marks_for(1.1) != NULL && marks_for(0.9) == NULL);
    const struct {
        double rounding, uncertainty, last;
        bool stalls;
    } cases[] = {{1e-3, 0, 8.1, true},
                 {1e-3, 0, 7.9, false},
                 {0.8e-3, 0, 8.1, false},
                 {0.82, 0.82, 8.1, true},
                 {0.8, 0.8, 8.1, false}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        start("stop.tolerance = 1");
        run->solution.progress.rounding = cases[k].rounding;
        run->solution.shift.uncertainty = cases[k].uncertainty;
        for (int cycle = 0; cycle < 4; cycle++)
            CHECK(marks_for(10 - 0.4 * cycle) != NULL);
        CHECK_EQUAL(marks_for(cases[k].last) == NULL, cases[k].stalls);
    }
}

/* A cell with no forecast of its own is taken to keep a quarter for each degree. */
Test(marks, follow_the_shares_of_a_bound_in_place_of_the_estimates)
{
    start("stop.tolerance = 1");
    shares[3][0] = 50;
    script.floor = 0.01;
    (void)marks_for(1e-3);
    struct certificate *certificate = &run->solution.certificate;
    CHECK_OK(PUM_ALLOCATE(certificate->shares, 8, &error));
    for (int k = 0; k < 4; k++) {
        int marks[8];
        const int cell = k / 2;
        memset(certificate->shares, 0, 8 * sizeof(double));
        certificate->discretisation = certificate->shares[cell] =
            (cell == 0 ? 10 : 4) * 0.3 * (k % 2 ? 1.03 : 0.97);
        certificate->floor = 0.15;
        certificate->wall = 0.1;
        run->strategy.type->heed_bounds(&run->strategy, &run->solution);
        CHECK_OK(run_mark(run, marks, &error));
        CHECK(marks[cell] == 1 + k % 2 && marks[3] == 0);
    }
}
