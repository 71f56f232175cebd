/* -lap psi / 2 + (V_nuclei + V_Hartree + V_xc) psi = epsilon psi */
#include "solve/kohn_sham.h"

#include "base/numbers.h"
#include "dft/energy_error.h"
#include "dft/scf.h"

struct electrons {
    struct molecule molecule;
    struct orbitals orbitals;
    struct hartree hartree;
    struct ground_state state;
};

/* With no tolerance, the cycles go on, and may come this far. */
static double aim(const struct problem *problem)
{
    return problem->stop.tolerance > 0 ? problem->stop.tolerance : 1e-7;
}

/* The lone atoms' densities are cut off before the walls, and the multipoles need room. */
static pum_status check_box(const struct run *run, pum_error *error)
{
    const struct bounds least = molecule_box(&run->electrons->molecule, 2e-3, 1),
                        *box = &run->problem->domain.box;
    for (int d = 0; d < 3; d++)
        if (box->low[d] > least.low[d] || box->high[d] < least.high[d])
            return PUM_BAD_INPUT(
                error,
                "%s: the box is too tight for the electrons' potential to be that of free space; "
                "leave it out, or let it reach from %g to %g along %c",
                run->problem->mesh_place, floor(least.low[d]), ceil(least.high[d]), "xyz"[d]);
    return PUM_OK;
}

/* Near its nucleus an orbital is like the atom's own, until the neighbours tell. A lone atom's is
 * just that, everywhere. */
static void size_sites(struct layout *layout)
{
    const bool alone = layout->sites.count == 1 && layout->dilation == 1;
    layout->first_digits = alone ? 3 : layout->digits + 1;
    for (int k = 0; k < layout->sites.count; k++) {
        struct site *site = &layout->sites.items[k];
        const struct atom *atom = molecule_atom(layout->molecule, k);
        double length = (alone ? 1 : 0.15) * shell_reach(atom, &atom->shells[atom->shell_count - 1],
                                                         pow(10, -layout->digits));
        for (int j = 0; j < layout->sites.count; j++)
            if (j != k)
                length = real_min(
                    length, real_max(1, point_distance(site->point, layout->sites.items[j].point)) /
                                (2 * sqrt(atom->charge)));
        site->length[0] = site->length[1] = site->length[2] = length;
    }
}

/* The enrichments fade out in one layer of cells beyond the reach. */
static void place_walls(struct layout *layout)
{
    const struct problem *problem = layout->problem;
    struct bounds *reach = &layout->reach.box, *box = &layout->box;
    *reach = molecule_box(layout->molecule, 3 * pow(10, -layout->digits), layout->dilation);
    *box = problem->domain.box;
    for (int d = 0; d < 3; d++) {
        const double layer = real_max((reach->high[d] - reach->low[d]) / 5,
                                      4 / sqrt(-2 * layout->molecule->highest));
        box->low[d] = problem->box_fixed ? box->low[d] : reach->low[d] - layer;
        box->high[d] = problem->box_fixed ? box->high[d] : reach->high[d] + layer;
        reach->low[d] = real_max(reach->low[d], box->low[d]);
        reach->high[d] = real_min(reach->high[d], box->high[d]);
    }
}

static double net_charge(const struct problem *problem)
{
    double charge = -problem->electrons;
    for (int k = 0; k < problem->coefficients.nucleus_count; k++)
        charge += problem->coefficients.nuclei[k].charge;
    return charge;
}

