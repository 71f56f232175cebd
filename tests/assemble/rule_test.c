/* How many points the rules of cells and faces spend. */
#include "support/scenario.h"

#include "assemble/face_rule.h"

static struct integrator *integrator;
static struct cell cell;

static void prepare(const char *description)
{
    struct run *run = scenario_at(text("domain.cells = 1 | %s", description), STAGE_SPACE);
    integrator = &run->discretisation.integrator;
    cell = space_cell(run->discretisation.space, 0);
    CHECK_OK(integrator_prepare(integrator, run->discretisation.space, &error));
}

static const struct rule *rule_for(struct piece piece, enum purpose purpose)
{
    *integrator->records->pieces = piece;
    integrator->records->piece_count = 1;
    CHECK_OK(integrator_rule(integrator, &cell, purpose, integrator->workspace, &error));
    return &integrator->workspace->rule;
}

/* The indicator, the estimator, the true error, the matrices and the bounds, for degree 3. */
Test(rule, takes_a_share_of_the_extra_points_that_suits_its_purpose)
{
    const int expected[5][3] = {{4, 5, 7}, {8, 8, 9}, {5, 6, 8}, {4, 7, 12}, {7, 9, 14}};
    prepare("domain.box = 0 1, 0 1, 0 1 | method.degree = 3");
    for (enum purpose purpose = FOR_INDICATOR; purpose <= FOR_BOUNDS; purpose++) {
        const struct rule *rule =
            rule_for((struct piece){{0.5, 0, 0.25}, {0.5, 1, 0.25}, .extra = {1, 4, 9}}, purpose);
        CHECK(rule->count == 1 && rule->grids->weight == 0.125 && rule->grids->origin[2] == 0.25 &&
              rule->grids->extent[0] == 0.5);
        for (int d = 0; d < 3; d++)
            CHECK_EQUAL(rule->grids->n[d], expected[purpose][d]);
    }
    prepare("domain.box = 0 1 | method.degree = 10 | method.max_degree = 10");
    CHECK_EQUAL(
        rule_for((struct piece){{0}, {1, 1, 1}, .extra = {MAX_EXTRA}}, FOR_BOUNDS)->grids->n[0],
        MAX_POINTS);
}

/* Along a ray, a product of two shape functions has the degree 2 p d, and the Jacobian d - 1. */
Test(rule, at_an_apex_is_exact_for_the_shape_functions_with_no_slice_to_spare)
{
    for (int dimension = 2; dimension < 4; dimension++)
        for (int degree = 1; degree < 5; degree++) {
            prepare(text("domain.box = 0 1, 0 1%s | method.degree = %d",
                         dimension == 3 ? ", 0 1" : "", degree));
            const struct rule *rule = rule_for(
                (struct piece){{1, 0, 0}, {-1, 1, 1}, {1, 3, 5}, .apex = true}, FOR_MATRICES);
            CHECK_EQUAL(rule->count, dimension * ceil((2.0 * degree * dimension + dimension) / 2));
            CHECK_EQUAL(rule->grids->n[1], degree + 5);
        }
}

/* The polynomials' waves, 1 + (p + 2) sqrt(share), and the extra points add in quadrature. */
Test(rule, by_energy_spends_fewer_points_on_a_small_share_of_a_cell)
{
    prepare("domain.box = 0 1, 0 1, 0 1 | method.degree = 4");
    integrator->setup.accuracy.energy_density = function_of("1", 3);
    const struct piece piece = {{0}, {1, 0.25, 1.0 / 9}, .extra = {1, 3, 8}};
    const int *n = rule_for(piece, FOR_MATRICES)->grids->n;
    CHECK(n[0] == 8 && n[1] == 5 && n[2] == 9);
    n = rule_for(piece, FOR_ESTIMATOR)->grids->n;
    CHECK(n[0] == 10 && n[1] == 6 && n[2] == 6);
    const struct rule *rule = rule_for(
        (struct piece){{1, 1, 1}, {-0.125, -0.5, -0.25}, {1, 3, 2}, .apex = true}, FOR_MATRICES);
    CHECK(rule->count == 3 * 9 && rule->grids->n[1] == 5);
}

