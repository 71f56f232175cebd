/* PETSc's matrices, vectors and preconditioners, from ours. */
#include "algebra/slepc/petsc_call.h"
#include "base/numbers.h"
#include "space/distribution.h"

#include <float.h>

/* A linear solve fails after so many iterations. By judgement. */
enum { MOST_ITERATIONS = 3000 };

/* Counts each row's entries within the owner's block, and outside it. A row that another rank adds
 * to may get them on either side. */
static PetscErrorCode count_entries(const struct petsc_call *call, PetscInt *counts[2])
{
    const struct space *space = call->space;
    const struct pattern *pattern = call->pattern;
    for (int side = 0; side < 2; side++) {
        Vec sums;
        PetscScalar *own;
        const PetscScalar *totals;
        PetscCall(PetscCalloc1(space->free_count, &own));
        for (int j = 0; j < space->free_count; j++)
            for (int64_t k = pattern->start[j]; k < pattern->start[j + 1]; k++) {
                const int64_t i = pattern->row[k];
                const bool row = distribution_owns(space, i), column = distribution_owns(space, j);
                own[j] += !column || row != side;
                own[i] += i != j && (!row || column != side);
            }
        PetscCall(VecCreateMPI(call->comm, space->owned_count, space->whole_count, &sums));
        PetscCall(petsc_add(call, own, sums));
        PetscCall(PetscFree(own));
        PetscCall(VecGetArrayRead(sums, &totals));
        for (int i = 0; i < space->owned_count; i++)
            counts[side][i] =
                PetscMin((PetscInt)totals[i],
                         side == 0 ? space->owned_count : space->whole_count - space->owned_count);
        PetscCall(VecRestoreArrayRead(sums, &totals));
        PetscCall(VecDestroy(&sums));
    }
    return 0;
}

PetscErrorCode petsc_matrix(const struct petsc_call *call, const double *a, double factor,
                            const double *b, MatType type, Mat *matrix)
{
    const struct space *space = call->space;
    const struct pattern *pattern = call->pattern;
    PetscInt *counts[2];
    PetscCall(PetscMalloc2(space->owned_count, &counts[0], space->owned_count, &counts[1]));
    PetscCall(count_entries(call, counts));
    PetscCall(MatCreate(call->comm, matrix));
    PetscCall(MatSetSizes(*matrix, space->owned_count, space->owned_count, space->whole_count,
                          space->whole_count));
    PetscCall(MatSetType(*matrix, type));
    PetscCall(MatXAIJSetPreallocation(*matrix, 1, counts[0], counts[1], counts[0], counts[1]));
    PetscCall(PetscFree2(counts[0], counts[1]));
    PetscCall(MatSetOption(*matrix,
                           strcmp(type, MATSBAIJ) == 0 ? MAT_IGNORE_LOWER_TRIANGULAR
                                                       : MAT_IGNORE_ZERO_ENTRIES,
                           PETSC_TRUE));

    for (int j = 0; j < space->free_count; j++) {
        const PetscInt column = (PetscInt)space->whole[j];
        PetscInt count = 0;
        for (int64_t k = pattern->start[j]; k < pattern->start[j + 1]; k++, count++) {
            call->indices[count] = (PetscInt)space->whole[pattern->row[k]];
            call->entries[count] = a[k] + (b != NULL ? factor * b[k] : 0);
        }
        if (b != NULL) /* so that rounding in b cannot make it indefinite */
            call->entries[count - 1] +=
                4 * DBL_EPSILON * fabs(factor) * b[pattern_diagonal(pattern, j)];
        PetscCall(
            MatSetValues(*matrix, 1, &column, count, call->indices, call->entries, ADD_VALUES));
        PetscCall(
            MatSetValues(*matrix, count - 1, call->indices, 1, &column, call->entries, ADD_VALUES));
    }
    PetscCall(MatAssemblyBegin(*matrix, MAT_FINAL_ASSEMBLY));
    PetscCall(MatAssemblyEnd(*matrix, MAT_FINAL_ASSEMBLY));
    return MatSetOption(*matrix, MAT_SPD, PETSC_TRUE);
}

PetscErrorCode petsc_add(const struct petsc_call *call, const double *vector, Vec sum)
{
    for (int i = 0; i < call->space->free_count; i++)
        PetscCall(VecSetValue(sum, (PetscInt)call->space->whole[i], vector[i], ADD_VALUES));
    PetscCall(VecAssemblyBegin(sum));
    return VecAssemblyEnd(sum);
}

PetscErrorCode petsc_put(const struct petsc_call *call, const double *vector, Vec own)
{
    PetscScalar *owned;
    PetscCall(VecGetArray(own, &owned));
    distribution_pack(call->space, vector, owned);
    return VecRestoreArray(own, &owned);
}

PetscErrorCode petsc_take(const struct petsc_call *call, Vec own, double *vector)
{
    const PetscScalar *owned;
    PetscCall(VecGetArrayRead(own, &owned));
    distribution_unpack(call->space, owned, vector);
    return VecRestoreArrayRead(own, &owned);
}