pum_status kohn_sham_create(struct run *run, pum_error *error)
{
    const struct problem *problem = run->problem;
    if (run->budget.team != NULL)
        return PUM_BAD_INPUT(error, "%s: kohn-sham needs solver = direct", problem->place);
    PUM_TRY(PUM_ALLOCATE(run->electrons, 1, error));
    struct molecule *molecule = &run->electrons->molecule;
    PUM_TRY(molecule_create(molecule, &problem->coefficients, problem->electrons,
                            &problem->functional, error));
    const int count = run->history->stride = scf_orbital_count(molecule);
    if (2 * count < problem->electrons)
        return PUM_BAD_INPUT(
            error, "%s: %g electrons are more than these atoms' shells can hold; raise 'charge'",
            problem->place, problem->electrons);
    PUM_TRY(state_resize(&run->state, count, error));
    PUM_TRY(PUM_ALLOCATE(run->electrons->orbitals.occupations, count, error));
    if (!problem->unbounded)
        PUM_TRY(check_box(run, error));

    struct layout *layout = &run->layout;
    *layout = (struct layout){
        .problem = problem,
        .reach.closed = true,
        .scale = 1,
        .digits = real_max(ROUGH_DIGITS + 1, real_min(10, -log10(problem_tolerance(problem)))),
        .molecule = molecule,
        .dilation = net_charge(problem) < -1e-9 ? 1.6 : 1};
    place_walls(layout);
    PUM_TRY(sites_find(&layout->sites, (struct terrain){&problem->coefficients, layout->box, true},
                       error));
    size_sites(layout);
    return PUM_OK;
}

void kohn_sham_destroy(struct run *run)
{
    if (run->electrons == NULL)
        return;
    hartree_destroy(&run->electrons->hartree);
    molecule_destroy(&run->electrons->molecule);
    free(run->electrons->orbitals.occupations);
    free(run->electrons);
}

struct accuracy kohn_sham_start(struct run *run)
{
    struct molecule *molecule = &run->electrons->molecule;
    run->electrons->orbitals.occupied = 0;
    molecule_confine(molecule, &run->layout.box);
    const double whole = 2 * molecule->binding,
                 accuracy =
                     real_max(FINEST_ACCURACY, 0.01 * real_min(aim(run->problem), 1e-3) / whole);
    return (struct accuracy){accuracy, accuracy, 500, &molecule->energy_density, whole};
}

static pum_status record(void *context, const struct orbitals *orbitals, pum_error *error)
{
    struct run *run = context;
    struct history *history = run->history;
    PUM_TRY(PUM_RESERVE(history->iterations, history->iteration_capacity,
                        history->iteration_count + 1, error));
    history->iterations[history->iteration_count++] =
        (struct iteration){history->cycles, orbitals->energy[PUM_ENERGY_TOTAL], orbitals->residual};
    run->report.quantity[PUM_ITERATIONS]++;
    run->report.quantity[PUM_ENERGY] = orbitals->energy[PUM_ENERGY_TOTAL];
    if (run->iteration_observer == NULL || run->iteration_observer(run, run->iteration_context))
        return PUM_OK;
    return PUM_FAIL(error, PUM_ERROR_CANCELLED, "the run was cancelled");
}

/* Eigenvalues and the dipole err by the root of the residual, so it goes well below the tolerance.
 */
static double residual_goal(const struct run *run)
{
    return real_max(1e-3 * real_min(aim(run->problem), 1e-3),
                    1e-14 * run->electrons->molecule.binding);
}

