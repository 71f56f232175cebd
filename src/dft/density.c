#include "dft/density.h"

#include "base/numbers.h"

#include <string.h>

/* Above the splitting that a coarse mesh or rounded coordinates give a degenerate level. Levels
 * that truly differ by less share their electrons too. By judgement. */
static const double DEGENERATE = 1e-3;

int occupy(int count, const double *eigenvalues, double electrons, double *occupations)
{
    int first = (int)ceil(electrons / 2) - 1, end = first + 1;
    while (first > 0 && eigenvalues[first] - eigenvalues[first - 1] < DEGENERATE)
        first--;
    while (end < count && eigenvalues[end] - eigenvalues[end - 1] < DEGENERATE)
        end++;
    for (int k = 0; k < count; k++)
        occupations[k] = k < first ? 2 : (k < end) * (electrons - 2 * first) / (end - first);
    return end;
}

void density_sample(const struct fields *orbitals, const double *occupations,
                    struct workspace *workspace, double *restrict density)
{
    const int n = workspace->sampler.n;
    memset(density, 0, (size_t)n * sizeof *density);
    for (int k = 0; k < orbitals->count; k++) {
        sampler_field(&workspace->sampler,
                      fields_on_cell(orbitals, k, workspace->sampler.cell->index), 0,
                      workspace->field);
        for (int i = 0; i < n; i++)
            density[i] += occupations[k] * square(workspace->field[i]);
    }
}
