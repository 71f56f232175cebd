#include "dft/scf.h"

#include "algebra/davidson.h"
#include "algebra/linear.h"
#include "base/numbers.h"
#include "base/parallel.h"
#include "dft/anderson.h"
#include "dft/density.h"

/* Room for a degenerate level beyond the electrons; and the preconditioner's constant, as a share
 * of the geometric mean of the atoms' levels. Either bears on the steps of Davidson's method.
 * Tuned. */
static const int SPARE_ORBITALS = 3;
static const double LEVEL_SHARE = 0.35;

/* The first orbitals are found to COLD_ACCURACY hartree, or from the last cycle's to WARM_ACCURACY
 * goals. Later ones are to ACCURACY_SHARE of the residual, which counts as at least GOAL_FACTOR
 * goals. Finer ones cost steps, and coarser ones iterations. Tuned. */
static const double COLD_ACCURACY = 1e-4, WARM_ACCURACY = 3, ACCURACY_SHARE = 1e-3,
                    GOAL_FACTOR = 10;

/* What is kept at each point of the rule. Potentials are an electron's. */
enum {
    WEIGHT,
    NUCLEI, /* their potential */
    ATOMS_DENSITY,
    ATOMS_POTENTIAL,
    DENSITY,
    SPARE,
    INPUT,  /* the electrons' potential in which the orbitals were found */
    OUTPUT, /* that of their density */
    ARRAYS
};

struct scf {
    const struct molecule *molecule;
    const struct system *system;
    struct hartree *hartree;
    struct orbitals *orbitals;
    struct point_rule rule;
    struct anderson mixer;
    struct cholesky *preconditioner;
    struct fields fields;                             /* the occupied orbitals */
    double *at[ARRAYS], *matrix, *vectors, *exchange; /* the last is each cell's energy */
    int given;                                        /* of `vectors` */
};

int scf_orbital_count(const struct molecule *molecule)
{
    return int_min(molecule_guess_count(molecule),
                   (int)ceil(molecule->electrons / 2) + SPARE_ORBITALS);
}

static pum_status sample_atoms(const void *context, const struct patch *patch, pum_error *error)
{
    const struct scf *scf = context;
    const struct sampler *sampler = &patch->workspace->sampler;
    patch_weights(patch, scf->rule.space->basis->reference, scf->at[WEIGHT] + patch->first);
    molecule_sum(scf->molecule, true, sampler->n, sampler->points,
                 scf->at[ATOMS_DENSITY] + patch->first);
    molecule_sum(scf->molecule, false, sampler->n, sampler->points,
                 scf->at[ATOMS_POTENTIAL] + patch->first);
    return reaction_evaluate(scf->rule.integrator->coefficients, sampler->n, sampler->points,
                             scf->at[NUCLEI] + patch->first, error);
}

static pum_status sample_density(const void *context, const struct patch *patch, pum_error *error)
{
    const struct scf *scf = context;
    (void)error;
    density_sample(&scf->fields, scf->orbitals->occupations, patch->workspace,
                   scf->at[DENSITY] + patch->first);
    return PUM_OK;
}

/* Sets the output but for what the Hartree solver adds, and leaves that its density. */
static pum_status respond_locally(void *context, int thread, int cell, pum_error *error)
{
    const struct scf *scf = context;
    double *const *at = scf->at;
    const size_t first = scf->rule.start[cell], end = scf->rule.start[cell + 1];
    (void)thread, (void)error;
    for (size_t i = first; i < end; i++) {
        at[OUTPUT][i] = at[ATOMS_POTENTIAL][i];
        at[SPARE][i] = at[DENSITY][i] - at[ATOMS_DENSITY][i];
    }
    scf->exchange[cell] =
        functional_apply(scf->molecule->functional, end - first, at[DENSITY] + first,
                         at[WEIGHT] + first, at[OUTPUT] + first);
    return PUM_OK;
}

static pum_status respond_everywhere(struct scf *scf, pum_error *error)
{
    return parallel_for(scf->rule.integrator->budget, 0, scf->rule.space->cell_count,
                        respond_locally, scf, error);
}

/* From the orbitals to their density and its potential. The Hartree energy gets only that of the
 * difference from the atoms. */
static pum_status respond(struct scf *scf, pum_error *error)
{
    fields_destroy(&scf->fields);
    PUM_TRY(
        fields_create(&scf->fields, scf->rule.space, scf->orbitals->occupied, scf->vectors, error));
    PUM_TRY(point_rule_visit(&scf->rule, scf->rule.space, true, sample_density, scf, error));
    PUM_TRY(respond_everywhere(scf, error));
    return hartree_solve(scf->hartree, &scf->rule, scf->at[SPARE], scf->at[OUTPUT],
                         &scf->orbitals->energy[PUM_ENERGY_HARTREE], error);
}

/* The energy is that of the orbitals as they are, so it lies above the self-consistent one. Leaves
 * the mixer its weights in SPARE, and its residual in OUTPUT. */
