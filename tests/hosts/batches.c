/* Callbacks get their points in batches, while wells are sought and states are counted too. */
#include "host.h"

struct tally {
    long calls, single;
};

static int well(size_t count, const double *points, double *values, void *context)
{
    struct tally *tally = context;
    tally->calls++;
    tally->single += count == 1;
    for (size_t i = 0; i < count; i++, points += 3)
        values[i] = -8 * exp(-points[0] * points[0] - points[1] * points[1]);
    return 0;
}

int main(void)
{
    static const char *const cases[][2] = {
        {"domain.dimension = 1", "problem.potential"},
        {"domain.box = -6 6, -6 6 | problem.states = 3", "problem.potential"},
        {"domain.box = -3 3, -3 3 | problem.equation = poisson", "problem.source"}};
    for (int k = 0; k < 3; k++) {
        struct tally tally = {0};
        pum_problem *problem = problem_of(cases[k][0], 1);
        EXPECT(pum_problem_set_function(problem, cases[k][1], well, &tally) == PUM_OK);
        pum_solution_destroy(solution_of(problem));
        fprintf(stderr, "%ld of %ld calls had one point\n", tally.single, tally.calls);
        EXPECT(tally.calls > 0 && 8 * tally.single < tally.calls);
    }
    return 0;
}
