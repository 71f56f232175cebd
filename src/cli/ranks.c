#include "ranks.h"

static int rank;

bool ranks_is_first(void)
{
    return rank == 0;
}

#ifdef PUMICE_WITH_SLEPC

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

static bool launched;

static int terminal = -1; /* the standard error of a rank that is muted */
static FILE *muted;

void ranks_begin(void)
{
    launched = getenv("OMPI_COMM_WORLD_RANK") != NULL || getenv("PMIX_RANK") != NULL ||
               getenv("PMI_RANK") != NULL;
    if (!launched)
        return;
    int level;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &level);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (rank == 0 || freopen("/dev/null", "w", stdout) == NULL || (muted = tmpfile()) == NULL)
        return;
    terminal = dup(STDERR_FILENO);
    (void)dup2(fileno(muted), STDERR_FILENO);
}

pum_status ranks_agree(pum_status status, const char **message)
{
    static char text[2048];
    struct {
        int rank, status;
    } own = {status != PUM_OK ? rank : 1 << 30, (int)status};
    if (!launched)
        return status;
    MPI_Allreduce(MPI_IN_PLACE, &own, 1, MPI_2INT, MPI_MINLOC, MPI_COMM_WORLD);
    if (own.status == PUM_OK)
        return PUM_OK;
    snprintf(text, sizeof text, "%s", *message);
    MPI_Bcast(text, sizeof text, MPI_CHAR, own.rank, MPI_COMM_WORLD);
    *message = text;
    return (pum_status)own.status;
}

static void repeat_last_line(void)
{
    char line[2100] = "";
    for (rewind(muted); fgets(line, sizeof line, muted) != NULL;)
        continue;
    dprintf(terminal, "%s", line);
}

int ranks_end(int code, bool failed)
{
    enum { PATIENCE = 10 }; /* seconds */
    if (!launched)
        return code;
    MPI_Request request;
    int done = 0;
    const double began = MPI_Wtime();
    MPI_Ibarrier(MPI_COMM_WORLD, &request);
    while (MPI_Test(&request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && !done &&
           (!failed || MPI_Wtime() < began + PATIENCE))
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    if (!done && muted != NULL)
        repeat_last_line();
    if (!done)
        MPI_Abort(MPI_COMM_WORLD, code);
    MPI_Finalize();
    return rank == 0 ? code : 0;
}

#else

void ranks_begin(void)
{
}

pum_status ranks_agree(pum_status status, const char **message)
{
    (void)message;
    return status;
}

int ranks_end(int code, bool failed)
{
    (void)failed;
    return code;
}

#endif