static void account(struct scf *scf)
{
    struct orbitals *orbitals = scf->orbitals;
    double *const *at = scf->at, *energy = orbitals->energy;
    energy[PUM_ENERGY_KINETIC] = energy[PUM_ENERGY_ATTRACTION] =
        energy[PUM_ENERGY_EXCHANGE_CORRELATION] = orbitals->residual = 0;
    for (int cell = 0; cell < scf->rule.space->cell_count; cell++) {
        double attraction = 0, screening = 0, hartree = 0, residual = 0;
        for (size_t i = scf->rule.start[cell]; i < scf->rule.start[cell + 1]; i++) {
            const double charge = at[SPARE][i] = at[WEIGHT][i] * at[DENSITY][i];
            attraction += charge * at[NUCLEI][i];
            screening += charge * at[INPUT][i];
            hartree += (charge - at[WEIGHT][i] * at[ATOMS_DENSITY][i] / 2) * at[ATOMS_POTENTIAL][i];
            at[OUTPUT][i] -= at[INPUT][i];
            residual += charge * square(at[OUTPUT][i]);
        }
        energy[PUM_ENERGY_KINETIC] -= attraction + screening;
        energy[PUM_ENERGY_ATTRACTION] += attraction;
        energy[PUM_ENERGY_HARTREE] += hartree;
        energy[PUM_ENERGY_EXCHANGE_CORRELATION] += scf->exchange[cell];
        orbitals->residual += residual; /* by perturbation theory, for excitations of a hartree */
    }
    energy[PUM_ENERGY_KINETIC] +=
        vector_dot(orbitals->count, orbitals->occupations, orbitals->eigenvalues);
    energy[PUM_ENERGY_REPULSION] = molecule_repulsion(scf->molecule);
    energy[PUM_ENERGY_TOTAL] = 0;
    for (int part = PUM_ENERGY_KINETIC; part < ENERGY_PARTS; part++)
        energy[PUM_ENERGY_TOTAL] += energy[part];
}

static void find_dipole(const struct scf *scf, double dipole[3])
{
    const struct molecule *molecule = scf->molecule;
    for (int d = 0; d < 3; d++) {
        dipole[d] = 0;
        for (int k = 0; k < molecule->nucleus_count; k++)
            dipole[d] += (molecule->nuclei[k].charge - molecule_atom(molecule, k)->potential.tail) *
                             molecule->nuclei[k].position[d] -
                         multipole_dipole(&scf->hartree->multipoles[k], d);
    }
}

/* The kinetic energy plus a constant is like H - eigenvalue on short waves, whatever the potential.
 * The constant lies between the levels of the core and of the valence. */
static pum_status precondition(struct scf *scf, pum_error *error)
{
    const double level = LEVEL_SHARE * sqrt(scf->molecule->lowest * scf->molecule->highest);
    for (size_t i = 0; i < scf->rule.size; i++)
        scf->at[SPARE][i] = level - scf->at[NUCLEI][i];
    PUM_TRY(system_add_potential(scf->system, &scf->rule, scf->at[SPARE], scf->matrix, error));
    bool definite = false;
    PUM_TRY(linear_factor(&scf->preconditioner, scf->rule.space, &scf->system->pattern, scf->matrix,
                          scf->rule.integrator->budget, &definite, error));
    return definite ? PUM_OK
                    : PUM_FAIL(error, PUM_ERROR_SOLVER,
                               "rounding made the matrix of the kinetic energy indefinite");
}

static pum_status allocate(struct scf *scf, pum_error *error)
{
    const struct space *space = scf->rule.space;
    struct budget *budget = scf->rule.integrator->budget;
    const int64_t entries = scf->system->pattern.start[space->unknown_count];
    const struct orbitals *orbitals = scf->orbitals;
    scf->given = orbitals->occupied > 0 && !orbitals->resumed
                     ? orbitals->count
                     : orbitals->occupied + molecule_guess_count(scf->molecule);
    budget->held += (8.0 * ARRAYS + ANDERSON_BYTES) * (double)scf->rule.size +
                    8 * ((double)entries + (double)scf->given * space->unknown_count);
    PUM_TRY(budget_foresee(budget, 0, "the density and the potentials", error));
    for (int k = 0; k < ARRAYS; k++)
        PUM_TRY(PUM_ALLOCATE_DENSE(scf->at[k], scf->rule.size, error));
    PUM_TRY(PUM_ALLOCATE_DENSE(scf->matrix, entries, error));
    PUM_TRY(PUM_ALLOCATE(scf->vectors, (size_t)scf->given * (size_t)space->unknown_count, error));
    PUM_TRY(PUM_ALLOCATE(scf->exchange, space->cell_count, error));
    return anderson_create(&scf->mixer, scf->rule.size, error);
}

static size_t bytes_of_orbitals(const struct scf *scf)
{
    return (size_t)scf->orbitals->count * (size_t)scf->rule.space->unknown_count * sizeof(double);
}

