/* The Kohn-Sham equations (Kohn and Sham 1965), -lap psi / 2 + (V_nuclei + V_Hartree + V_xc) psi =
 * epsilon psi, in a space that is enriched with the orbitals of the lone atoms. */
#include "dft/energy_error.h"
#include "equation/equation.h"
#include "initial/first_basis.h"

/* In hartree. With no tolerance the cycles may come as far as the first, and the quadrature and the
 * iteration never aim above the second. Smaller ones cost points and iterations. By judgement. */
static const double OPEN_ENDED_AIM = 1e-7, COARSEST_AIM = 1e-3;

/* Eigenvalues and the dipole err by the root of the residual, so it goes to this share of the aim.
 * The estimate counts it, and the quadrature's accuracy, with these factors, and that share of the
 * kinetic energy for rounding. Tuned. */
static const double RESIDUAL_SHARE = 1e-3, RESIDUAL_SAFETY = 10, QUADRATURE_SAFETY = 5,
                    KINETIC_ROUNDING = 1e-12;

/* The kinetic energy that an atom may have beyond a given box, in hartree; and in tolerances,
 * beyond the reach and beyond an orbital's enrichment. Less costs unknowns. Tuned. */
static const double BEYOND_BOX = 2e-3, BEYOND_REACH = 3, BEYOND_ENRICHMENT = 10;

/* Among others, an atom's length is at most this share of its last shell's reach. The layer of
 * cells in which the enrichments fade is the reach over LAYER_DIVISOR, or LAYER_LENGTHS of the
 * slowest decay. Larger cells need more cycles. Tuned. */
static const double MOLECULAR_LENGTH = 0.15, LAYER_DIVISOR = 5, LAYER_LENGTHS = 4;

/* How much farther an anion's orbitals reach than the atoms', and how much farther again after each
 * widening. More saves widenings, and costs unknowns. By judgement. */
static const double ANION_DILATION = 1.6, WIDENING_DILATION = 1.5;

/* An anion's own charge q is a barrier. By Gamow's formula, a level above this times q^2 leaks
 * through it. */
static const double LEAKING_LEVEL = 0.03;

/* The digits of the first mesh at most, and those that a lone atom leaves to the polynomials; more
 * would only slow the first cycle. By judgement, as are the widenings. */
enum { MOST_DIGITS = 10, LONE_ATOM_DIGITS = 3, MOST_WIDENINGS = 3 };

struct kohn_sham {
    struct molecule molecule;
    struct orbitals orbitals;
    struct hartree hartree;
    struct ground_state state;
    double dilation; /* how much farther the orbitals reach than the lone atoms' */
    struct enrichment_choice *shells;
};

static double aim(const struct problem *problem)
{
    return real_min(problem->stop.tolerance > 0 ? problem->stop.tolerance : OPEN_ENDED_AIM,
                    COARSEST_AIM);
}

static double net_charge(const struct problem *problem)
{
    double charge = -problem->electrons;
    for (int k = 0; k < problem->coefficients.nucleus_count; k++)
        charge += problem->coefficients.nuclei[k].charge;
    return charge;
}

/* The lone atoms' densities are cut off before the walls, and the multipoles need room. */
static pum_status check_box(const struct problem *problem, const struct molecule *molecule,
                            pum_error *error)
{
    const struct bounds least = molecule_box(molecule, BEYOND_BOX, 1), *box = &problem->domain.box;
    for (int d = 0; d < 3; d++)
        if (box->low[d] > least.low[d] || box->high[d] < least.high[d])
            return PUM_BAD_INPUT(
                error,
                "%s: the box is too tight for the electrons' potential to be that of free space; "
                "leave it out, or let it reach from %g to %g along %c",
                problem->mesh_place, floor(least.low[d]), ceil(least.high[d]), "xyz"[d]);
    return PUM_OK;
}

static pum_status create(struct equation *equation, const struct budget *budget,
                         struct solution *solution, pum_error *error)
{
    const struct problem *problem = equation->problem;
    struct kohn_sham *own = equation->state;
    if (budget->team != NULL)
        return PUM_BAD_INPUT(error, "%s: kohn-sham needs solver = direct", problem->place);
    PUM_TRY(molecule_create(&own->molecule, &problem->coefficients, problem->electrons,
                            &problem->functional, error));
    const int count = scf_orbital_count(&own->molecule);
    if (2 * count < problem->electrons)
        return PUM_BAD_INPUT(
            error, "%s: %g electrons are more than these atoms' shells can hold; raise 'charge'",
            problem->place, problem->electrons);
    PUM_TRY(solution_resize(solution, count, error));
    PUM_TRY(PUM_ALLOCATE(own->orbitals.occupations, count, error));
    solution->occupations = own->orbitals.occupations;
    return problem->unbounded ? PUM_OK : check_box(problem, &own->molecule, error);
}

