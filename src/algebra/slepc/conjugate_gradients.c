/* Linear systems, by conjugate gradients (Hestenes and Stiefel 1952) with multigrid. The residual
 * goes so low that mirror-image cells still tie. */
#include "algebra/slepc/petsc_call.h"

#include "base/numbers.h"

/* Fewer unknowns than this are factored, as they may have no vertex among them. A user's options
 * may stop a solve short, and it is then repeated on its residual, at most so many times. By
 * judgement. */
enum { FEW_UNKNOWNS = 500, MOST_ROUNDS = 12 };

/* The residual that is let pass, as a share of the root of the energy. It is well above what the
 * usual options leave. By judgement. */
static const double MOST_RESIDUAL = 1e-10;

struct job {
    const double *values, *right;
    double *x;
    bool *definite;
    Mat matrix;
    Vec load, solution, residual, change;
    KSP ksp;
};

static PetscErrorCode find_residual(struct job *job, bool *small)
{
    PetscScalar energy;
    PetscCall(MatMult(job->matrix, job->solution, job->residual));
    PetscCall(VecDot(job->residual, job->solution, &energy));
    PetscCall(VecAYPX(job->residual, -1, job->load));
    return petsc_check_residual(job->matrix, job->solution, job->residual,
                                MOST_RESIDUAL * sqrt(fabs(energy)), small);
}

/* The first round starts from the guess, unless the solver takes none. */
static PetscErrorCode solve(const struct petsc_call *call, struct job *job)
{
    PetscBool once;
    KSPConvergedReason reason;
    PetscCall(PetscObjectTypeCompare((PetscObject)job->ksp, KSPPREONLY, &once));
    for (int round = 0; round < MOST_ROUNDS; round++) {
        bool small = false;
        PetscCall(KSPSetInitialGuessNonzero(job->ksp, (PetscBool)(!once && round == 0)));
        PetscCall(KSPSolve(job->ksp, round == 0 ? job->load : job->residual,
                           round == 0 ? job->solution : job->change));
        PetscCall(KSPGetConvergedReason(job->ksp, &reason));
        *job->definite =
            reason != KSP_DIVERGED_INDEFINITE_MAT && reason != KSP_DIVERGED_INDEFINITE_PC;
        if (!*job->definite)
            return 0;
        if (reason <= 0)
            break;
        if (round > 0)
            PetscCall(VecAXPY(job->solution, 1, job->change));
        PetscCall(find_residual(job, &small));
        if (small)
            return 0;
    }
    SETERRQ(call->comm, PETSC_ERR_NOT_CONVERGED,
            "the linear solver ended with %s, and left a large residual; '-pc_type cholesky "
            "-pc_factor_mat_solver_type mumps' may do",
            KSPConvergedReasons[reason]);
}

static PetscErrorCode run(struct petsc_call *call, void *context)
{
    struct job *job = context;
    PetscCall(petsc_matrix(call, job->values, 0, NULL, MATAIJ, &job->matrix));
    PetscCall(MatCreateVecs(job->matrix, &job->solution, &job->load));
    PetscCall(MatCreateVecs(job->matrix, &job->change, &job->residual));
    PetscCall(petsc_add(call, job->right, job->load));
    PetscCall(petsc_put(call, job->x, job->solution));

    PetscCall(KSPCreate(call->comm, &job->ksp));
    PetscCall(KSPSetOperators(job->ksp, job->matrix, job->matrix));
    PetscCall(petsc_choose_solver(call, true, job->ksp));
    PetscCall(KSPSetUp(job->ksp));
    PetscCall(petsc_check_factor(job->ksp, job->definite));
    if (!*job->definite)
        return 0;

    PetscCall(solve(call, job));
    return petsc_take(call, job->solution, job->x);
}

static void clean(void *context)
{
    struct job *job = context;
    (void)KSPDestroy(&job->ksp);
    (void)MatDestroy(&job->matrix);
    (void)VecDestroy(&job->load);
    (void)VecDestroy(&job->solution);
    (void)VecDestroy(&job->residual);
    (void)VecDestroy(&job->change);
}

pum_status petsc_linear_solve(const struct space *space, const struct pattern *pattern,
                              const double *values, const double *right,
                              const struct budget *budget, double *x, bool *definite,
                              pum_error *error)
{
    struct job job = {.values = values, .right = right};
    job.x = x;
    job.definite = definite;

    struct petsc_call call = {.space = space,
                              .pattern = pattern,
                              .budget = budget,
                              .factored = space->whole_count < FEW_UNKNOWNS};
    return petsc_run(&call, &(struct task){"", 1, 13, run, clean, &job}, error);
}