/* Sets the first vectors and the first input. */
static pum_status start(struct scf *scf, pum_error *error)
{
    const size_t bytes = scf->rule.size * sizeof(double);
    PUM_TRY(allocate(scf, error));
    PUM_TRY(point_rule_visit(&scf->rule, scf->rule.space, false, sample_atoms, scf, error));
    PUM_TRY(hartree_create(scf->hartree, scf->molecule, &scf->rule, error));
    PUM_TRY(precondition(scf, error));
    if (scf->orbitals->occupied > 0) {
        const struct orbitals *orbitals = scf->orbitals;
        const size_t numbers = (size_t)(orbitals->resumed ? orbitals->occupied : orbitals->count) *
                               (size_t)scf->rule.space->unknown_count;
        memcpy(scf->vectors, orbitals->vectors, numbers * sizeof(double));
        if (orbitals->resumed)
            molecule_guess(scf->molecule, scf->rule.space, scf->vectors + numbers);
        PUM_TRY(respond(scf, error));
    } else {
        molecule_guess(scf->molecule, scf->rule.space, scf->vectors);
        memcpy(scf->at[DENSITY], scf->at[ATOMS_DENSITY], bytes);
        PUM_TRY(respond_everywhere(scf, error));
    }
    memcpy(scf->at[INPUT], scf->at[OUTPUT], bytes);
    return PUM_OK;
}

/* The orbitals in the input potential, whose energy errs by about `accuracy`. *miss gets how much
 * it does. */
static pum_status find_orbitals(struct scf *scf, double accuracy, double *miss, pum_error *error)
{
    struct orbitals *orbitals = scf->orbitals;
    const double electrons = scf->molecule->electrons;
    PUM_TRY(system_add_potential(scf->system, &scf->rule, scf->at[INPUT], scf->matrix, error));
    struct davidson_problem problem = {&scf->system->pattern,
                                       scf->matrix,
                                       scf->system->mass,
                                       scf->preconditioner,
                                       scf->rule.integrator->budget,
                                       orbitals->count,
                                       0,
                                       accuracy / electrons};
    do { /* a level may prove to be degenerate */
        problem.wanted = int_max(orbitals->occupied, (int)ceil(electrons / 2));
        PUM_TRY(davidson_improve(&problem, scf->given, scf->vectors, orbitals->eigenvalues, miss,
                                 error));
        scf->given = orbitals->count;
        orbitals->occupied =
            occupy(orbitals->count, orbitals->eigenvalues, electrons, orbitals->occupations);
    } while (orbitals->occupied > problem.wanted);
    *miss *= electrons;
    return PUM_OK;
}

static pum_status iterate(struct scf *scf, const struct scf_goal *goal, pum_error *error)
{
    struct orbitals *orbitals = scf->orbitals;
    double accuracy = orbitals->occupied > 0 ? WARM_ACCURACY * goal->residual : COLD_ACCURACY,
           miss = 0;
    PUM_TRY(start(scf, error));
    for (int iteration = 1;; iteration++) {
        PUM_TRY(find_orbitals(scf, accuracy, &miss, error));
        PUM_TRY(respond(scf, error));
        account(scf);
        accuracy = real_min(
            accuracy, ACCURACY_SHARE * real_max(orbitals->residual, GOAL_FACTOR * goal->residual));
        orbitals->residual += miss;
        if (!isfinite(orbitals->energy[PUM_ENERGY_TOTAL] + orbitals->residual))
            return PUM_FAIL(error, PUM_ERROR_SOLVER,
                            "the functional gave an energy or a potential that is not finite");
        PUM_TRY(goal->observe(goal->context, orbitals->energy[PUM_ENERGY_TOTAL], orbitals->residual,
                              error));
        if (orbitals->residual <= goal->residual || iteration >= goal->iterations)
            break;
        PUM_TRY(anderson_step(&scf->mixer, scf->at[SPARE], scf->at[OUTPUT], scf->at[INPUT], error));
    }
    memcpy(orbitals->vectors, scf->vectors, bytes_of_orbitals(scf));
    find_dipole(scf, orbitals->dipole);
    return PUM_OK;
}

pum_status scf_solve(const struct molecule *molecule, struct integrator *integrator,
                     const struct space *space, const struct system *system,
                     const struct scf_goal *goal, struct hartree *hartree,
                     struct orbitals *orbitals, pum_error *error)
{
    struct scf scf = {
        .molecule = molecule, .system = system, .hartree = hartree, .orbitals = orbitals};
    pum_status status = point_rule_create(&scf.rule, integrator, space, error);
    if (status == PUM_OK)
        status = iterate(&scf, goal, error);
    hartree_release(hartree);
    point_rule_destroy(&scf.rule);
    anderson_destroy(&scf.mixer);
    cholesky_destroy(scf.preconditioner);
    fields_destroy(&scf.fields);
    for (int k = 0; k < ARRAYS; k++)
        free(scf.at[k]);
    free(scf.matrix);
    free(scf.vectors);
    free(scf.exchange);
    return status;
}
