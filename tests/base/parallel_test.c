#include "base/parallel.h"
#include "support/check.h"

#include <sched.h>

static struct budget with_crew(int threads, double patience)
{
    struct budget budget = {.threads = threads};
    CHECK_OK(crew_create(&budget.crew, threads, patience, &error));
    return budget;
}

static pum_status visit(void *visits, int thread, int index, pum_error *own)
{
    ((int *)visits)[index] += thread >= 0 && thread < 3;
    return index >= 700 && index % 7 == 3 ? PUM_BAD_INPUT(own, "index %d", index) : PUM_OK;
}

Test(parallel, visits_each_index_once_in_loop_after_loop)
{
    const struct budget budget = with_crew(3, 1e-5);
    int visits[1000] = {0};
    for (int end = 0; end <= 600; end++)
        CHECK_OK(parallel_for(&budget, int_min(10, end), end, visit, visits, &error));
    for (int k = 0; k < COUNT_OF(visits); k++)
        CHECK_EQUAL(visits[k], k >= 10 && k < 600 ? 600 - k : 0);
    crew_destroy(budget.crew);
}

Test(parallel, reports_the_lowest_failure_on_any_number_of_threads)
{
    for (int threads = 1; threads <= 3; threads++) {
        const struct budget budget = with_crew(threads, 0);
        int visits[1000] = {0};
        CHECK_EQUAL(parallel_for(&budget, 0, 1000, visit, visits, &error), PUM_ERROR_INPUT);
        CHECK_CONTAINS(error.message, "index 703");
        crew_destroy(budget.crew);
    }
}

/* The first of two numbers gets a bit for each thread, and a task waits for those of the second. */
static pum_status meet(void *context, int thread, int index, pum_error *own)
{
    atomic_int *threads = context;
    (void)index, (void)own;
    atomic_fetch_or(threads, 1 << thread);
    while ((atomic_load(threads) & threads[1]) != threads[1])
        sched_yield();
    return PUM_OK;
}

Test(parallel, has_all_its_helpers_once_its_patience_ends_and_none_before, .timeout = 60)
{
    for (int patient = 0; patient < 2; patient++) {
        const struct budget budget = with_crew(4, patient * 1e9);
        atomic_int threads[2] = {0, patient ? 1 : 15};
        CHECK_OK(parallel_for(&budget, 0, 100000, meet, threads, &error));
        CHECK(threads[0] == threads[1]);
        crew_destroy(budget.crew);
    }
}