Test(rule, at_an_interface_spends_fewer_points_on_a_short_piece)
{
    prepare("domain.box = 0 1, 0 1 | method.degree = 8 | method.max_degree = 8 | problem.potential "
            "= y > 2");
    const struct piece piece = {
        {0}, {0.25, 1.0 / 16, 1}, {3, 5}, .interfaces = 1, .order = {1, 0, 2}};
    const struct rule *rule = rule_for(piece, FOR_MATRICES);
    CHECK(rule->count == 4 + 3 && rule->grids->n[1] == 2 + 5);
    rule = rule_for(piece, FOR_ESTIMATOR);
    CHECK(rule->count == 6 + 2 && rule->grids->n[1] == 3 + 2);
}

Test(rule, of_gauss_has_the_points_of_the_paper)
{
    for (int enriched = 0; enriched < 2; enriched++) {
        prepare(text("domain.box = 0 1, 0 1 | method.degree = 2 | method.quadrature = gauss %s",
                     enriched ? "| enrichment.a.function = exp(x)" : ""));
        CHECK_OK(integrator_rule(integrator, &cell, FOR_INDICATOR, integrator->workspace, &error));
        CHECK_EQUAL(grid_size(integrator->workspace->rule.grids), enriched ? 400 : 81);
        CHECK_EQUAL(integrator_margin(integrator, &cell), 1);
    }
}

Test(rule, raises_the_kinetic_energy_of_finely_integrated_cells_in_an_eigenproblem)
{
    for (int k = 0; k < 8; k++) {
        prepare(text("domain.box = 0 1 %s %s", k & 1 ? "| enrichment.a.function = exp(x)" : "",
                     k & 2 ? "| problem.equation = poisson" : ""));
        integrator->setup.accuracy =
            (struct accuracy){.plain = k & 4 ? 0.125 : 0.5, .enriched = 0.125};
        CHECK_EQUAL(integrator_margin(integrator, &cell), !(k & 2) && (k & 5) ? 1.25 : 1);
    }
}

Test(integrator, keeps_what_a_refinement_leaves_and_forgets_all_when_it_is_tightened)
{
    struct run *run = scenario_at(
        "domain.box = 0 3 | domain.cells = 3 | problem.potential = exp(x)", STAGE_ASSEMBLED);
    integrator = &run->discretisation.integrator;
    const struct piece *pieces = integrator->records[1].pieces;
    CHECK_OK(run_refine(run, (int[]){PUM_KEEP, 1, PUM_SPLIT}, &error));
    CHECK_OK(run_space(run, &error));
    CHECK_OK(integrator_prepare(integrator, run->discretisation.space, &error));
    const struct record *records = integrator->records;
    CHECK(records[0].moments != NULL && records[1].moments == NULL && records[1].pieces == pieces &&
          records[2].pieces == NULL && records[4].piece_count == 1);
    integrator_tighten(integrator, 1e-13);
    for (int node = 0; node < 5; node++)
        CHECK(records[node].pieces == NULL && integrator->setup.accuracy.plain == 1e-13);
}

/* On the top of a box; returns the integral of the data. */
static double face_integral(const char *description, double tolerance)
{
    struct run *run = scenario_at(
        text("problem.equation = poisson | domain.cells = 1 | method.degree = 2 | boundary.a.type "
             "= robin | boundary.a.alpha = 1 | boundary.a.where = 1 | %s",
             description),
        STAGE_SPACE);
    integrator = &run->discretisation.integrator;
    cell = space_cell(run->discretisation.space, 0);
    struct boundary_face face = {integrator, run->discretisation.space, &cell, 3, NULL, false};
    struct workspace *w = integrator->workspace;
    double sum = 0, weight = 0;
    CHECK_OK(face_find_condition(&face, &error));
    CHECK_OK(face_rule(&face, tolerance, w, &error));
    for (const struct grid *grid = w->rule.grids; grid < w->rule.grids + w->rule.count; grid++) {
        CHECK(grid->n[0] == 2 + 7 && grid->n[1] == 1 && grid->origin[1] == 1);
        CHECK_OK(face_sample_data(&face, grid, JET_VALUE, FOR_FIELDS, w, &error));
        sum += grid_dot(face.space->basis->reference, grid, w->source, w->normals);
        weight += grid->weight;
    }
    CHECK_NEAR(weight, 1, 1e-12);
    return sum;
}

