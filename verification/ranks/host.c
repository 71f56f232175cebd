/* A host that starts MPI, and solves two problems at once on the two halves of its world. */
#include <math.h>
#include <mpi.h>
#include <pumice/pumice.h>
#include <signal.h>
#include <stdio.h>

static int cancel_on_one(const pum_solution *solution, void *rank)
{
    return pum_solution_cycles(solution) == 2 && *(int *)rank == 1;
}

static int solves_the_square(MPI_Comm comm, double side)
{
    int rank;
    pum_problem *problem = NULL;
    pum_solution *solution = NULL;
    MPI_Comm_rank(comm, &rank);
    pum_problem_create(&problem);
    pum_problem_set_communicator(problem, MPI_Comm_c2f(comm));
    pum_problem_set_progress(problem, cancel_on_one, &rank);
    pum_problem_set_number(problem, "constants.side", side);
    pum_problem_set(problem, "domain.box", "0 side, 0 side");
    pum_problem_set(problem, "domain.cells", "16");
    pum_problem_set(problem, "method.refinement", "global");
    pum_problem_set(problem, "method.degree", "2");
    pum_problem_set(problem, "method.solver", "slepc");
    pum_problem_set(problem, "stop.cycles", "5");

    /* The first rank has the whole solution, even where the other's cells are. */
    const double pi = acos(-1), point[3] = {side / 2, 5 * side / 6};
    double value = NAN;
    const int good =
        pum_solve(problem, &solution) == PUM_OK &&
        pum_solution_outcome(solution) == PUM_INTERRUPTED && pum_solution_cycles(solution) == 2 &&
        fabs(pum_solution_eigenvalue(solution, -1, 0) * side * side - pi * pi) < 1e-5 &&
        pum_solution_evaluate(solution, 0, 1, point, &value, NULL) == PUM_OK &&
        fabs(value * side - 1) < 1e-4;
    if (!good)
        fprintf(stderr, "rank %d has %g: %s\n", rank, value, pum_problem_message(problem));
    pum_solution_destroy(solution);
    pum_problem_destroy(problem);
    return good;
}

int main(void)
{
    int rank, finished;
    MPI_Comm half;
    struct sigaction before, after;
    MPI_Init(NULL, NULL);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_split(MPI_COMM_WORLD, rank % 2, 0, &half);
    sigaction(SIGSEGV, NULL, &before);
    const int good = solves_the_square(half, 1 + rank % 2);
    sigaction(SIGSEGV, NULL, &after);
    MPI_Finalized(&finished);
    MPI_Comm_free(&half);
    MPI_Finalize();
    return !good || finished || before.sa_handler != after.sa_handler;
}
