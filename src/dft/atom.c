#include "dft/atom.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "dft/anderson.h"

#include <string.h>

/* The grid's ends, and the length on which the tables start; the first and the last over the
 * charge. A wider grid is coarser. An atom fails after so many steps. By judgement. */
static const double INNERMOST = 1e-6, OUTERMOST = 200, TABLE_LENGTH = 0.25;
enum { MOST_STEPS = 200 };

static void fill_shells(struct atom *atom, double electrons)
{
    static const int momenta[MAX_SHELLS] = {0, 0, 1, 0, 1};
    for (atom->shell_count = 0; electrons > NEGLIGIBLE || atom->shell_count == 0;
         atom->shell_count++) {
        struct shell *shell = &atom->shells[atom->shell_count];
        shell->l = momenta[atom->shell_count];
        shell->occupation = real_min(electrons, 4 * shell->l + 2);
        shell->energy = -1;
        electrons -= shell->occupation;
    }
}

static double shell_density(const struct atom *atom, const struct shell *shell, int i)
{
    return shell->occupation / (4 * PI) *
           square(shell->values[i] * (shell->l > 0 ? atom->grid.r[i] : 1));
}

static void sum_shells(const struct atom *atom, double *density)
{
    memset(density, 0, GRID_POINTS * sizeof *density);
    for (int k = 0; k < atom->shell_count; k++)
        for (int i = 0; i < GRID_POINTS; i++)
            density[i] += shell_density(atom, &atom->shells[k], i);
}

static pum_status iterate(struct atom *atom, const struct functional *functional, double electrons,
                          struct anderson *mixer, pum_error *error)
{
    const struct radial_grid *grid = &atom->grid;
    PUM_SCRATCH(double, screening, 3 * GRID_POINTS, error);
    double *density = screening + GRID_POINTS, *residual = density + GRID_POINTS;
    for (int i = 0; i < GRID_POINTS;
         i++) /* each electron sees the others, over Thomas and Fermi's length */
        screening[i] =
            real_max(electrons - 1, 0) * -expm1(-cbrt(atom->charge) * grid->r[i]) / grid->r[i];

    for (int step = 0; step < MOST_STEPS; step++) {
        for (int k = 0, nodes[2] = {0}; k < atom->shell_count; k++) {
            struct shell *shell = &atom->shells[k];
            radial_state(grid, atom->charge, screening, nodes[shell->l]++, shell->l, &shell->energy,
                         shell->values);
        }
        sum_shells(atom, density);
        (void)radial_potential(grid, density, residual);
        (void)functional_apply(functional, GRID_POINTS, density, NULL, residual);
        double miss = 0;
        for (int i = 0; i < GRID_POINTS; i++) {
            residual[i] -= screening[i];
            density[i] *= 4 * PI * grid->step * square(grid->r[i]) * grid->r[i];
            miss += density[i] * square(residual[i]);
        }
        if (miss < ROUNDING_OF_TENS && atom->shells[atom->shell_count - 1].energy < 0)
            return PUM_OK;
        PUM_TRY(anderson_step(mixer, density, residual, screening, error));
    }
    return PUM_FAIL(
        error, PUM_ERROR_SOLVER,
        "this functional gives the lone atom of charge %g no bound, self-consistent state",
        atom->charge);
}

pum_status atom_solve(struct atom *atom, const struct functional *functional, double charge,
                      double electrons, pum_error *error)
{
    atom->charge = charge;
    radial_grid_fill(&atom->grid, INNERMOST / charge, OUTERMOST);
    fill_shells(atom, electrons);

    SCOPED_BY(anderson_destroy) struct anderson mixer;
    PUM_TRY(anderson_create(&mixer, GRID_POINTS, error));
    PUM_TRY(iterate(atom, functional, electrons, &mixer, error));
    for (int k = 0; k < atom->shell_count; k++)
        radial_tabulate(&atom->grid, atom->shells[k].values, TABLE_LENGTH / charge, 0,
                        &atom->shells[k].orbital);
    return PUM_OK;
}

void atom_confine(struct atom *atom, double radius)
{
    double density[GRID_POINTS], potential[GRID_POINTS];
    sum_shells(atom, density);
    for (int i = 0; i < GRID_POINTS; i++)
        density[i] *= pow(real_max(0, 1 - pow(atom->grid.r[i] / radius, 8)), 3);
    const double electrons = radial_potential(&atom->grid, density, potential);
    radial_tabulate(&atom->grid, density, TABLE_LENGTH / atom->charge, 0, &atom->density);
    radial_tabulate(&atom->grid, potential, TABLE_LENGTH / atom->charge, electrons,
                    &atom->potential);
}

double shell_reach(const struct atom *atom, const struct shell *shell, double energy)
{
    const double *r = atom->grid.r;
    int i = GRID_POINTS - 1;
    for (double outside = 0; r[i] > 1 / atom->charge && outside <= energy; i--)
        outside += -shell->energy * 4 * PI * atom->grid.step * square(r[i]) * r[i] *
                   shell_density(atom, shell, i);
    return r[i];
}