static pum_status solve(struct run *run, const double *given, struct progress *progress,
                        pum_error *error)
{
    struct electrons *electrons = run->electrons;
    struct orbitals *orbitals = &electrons->orbitals;
    struct state *state = &run->state;
    if (given != NULL)
        return PUM_BAD_INPUT(
            error, "Kohn-Sham orbitals must be self-consistent, so Pumice solves for them itself");
    if (run->space->free_count < state->count)
        return PUM_BAD_INPUT(error,
                             "%s: the first mesh has %d unknowns, too few for %d orbitals; raise "
                             "'cells' or 'degree'",
                             run->problem->mesh_place, run->space->free_count, state->count);

    const double before = orbitals->energy[PUM_ENERGY_TOTAL];
    const struct scf_goal goal = {residual_goal(run), run->problem->stop.iterations, record, run};
    if (vector_dot(run->space->free_count, state->vectors, state->vectors) ==
        0) /* nothing was carried over */
        orbitals->occupied = 0;
    orbitals->count = state->count;
    orbitals->vectors = state->vectors;
    orbitals->eigenvalues = state->eigenvalues;
    run->report.quantity[PUM_ITERATIONS] = 0;
    hartree_destroy(&electrons->hartree);
    PUM_TRY(scf_solve(&electrons->molecule, &run->integrator, run->space, &run->system, &goal,
                      &electrons->hartree, orbitals, error));

    state->wanted = orbitals->occupied;
    progress->gain = fabs(orbitals->energy[PUM_ENERGY_TOTAL] - before);
    progress->rounding =
        10 * orbitals->residual + (5 * run->integrator.setup.accuracy.enriched + 1e-12) *
                                      orbitals->energy[PUM_ENERGY_KINETIC];
    if (orbitals->eigenvalues[state->wanted - 1] > 0)
        notes_add(&run->history->notes,
                  "the highest occupied level has a positive energy, so only a barrier or the "
                  "walls hold its electrons; local functionals seldom bind an anion");
    return PUM_OK;
}

static double measure(const struct state *state, double error)
{
    (void)state;
    return error;
}

const struct equation kohn_sham_equation = {solve, measure};

void kohn_sham_couple(struct run *run)
{
    struct electrons *electrons = run->electrons;
    electrons->state =
        (struct ground_state){&run->integrator,
                              &electrons->hartree,
                              {run->space, run->state.wanted, run->fields.coefficients},
                              electrons->orbitals.occupations};
    ground_state_couple(&electrons->state);
}

pum_status kohn_sham_dual_norms(struct run *run, pum_error *error)
{
    return energy_error_estimate(&run->norms, &run->electrons->state, run->state.eigenvalues,
                                 !run->problem->box_fixed, error);
}

pum_status kohn_sham_report(const struct run *run, struct result *result, pum_error *error)
{
    const struct orbitals *orbitals = &run->electrons->orbitals;
    memcpy(result->energy, orbitals->energy, sizeof result->energy);
    memcpy(result->dipole, orbitals->dipole, sizeof result->dipole);
    frame_leave(&result->frame, false, result->dipole);
    vector_add(3, net_charge(run->problem), result->frame.origin, result->dipole);
    return PUM_DUPLICATE(result->snapshot.occupations, orbitals->occupations, orbitals->occupied,
                         error);
}

static pum_status unbound(const struct run *run, pum_error *error)
{
    return PUM_FAIL(error, PUM_ERROR_LIMIT,
                    "the highest occupied level, at %+.3f hartree, is not bound, so the energy has "
                    "no limit for a large box; give a small 'box' in [domain] to confine it",
                    run->state.eigenvalues[run->state.wanted - 1]);
}

/* An anion's own charge is a barrier. By Gamow's formula, a level above this one leaks through it.
 */
static bool leaks(const struct run *run)
{
    return run->state.eigenvalues[run->state.wanted - 1] >
           0.03 * square(real_min(net_charge(run->problem), 0));
}

pum_status kohn_sham_check(const struct run *run, pum_error *error)
{
    const double residual = run->electrons->orbitals.residual;
    if (residual <= residual_goal(run))
        return PUM_OK;
    if (leaks(run))
        return unbound(run, error);
    return PUM_FAIL(error, PUM_ERROR_LIMIT,
                    "the field is not self-consistent after %d iterations, but %.1e "
                    "hartree from it; raise 'iterations' in [stop], unless the "
                    "highest levels keep changing places",
                    run->problem->stop.iterations, residual);
}

pum_status kohn_sham_widen(struct run *run, pum_error *error)
{
    enum { MOST_WIDENINGS = 3 };
    if (++run->widenings > MOST_WIDENINGS || leaks(run))
        return unbound(run, error);
    run->layout.dilation *= 1.5;
    place_walls(&run->layout);
    size_sites(&run->layout);
    return PUM_OK;
}