static void destroy(void *state)
{
    struct kohn_sham *own = state;
    hartree_destroy(&own->hartree);
    molecule_destroy(&own->molecule);
    free(own->orbitals.occupations);
    free(own->shells);
}

/* Near its nucleus an orbital is like the atom's own, until the neighbours tell. A lone atom's is
 * just that, everywhere. */
static void describe_atoms(const struct kohn_sham *own, struct layout *layout)
{
    const bool alone = layout->sites.count == 1 && own->dilation == 1;
    const double tolerance = pow(10, -layout->digits);
    layout->own_digits = alone ? LONE_ATOM_DIGITS : layout->digits + 1;
    layout->own_count = 0;
    for (int k = 0; k < layout->sites.count; k++) {
        struct site *site = &layout->sites.items[k];
        const struct atom *atom = molecule_atom(&own->molecule, k);
        const struct shell *last = &atom->shells[atom->shell_count - 1];
        double length = (alone ? 1 : MOLECULAR_LENGTH) * shell_reach(atom, last, tolerance);
        for (int j = 0; j < layout->sites.count; j++) {
            const double distance = point_distance(site->point, layout->sites.items[j].point);
            if (j != k)
                length = real_min(length, real_max(1, distance) / (2 * sqrt(atom->charge)));
        }
        site->length[0] = site->length[1] = site->length[2] = length;
        for (const struct shell *shell = atom->shells; shell <= last; shell++) {
            const double reach =
                own->dilation * shell_reach(atom, shell, BEYOND_ENRICHMENT * tolerance);
            own->shells[layout->own_count++] = (struct enrichment_choice){
                site, enrichment_lengths(layout) / reach, &shell->orbital, NONE};
        }
    }
}

static void place_walls(const struct kohn_sham *own, struct layout *layout)
{
    struct bounds *reach = &layout->reach.box, *box = &layout->box;
    const double decay = sqrt(-2 * own->molecule.highest);
    *reach = molecule_box(&own->molecule, BEYOND_REACH * pow(10, -layout->digits), own->dilation);
    for (int d = 0; d < 3; d++) {
        const double layer =
            real_max((reach->high[d] - reach->low[d]) / LAYER_DIVISOR, LAYER_LENGTHS / decay);
        box->low[d] = layout->problem->box_fixed ? box->low[d] : reach->low[d] - layer;
        box->high[d] = layout->problem->box_fixed ? box->high[d] : reach->high[d] + layer;
        reach->low[d] = real_max(reach->low[d], box->low[d]);
        reach->high[d] = real_min(reach->high[d], box->high[d]);
    }
    describe_atoms(own, layout);
}

static pum_status lay_out(struct equation *equation, struct layout *layout,
                          struct discretisation *discretisation, struct solution *solution,
                          pum_error *error)
{
    struct kohn_sham *own = equation->state;
    (void)discretisation, (void)solution;
    PUM_TRY(PUM_ALLOCATE(own->shells, MAX_SHELLS * layout->sites.count, error));
    own->dilation = net_charge(equation->problem) < -NEGLIGIBLE ? ANION_DILATION : 1;
    layout->own_choices = own->shells;
    layout->energy = 0; /* no bound orbital lies higher */
    layout_set_digits(layout, -log10(problem_tolerance(equation->problem)), MOST_DIGITS);
    place_walls(own, layout);
    return PUM_OK;
}

static struct accuracy prepare(struct equation *equation, const struct layout *layout)
{
    struct kohn_sham *own = equation->state;
    own->orbitals.occupied = 0;
    molecule_confine(&own->molecule,
                     layout != NULL ? &layout->box : &equation->problem->domain.box);
    const double whole = 2 * own->molecule.binding,
                 accuracy =
                     real_max(FINEST_ACCURACY, QUADRATURE_SHARE * aim(equation->problem) / whole);
    return (struct accuracy){accuracy, accuracy, QUADRATURE_SLACK, &own->molecule.energy_density,
                             whole};
}

static bool leaks(const struct problem *problem, const struct solution *solution)
{
    return solution->eigenvalues[solution->wanted - 1] >
           LEAKING_LEVEL * square(real_min(net_charge(problem), 0));
}

static pum_status refuse_unbound(const struct solution *solution, pum_error *error)
{
    return PUM_FAIL(error, PUM_ERROR_LIMIT,
                    "the highest occupied level, at %+.3f hartree, is not bound, so the energy has "
                    "no limit for a large box; give a small 'box' in [domain] to confine it",
                    solution->eigenvalues[solution->wanted - 1]);
}

static pum_status widen(struct equation *equation, struct layout *layout,
                        const struct solution *solution, double wall, pum_error *error)
{
    struct kohn_sham *own = equation->state;
    (void)wall;
    if (layout->widenings > MOST_WIDENINGS || leaks(equation->problem, solution))
        return refuse_unbound(solution, error);
    own->dilation *= WIDENING_DILATION;
    place_walls(own, layout);
    return PUM_OK;
}

