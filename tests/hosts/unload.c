/* A host loads the library, solves with threads, unloads it and lives on, several times over. No
 * thread of a solve outlasts it. This one does not link the library. */
#include "host.h"

#include <dirent.h>
#include <dlfcn.h>
#include <time.h>

#define CALL(name, ...)                                                                            \
    ((union {                                                                                      \
        void *found;                                                                               \
        __typeof__(name) *call;                                                                    \
    }){dlsym(library, #name)})                                                                     \
        .call(__VA_ARGS__)

static int count_threads(void)
{
    int count = 0;
    DIR *tasks = opendir("/proc/self/task");
    while (tasks != NULL && readdir(tasks) != NULL)
        count++;
    EXPECT(tasks == NULL || closedir(tasks) == 0);
    return count;
}

int main(void)
{
    for (int round = 0; round < 3; round++) {
        void *library = dlopen(LIBRARY_PATH, RTLD_NOW);
        pum_problem *problem = NULL;
        pum_solution *solution = NULL;
        EXPECT(library != NULL && CALL(pum_problem_create, &problem) == PUM_OK);
        const int before = count_threads();
        EXPECT(CALL(pum_problem_set, problem, "problem.nucleus", "H 0 0 0") == PUM_OK &&
               CALL(pum_problem_set_threads, problem, 2) == PUM_OK);
        EXPECT(CALL(pum_solve, problem, &solution) == PUM_OK &&
               fabs(CALL(pum_solution_eigenvalue, solution, -1, 0) + 0.5) < 1e-4);
        CALL(pum_solution_destroy, solution);
        CALL(pum_problem_destroy, problem);
        EXPECT(dlclose(library) == 0 &&
               nanosleep(&(struct timespec){.tv_nsec = 50000000}, NULL) == 0);
        EXPECT(count_threads() <= before);
    }
    return 0;
}
