/* Linear systems, by conjugate gradients (Hestenes and Stiefel 1952) with multigrid. The residual
 * goes so low that mirror-image cells still tie. */
#include "algebra/slepc/petsc_call.h"

#include "base/numbers.h"

/* A solve fails after so many iterations. Fewer unknowns than that are factored, as they may have
 * no vertex among them. By judgement. */
enum { MOST_ITERATIONS = 3000, FEW_UNKNOWNS = 500 };

struct job {
    const double *values, *right;
    double *x;
    bool *definite;
    Mat matrix;
    Vec load, solution;
    KSP ksp;
};

static PetscErrorCode run(struct petsc_call *call, void *context)
{
    struct job *job = context;
    PetscCall(petsc_matrix(call, job->values, 0, NULL, MATAIJ, &job->matrix));
    PetscCall(MatCreateVecs(job->matrix, &job->solution, &job->load));
    PetscCall(petsc_add(call, job->right, job->load));
    PetscCall(petsc_put(call, job->x, job->solution));

    PetscCall(KSPCreate(call->comm, &job->ksp));
    PetscCall(KSPSetOperators(job->ksp, job->matrix, job->matrix));
    PetscCall(KSPSetType(job->ksp, call->factored ? KSPPREONLY : KSPCG));
    PetscCall(KSPSetTolerances(job->ksp, SAME, TINY, PETSC_DEFAULT, MOST_ITERATIONS));
    PetscCall(petsc_precondition(call, job->ksp));
    PetscCall(KSPSetFromOptions(job->ksp));
    PetscBool once, gradients;
    PetscCall(PetscObjectTypeCompare((PetscObject)job->ksp, KSPCG, &gradients));
    if (gradients)
        PetscCall(KSPSetNormType(job->ksp, KSP_NORM_NATURAL));
    PetscCall(PetscObjectTypeCompare((PetscObject)job->ksp, KSPPREONLY, &once));
    PetscCall(KSPSetInitialGuessNonzero(job->ksp, (PetscBool)!once));
    PetscCall(KSPSetUp(job->ksp));
    PetscCall(petsc_check_factor(job->ksp, job->definite));
    if (!*job->definite)
        return 0;

    KSPConvergedReason reason;
    PetscCall(KSPSolve(job->ksp, job->load, job->solution));
    PetscCall(KSPGetConvergedReason(job->ksp, &reason));
    *job->definite = reason != KSP_DIVERGED_INDEFINITE_MAT && reason != KSP_DIVERGED_INDEFINITE_PC;
    PetscCheck(reason > 0 || !*job->definite, call->comm, PETSC_ERR_NOT_CONVERGED,
               "the linear solver ended with %s; '-pc_type cholesky -pc_factor_mat_solver_type "
               "mumps' may do",
               KSPConvergedReasons[reason]);
    return petsc_take(call, job->solution, job->x);
}

static void clean(void *context)
{
    struct job *job = context;
    (void)KSPDestroy(&job->ksp);
    (void)MatDestroy(&job->matrix);
    (void)VecDestroy(&job->load);
    (void)VecDestroy(&job->solution);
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
    return petsc_run(&call, &(struct task){"", 1, 10, run, clean, &job}, error);
}