static void report(const struct problem *problem, const struct orbitals *orbitals, double goal,
                   struct solution *solution, struct notes *notes)
{
    struct observables *observables = &solution->observables;
    memcpy(observables->energy, orbitals->energy, sizeof observables->energy);
    memcpy(observables->dipole, orbitals->dipole, sizeof observables->dipole);
    frame_leave(&problem->frame, false, observables->dipole);
    vector_add(3, net_charge(problem), problem->frame.origin, observables->dipole);
    if (orbitals->eigenvalues[orbitals->occupied - 1] > 0)
        notes_add(notes,
                  "the highest occupied level has a positive energy, so only a barrier or the "
                  "walls hold its electrons; local functionals seldom bind an anion");
    if (orbitals->residual > goal && leaks(problem, solution))
        (void)refuse_unbound(solution, &solution->obstacle);
    else if (orbitals->residual > goal)
        error_format(
            &solution->obstacle,
            "the field is not self-consistent after %d iterations, but %.1e hartree from it; "
            "raise 'iterations' in [stop], unless the highest levels keep changing places",
            problem->stop.iterations, orbitals->residual);
}

static void resume_orbitals(const struct problem *problem, struct solution *solution,
                            struct orbitals *orbitals)
{
    double electrons = 0;
    for (int k = 0; k < solution->resumed; k++)
        electrons += orbitals->occupations[k] = solution->resumed_occupations[k];
    orbitals->resumed = fabs(electrons - problem->electrons) < NEGLIGIBLE;
    orbitals->occupied = orbitals->resumed ? solution->resumed : orbitals->occupied;
    solution->resumed = 0;
}

static pum_status solve(struct equation *equation, struct discretisation *discretisation,
                        const double *given, struct solution *solution, pum_error *error)
{
    const struct problem *problem = equation->problem;
    const struct space *space = discretisation->space;
    struct integrator *integrator = &discretisation->integrator;
    struct kohn_sham *own = equation->state;
    struct orbitals *orbitals = &own->orbitals;
    if (given != NULL)
        return PUM_BAD_INPUT(
            error, "Kohn-Sham orbitals must be self-consistent, so Pumice solves for them itself");
    if (space->free_count < solution->count)
        return PUM_BAD_INPUT(error,
                             "%s: the first mesh has %d unknowns, too few for %d orbitals; raise "
                             "'cells' or 'degree'",
                             problem->mesh_place, space->free_count, solution->count);
    const double before = orbitals->energy[PUM_ENERGY_TOTAL];
    const struct scf_goal goal = {
        real_max(RESIDUAL_SHARE * aim(problem), ROUNDING_OF_TENS * own->molecule.binding),
        problem->stop.iterations, equation->iterated, equation->context};
    if (vector_dot(space->free_count, solution->vectors, solution->vectors) == 0)
        orbitals->occupied = 0; /* nothing was carried over */
    resume_orbitals(problem, solution, orbitals);
    orbitals->count = solution->count;
    orbitals->vectors = solution->vectors;
    orbitals->eigenvalues = solution->eigenvalues;
    hartree_destroy(&own->hartree);
    PUM_TRY(scf_solve(&own->molecule, integrator, space, &discretisation->system, &goal,
                      &own->hartree, orbitals, error));

    const double relative =
        QUADRATURE_SAFETY * integrator->setup.accuracy.enriched + KINETIC_ROUNDING;
    solution->wanted = orbitals->occupied;
    solution->progress.gain = fabs(orbitals->energy[PUM_ENERGY_TOTAL] - before);
    solution->progress.rounding =
        RESIDUAL_SAFETY * orbitals->residual + relative * orbitals->energy[PUM_ENERGY_KINETIC];
    report(problem, orbitals, goal.residual, solution, discretisation->notes);
    PUM_TRY(solution_make_fields(solution, space, true, error));
    const struct fields occupied = {space, solution->wanted, solution->fields.coefficients};
    own->state = (struct ground_state){integrator, &own->hartree, occupied, orbitals->occupations};
    ground_state_couple(&own->state);
    return PUM_OK;
}

static pum_status estimate_error(struct equation *equation, struct discretisation *discretisation,
                                 const struct solution *solution, struct error_estimate *estimate,
                                 pum_error *error)
{
    const struct kohn_sham *own = equation->state;
    PUM_TRY(energy_error_estimate(&estimate->norms, &own->state, solution->eigenvalues,
                                  !equation->problem->box_fixed, error));
    return error_estimate_update(estimate, discretisation, &solution->progress, error);
}

const struct equation_type kohn_sham_equation = {.name = "kohn-sham",
                                                 .eigenproblem = true,
                                                 .electrons = true,
                                                 .state_size = sizeof(struct kohn_sham),
                                                 .create = create,
                                                 .destroy = destroy,
                                                 .lay_out = lay_out,
                                                 .prepare = prepare,
                                                 .widen = widen,
                                                 .solve = solve,
                                                 .estimate = estimate_error};
