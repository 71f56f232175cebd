/* The driver runs an equation and a strategy that it has never heard of. */
#include "support/scenario.h"

/* The Poisson equation with its source negated. It counts its solves behind that one's state. */
static const struct equation_type *poisson(void)
{
    int k = 0;
    while (strcmp(EQUATIONS[k]->name, "poisson") != 0)
        k++;
    return EQUATIONS[k];
}

static int *solves_of(const struct equation *equation)
{
    return (int *)((char *)equation->state + poisson()->state_size);
}

static pum_status solve_negated(struct equation *equation, struct discretisation *discretisation,
                                const double *given, struct solution *solution, pum_error *failure)
{
    ++*solves_of(equation);
    for (int i = 0; i < discretisation->space->unknown_count; i++)
        discretisation->system.load[i] *= -1;
    return poisson()->solve(equation, discretisation, given, solution, failure);
}

/* Uniform p-refinement, which trusts the last gain as its estimate. */
static pum_status estimate_by_gain(struct strategy *strategy, struct discretisation *discretisation,
                                   const struct solution *solution, struct assessment *assessment,
                                   pum_error *failure)
{
    (void)discretisation, (void)failure;
    assessment->estimate = equation_measure(strategy->equation, solution, solution->progress.gain);
    return PUM_OK;
}

static pum_status raise_all(const struct strategy *strategy,
                            const struct discretisation *discretisation,
                            const struct solution *solution, int *marks, pum_error *failure)
{
    (void)strategy, (void)solution, (void)failure;
    for (int cell = 0; cell < discretisation->mesh.cell_count; cell++)
        marks[cell] = 1;
    return PUM_OK;
}

/* -u'' = -6x gives u = x^3 - x. Degree 3 holds it, so degree 4 gains nothing. */
Test(extension, an_equation_and_a_strategy_need_only_their_tables)
{
    struct equation_type negated = *poisson();
    negated.state_size += sizeof(int);
    negated.solve = solve_negated;
    const struct strategy_type p = {
        .name = "p", .raises_degrees = true, .estimate = estimate_by_gain, .mark = raise_all};

    struct scenario *s =
        scenario_create("problem.equation = poisson | problem.source = 6 * x | domain.box = 0 1 | "
                        "domain.cells = 2 | stop.tolerance = 1e-9",
                        1);
    run_destroy(&s->run);
    s->problem.equation = &negated;
    s->problem.method.strategy = &p;
    CHECK_OK(run_create(&s->run, &s->problem, *THREADS(1), &s->history, &error));
    CHECK_OK(run_to_end(&s->run, &error));
    CHECK_EQUAL(s->history.outcome, PUM_CONVERGED);
    CHECK_EQUAL(*solves_of(&s->run.equation), 4);
    CHECK_NEAR(field_value(&s->run.solution.fields, 0, 0, NONE, (const double[3]){0.6}),
               0.027 - 0.3, 1e-14);
    scenario_destroy(s);
}
