#include "solve/judge.h"

#include "base/numbers.h"
#include "solve/corners.h"
#include "solve/kohn_sham.h"

/* At a corner the residual gathers in a point, where the next few bubbles see a quarter of it. */
static void weigh_corners(struct run *run)
{
    const int count = run->norms.count;
    for (int cell = 0; cell < run->mesh.cell_count; cell++) {
        for (int k = 0; run->singular[cell] && k < count; k++) {
            double *own = run->norms.cells[(size_t)cell * (size_t)count + (size_t)k].error;
            for (int i = 0; i < FORECAST_SIZE; i++) {
                run->norms.totals[k].error[i] += 3 * own[i];
                own[i] *= 4;
            }
        }
    }
}

double discretisation_error(const struct run *run, int state)
{
    return run->verdict.safety * run->norms.totals[state].error[0];
}

/* The dual norm is no bound, and gets a factor. That grows if the last step gained more than the
 * norm fell by, as at a singularity, where the same will hold of the next. */
static double safety_after(const struct verdict_of_cycle *before, double norm, double gain)
{
    const double least = 2, fall = before->norm - norm;
    if (!(fall > 0.02 * before->norm) || before->discretisation < 10 * before->floor)
        return real_max(least, before->safety);
    return real_max(real_max(least, 0.8 * before->safety), real_min(1.5 * gain / fall, 30));
}

/* The states beyond the wanted ones matter only in that they might drop below them. So each is
 * lowered by its error, and all are put in order again. */
static pum_status judge_eigenvalues(struct run *run, double rounding, pum_error *error)
{
    const int states = run->problem->states, count = run->state.count;
    const double *values = run->state.eigenvalues;
    struct verdict_of_cycle *verdict = &run->verdict;
    double *lower;
    PUM_TRY(PUM_ALLOCATE(lower, count, error));
    for (int k = 0; k < count; k++)
        lower[k] = values[k] - discretisation_error(run, k);
    qsort(lower, (size_t)count, sizeof *lower, compare_reals);
    for (int k = 0; k < states; k++) {
        const struct dual_share *total = &run->norms.totals[k];
        verdict->discretisation = real_max(verdict->discretisation, values[k] - lower[k]);
        verdict->wall = real_max(verdict->wall, 2 * total->wall);
        verdict->quadrature = real_max(verdict->quadrature,
                                       3 * run->integrator.setup.accuracy.enriched * total->energy);
    }
    verdict->floor = verdict->quadrature + rounding;
    free(lower);
    return PUM_OK;
}

pum_status judge_cycle(struct run *run, const struct progress *progress, pum_error *error)
{
    const struct problem *problem = run->problem;
    const bool eigenproblem = problem->coefficients.eigenproblem;
    struct verdict_of_cycle *verdict = &run->verdict;
    dual_norms_destroy(&run->norms);
    PUM_TRY(run->electrons != NULL
                ? kohn_sham_dual_norms(run, error)
                : bank_weiser_estimate(&run->norms, &run->integrator, &run->fields,
                                       eigenproblem ? run->state.eigenvalues : NULL,
                                       !problem->box_fixed, error));
    PUM_TRY(corners_find(run, error));
    weigh_corners(run);
    const struct verdict_of_cycle before = *verdict;
    *verdict = (struct verdict_of_cycle){0};
    for (int k = 0; k < problem->states; k++) {
        verdict->eta_squared += run->norms.totals[k].eta_squared;
        verdict->norm = real_max(verdict->norm, run->norms.totals[k].error[0]);
    }
    verdict->safety = safety_after(&before, verdict->norm, progress->gain);
    if (problem->equation == EQUATION_SCHRODINGER) {
        PUM_TRY(judge_eigenvalues(run, progress->rounding, error));
    } else {
        verdict->discretisation = discretisation_error(run, 0);
        verdict->wall = 2 * run->norms.totals->wall;
        verdict->floor = progress->rounding;
    }
    verdict->estimate = run->equation->measure(&run->state, verdict->discretisation +
                                                                verdict->wall + verdict->floor);
    return PUM_OK;
}