/* The basis is hierarchical, so the linear elements are just some of its unknowns. */
static PetscErrorCode embed_linear(const struct petsc_call *call, Mat *embedding)
{
    const struct space *space = call->space;
    PetscInt count = 0, next = 0;
    for (int i = 0; i < space->free_count; i++)
        count += space->linear[i] && distribution_owns(space, i);
    PetscCall(MatCreateAIJ(call->comm, space->owned_count, count, space->whole_count,
                           PETSC_DETERMINE, 1, NULL, 0, NULL, embedding));
    PetscCall(MatGetOwnershipRangeColumn(*embedding, &next, NULL));
    for (int i = 0; i < space->free_count; i++)
        if (space->linear[i] && distribution_owns(space, i))
            PetscCall(MatSetValue(*embedding, (PetscInt)space->whole[i], next++, 1, INSERT_VALUES));
    PetscCall(MatAssemblyBegin(*embedding, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(*embedding, MAT_FINAL_ASSEMBLY);
}

/* Algebraic multigrid knows only nodal values. So higher degrees are smoothed, and it gets the
 * linear elements. */
static PetscErrorCode precondition(const struct petsc_call *call, KSP ksp)
{
    PC pc;
    Mat embedding;
    PetscCall(KSPGetPC(ksp, &pc));
    PetscCall(PCSetType(pc, call->factored ? PCCHOLESKY : (call->linear ? PCHYPRE : PCMG)));
    if (call->factored)
        return PCFactorSetMatSolverType(pc, MATSOLVERMUMPS);
    if (call->linear)
        return 0;
    PetscCall(PCMGSetLevels(pc, 2, NULL));
    PetscCall(PCMGSetGalerkin(pc, PC_MG_GALERKIN_BOTH));
    PetscCall(embed_linear(call, &embedding));
    PetscCall(PCMGSetInterpolation(pc, 1, embedding));
    return MatDestroy(&embedding);
}

PetscErrorCode petsc_choose_solver(const struct petsc_call *call, bool solve, KSP ksp)
{
    PC pc;
    PetscBool factor, gradients;
    PetscCall(precondition(call, ksp));
    PetscCall(KSPGetPC(ksp, &pc));
    PetscCall(PCSetFromOptions(pc));
    PetscCall(PetscObjectTypeCompareAny((PetscObject)pc, &factor, PCCHOLESKY, PCLU, ""));
    PetscCall(KSPSetType(ksp, solve && !factor ? KSPCG : KSPPREONLY));
    PetscCall(KSPSetTolerances(ksp, SAME, TINY, OWN_CHOICE, MOST_ITERATIONS));
    PetscCall(KSPSetFromOptions(ksp));
    PetscCall(PetscObjectTypeCompare((PetscObject)ksp, KSPCG, &gradients));
    return gradients ? KSPSetNormType(ksp, KSP_NORM_NATURAL) : 0;
}

static PetscErrorCode apply_inner(PC shell, Vec x, Vec y)
{
    PC inner;
    PetscCall(PCShellGetContext(shell, &inner));
    return PCApply(inner, x, y);
}

/* The shell keeps the other alive. */
PetscErrorCode petsc_apply_singly(KSP ksp)
{
    PC inner, shell;
    Mat matrix, preconditioned;
    PetscCall(KSPGetPC(ksp, &inner));
    PetscCall(PCGetOperators(inner, &matrix, &preconditioned));
    PetscCall(PCCreate(PetscObjectComm((PetscObject)ksp), &shell));
    PetscCall(PCSetType(shell, PCSHELL));
    PetscCall(PCSetOperators(shell, matrix, preconditioned));
    PetscCall(PetscObjectCompose((PetscObject)shell, "inner", (PetscObject)inner));
    PetscCall(PCShellSetContext(shell, inner));
    PetscCall(PCShellSetApply(shell, apply_inner));
    PetscCall(KSPSetPC(ksp, shell));
    return PCDestroy(&shell);
}

PetscErrorCode petsc_check_residual(Mat matrix, Vec solution, Vec residual, double size,
                                    bool *small)
{
    Vec diagonal;
    const PetscScalar *d, *x, *r;
    PetscInt count;
    double squares[2] = {0};
    PetscCall(VecDuplicate(solution, &diagonal));
    PetscCall(MatGetDiagonal(matrix, diagonal));
    PetscCall(VecGetLocalSize(diagonal, &count));
    PetscCall(VecGetArrayRead(diagonal, &d));
    PetscCall(VecGetArrayRead(solution, &x));
    PetscCall(VecGetArrayRead(residual, &r));
    for (PetscInt i = 0; i < count; i++) {
        squares[0] += square(r[i]) / (fabs(d[i]) + TINY);
        squares[1] += square(x[i]) * fabs(d[i]);
    }
    PetscCall(VecRestoreArrayRead(residual, &r));
    PetscCall(VecRestoreArrayRead(solution, &x));
    PetscCall(VecRestoreArrayRead(diagonal, &d));
    PetscCall(VecDestroy(&diagonal));
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, squares, 2, MPI_DOUBLE, MPI_SUM,
                               PetscObjectComm((PetscObject)matrix)));
    *small = isfinite(squares[1]) && sqrt(squares[0]) <= size + SAME * sqrt(squares[1]);
    return 0;
}

PetscErrorCode petsc_check_factor(KSP ksp, bool *definite)
{
    PC pc;
    Mat factor;
    PetscBool cholesky;
    PCFailedReason reason;
    PetscInt negative = 0;
    PetscCall(KSPGetPC(ksp, &pc));
    PetscCall(PetscObjectTypeCompare((PetscObject)pc, PCCHOLESKY, &cholesky));
    PetscCall(PCGetFailedReason(pc, &reason));
    PetscCheck(reason != PC_FACTOR_OUTMEMORY, PetscObjectComm((PetscObject)pc), PETSC_ERR_MEM,
               "out of memory for the factor");
    if (cholesky && reason == PC_NOERROR) {
        PetscCall(PCFactorGetMatrix(pc, &factor));
        PetscCall(MatGetInertia(factor, &negative, NULL, NULL));
    }
    *definite = reason == PC_NOERROR && negative == 0;
    return 0;
}
