/* A check of a host's own solver: central differences for -u'' + 2 u = f on [0, 1]. Pumice gives
 * the source and the boundary values, and judges the errors. */
#include <math.h>
#include <pumice/pumice.h>
#include <stdio.h>

enum { MESHES = 5, MOST = 8 << MESHES };

/* The solver under test. It reads u[0] and u[n], and overwrites f. */
static void solve(int n, double *f, double *u)
{
    const double off = -(double)n * n;
    double diagonal[MOST] = {0, 2 - 2 * off};
    f[1] -= off * u[0];
    for (int i = 2; i < n; i++) {
        diagonal[i] = 2 - 2 * off - off * off / diagonal[i - 1];
        f[i] -= off * f[i - 1] / diagonal[i - 1];
    }
    for (int i = n - 1; i > 0; i--)
        u[i] = (f[i] - off * u[i + 1]) / diagonal[i];
}

static double largest_error(pum_problem *problem, int n)
{
    double points[3 * MOST] = {0}, exact[MOST], f[MOST], u[MOST], error = 0;
    for (int i = 0; i <= n; i++)
        points[3 * i] = (double)i / n;
    if (pum_manufacture(problem, (size_t)n + 1, points, exact, NULL, f) != PUM_OK)
        return NAN;
    u[0] = exact[0];
    u[n] = exact[n];
    solve(n, f, u);
    for (int i = 1; i < n; i++)
        error = fabs(u[i] - exact[i]) <= error ? error : fabs(u[i] - exact[i]);
    return error;
}

int main(void)
{
    pum_problem *problem = NULL;
    pum_problem_create(&problem);
    pum_problem_set(problem, "problem.equation", "poisson");
    pum_problem_set(problem, "problem.reaction", "2");
    pum_problem_set(problem, "problem.exact", "exp(x) * sin(3 * x)");

    double h[MESHES], errors[MESHES];
    for (int k = 0; k < MESHES; k++) {
        h[k] = 1.0 / (8 << k);
        errors[k] = largest_error(problem, 8 << k);
    }

    pum_study *study = NULL;
    pum_study_create(&study);
    if (pum_study_add(study, "maximum", MESHES, h, errors, 2) == PUM_OK)
        puts(pum_study_summary(study, 0));
    const int passed = pum_study_passed(study);

    pum_study_destroy(study);
    pum_problem_destroy(problem);
    return !passed;
}