static int patches_for(const char *description, double tolerance)
{
    (void)face_integral(text("domain.box = 0 1, 0 1 | %s", description), tolerance);
    return integrator->workspace->rule.count;
}

/* The rule of seven points misses 1 / (15 * 3432^2) of the integral of t^14 on [0, 1], which is
 * 1/15. */
Test(face_rule, halves_a_patch_on_which_two_rules_differ_by_the_tolerance)
{
    const double miss = 1 / square(3432);
    const char *data[] = {"boundary.a.value = x^14", "boundary.a.alpha = 3 * x^14",
                          "enrichment.a.function = x^7", "boundary.a.value = 1e3 + x^14"};
    for (int k = 0; k < COUNT_OF(data); k++) {
        const double allowed = k == 3 ? miss / 15 / pow(0.98695, 14) : miss;
        CHECK_EQUAL(patches_for(data[k], 1.1 * allowed), 1);
        CHECK_EQUAL(patches_for(data[k], 0.9 * allowed), 2);
    }
    CHECK_EQUAL(
        patches_for("boundary.a.value = x^7 | enrichment.a.function = x^7 | boundary.a.alpha = 0",
                    0.9 * miss),
        2);
    CHECK_EQUAL(patches_for("boundary.a.value = x^13", 1e-30), 1);
    CHECK_EQUAL(patches_for("boundary.a.value = x^14 | method.quadrature = gauss", 1e-30), 1);
}

Test(face_rule, takes_data_that_are_nothing_but_rounding_whole)
{
    CHECK_EQUAL(patches_for("boundary.a.value = sin(pi * y) * sin(90 * x)", 1e-9), 1);
    CHECK_EQUAL(patches_for("problem.exact = cos(pi * y) * sin(90 * x) | boundary.a.type = neumann "
                            "| boundary.a.alpha =",
                            1e-9),
                1);
    CHECK(patches_for("problem.exact = cos(1.001 * pi * y) * sin(90 * x) | boundary.a.type = "
                      "neumann | boundary.a.alpha =",
                      1e-9) > 8);
    CHECK(patches_for("boundary.a.value = 1e-13 * y * sin(90 * x)", 1e-9) > 8);
}

Test(face_rule, finds_a_spike_between_its_points_unless_that_is_too_low_to_matter)
{
    const char *spike = "(abs(x - 0.4567) < 1e-4)";
    CHECK_RATIO(face_integral(text("domain.box = 0 1, 0 1 | boundary.a.value = %s", spike), 1e-9),
                2e-4, 1e-5);
    CHECK(patches_for(text("boundary.a.alpha = 1 + %s", spike), 1e-9) > 20);
    CHECK_EQUAL(patches_for(text("boundary.a.value = 1 + 1e-14 * %s", spike), 1e-9), 1);
    CHECK_EQUAL(patches_for("boundary.a.value = x > pi / 4", 1e-30), 31);
}

Test(face_rule, spends_a_bounded_number_of_patches_on_a_curve)
{
    const char *cube = "domain.box = 0 1, 0 1, 0 2";
    CHECK_RATIO(face_integral(text("%s | boundary.a.value = x^2 + z^2 < 0.81", cube), 1e-12),
                PI * 0.81 / 4, 1e-4);
    CHECK_EQUAL(integrator->workspace->rule.count, 1 + 3 * 350);
    CHECK_RATIO(face_integral(text("%s | boundary.a.value = 1 | boundary.a.where = x^2 + z^2 < "
                                   "0.81 | boundary.b.where = 1 | boundary.b.type = neumann",
                                   cube),
                              1e-12),
                PI * 0.81 / 4, 1e-3);
    CHECK_EQUAL(integrator->workspace->rule.count, 1 + 3 * 40);
}
