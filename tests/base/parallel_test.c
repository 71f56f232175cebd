#include "base/parallel.h"
#include "support/check.h"

static pum_status visit(void *visits, int thread, int index, pum_error *own)
{
    ((int *)visits)[index] += thread >= 0 && thread < 3;
    return index >= 700 && index % 7 == 3 ? PUM_BAD_INPUT(own, "index %d", index) : PUM_OK;
}

Test(parallel, visits_each_index_once)
{
    int visits[1000] = {0};
    CHECK_OK(parallel_for(THREADS(3), 10, 600, visit, visits, &error));
    for (int k = 0; k < COUNT_OF(visits); k++)
        CHECK_EQUAL(visits[k], k >= 10 && k < 600);
}

Test(parallel, reports_the_lowest_failure_on_any_number_of_threads)
{
    for (int threads = 1; threads <= 3; threads++) {
        int visits[1000] = {0};
        CHECK_EQUAL(parallel_for(THREADS(threads), 0, 1000, visit, visits, &error),
                    PUM_ERROR_INPUT);
        CHECK_CONTAINS(error.message, "index 703");
    }
}
