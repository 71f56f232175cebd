#include "dft/energy_error.h"

#include "algebra/sparse.h"
#include "dft/density.h"

/* Moves the other equation's sampler to the grid that `here` is on. */
static pum_status follow(struct workspace *other, const struct space *space,
                         const struct workspace *here, struct cell *cell, pum_error *error)
{
    *cell = space_cell(space, here->sampler.cell->index);
    return sampler_move(&other->sampler, space, cell, here->sampler.grid, JET_VALUE, FOR_FIELDS,
                        error);
}

static pum_status add_potential(const void *context, int thread, struct workspace *w,
                                pum_error *error)
{
    const struct ground_state *state = context;
    const struct hartree *hartree = state->hartree;
    INTEGRATOR_WORKSPACE(other, &hartree->integrator, thread, error);
    struct cell cell;
    const int n = w->sampler.n;
    PUM_TRY(follow(other, &hartree->space, w, &cell, error));
    sampler_field(&other->sampler, fields_on_cell(&hartree->field, 0, cell.index), 0, other->field);
    vector_add(n, 1, other->field, w->reaction);
    molecule_sum(hartree->molecule, false, n, w->sampler.points, other->field);
    vector_add(n, 1, other->field, w->reaction);
    density_sample(&state->orbitals, state->occupations, w, other->field);
    (void)functional_apply(hartree->molecule->functional, (size_t)n, other->field, NULL,
                           w->reaction);
    return PUM_OK;
}

static pum_status add_density(const void *context, int thread, struct workspace *w,
                              pum_error *error)
{
    const struct ground_state *state = context;
    INTEGRATOR_WORKSPACE(other, state->integrator, thread, error);
    struct cell cell;
    const int n = w->sampler.n;
    PUM_TRY(follow(other, state->orbitals.space, w, &cell, error));
    density_sample(&state->orbitals, state->occupations, other, other->values);
    vector_add(n, 1, other->values, w->source);
    molecule_sum(state->hartree->molecule, true, n, w->sampler.points, other->values);
    vector_add(n, -1, other->values, w->source);
    return PUM_OK;
}

void ground_state_couple(const struct ground_state *state)
{
    state->integrator->coupling = (struct coupling){add_potential, state};
    state->hartree->integrator.coupling = (struct coupling){add_density, state};
}

static void add_norms(struct dual_norms *sum, const struct dual_norms *norms, const double *weights,
                      int cells)
{
    for (int field = 0; field < norms->count; field++) {
        dual_share_add(sum->totals, weights[field], &norms->totals[field]);
        for (int cell = 0; cell < cells; cell++)
            dual_share_add(&sum->cells[cell], weights[field], dual_share_of(norms, cell, field));
    }
}

pum_status energy_error_estimate(struct dual_norms *norms, const struct ground_state *state,
                                 const double *eigenvalues, bool walls, pum_error *error)
{
    const int cells = state->orbitals.space->cell_count;
    dual_norms_destroy(norms);
    norms->count = 1;
    PUM_TRY(PUM_ALLOCATE(norms->cells, cells, error));
    PUM_TRY(PUM_ALLOCATE(norms->totals, 1, error));

    SCOPED_BY(dual_norms_destroy) struct dual_norms orbitals = {0}, potential = {0};
    PUM_TRY(bank_weiser_estimate(&orbitals, state->integrator, &state->orbitals, eigenvalues, walls,
                                 INFINITY, error));
    PUM_TRY(bank_weiser_estimate(&potential, &state->hartree->integrator, &state->hartree->field,
                                 NULL, false, INFINITY, error));
    add_norms(norms, &orbitals, state->occupations, cells);
    add_norms(norms, &potential, &(double){0.5}, cells);
    return PUM_OK;
}
