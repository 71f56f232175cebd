#include "base/budget.h"
#include "base/memory.h"
#include "support/check.h"

Test(memory, refuses_sizes_that_overflow_and_keeps_the_block)
{
    double *array = NULL;
    size_t capacity = 0;
    CHECK_EQUAL(PUM_ALLOCATE_DENSE(array, SIZE_MAX / 4, &error), PUM_ERROR_MEMORY);
    CHECK_OK(PUM_RESERVE(array, capacity, 3, &error));
    array[2] = 5;
    CHECK_EQUAL(PUM_RESERVE(array, capacity, SIZE_MAX / 4, &error), PUM_ERROR_MEMORY);
    CHECK_OK(PUM_RESERVE(array, capacity, 1000, &error));
    CHECK_EQUAL(array[2], 5);
    free(array);
}

Test(memory, zeroes_a_large_dense_array)
{
    enum { COUNT = 1 << 20 };
    double *array;
    CHECK_OK(PUM_ALLOCATE_DENSE(array, COUNT, &error));
    for (int i = 0; i < COUNT; i += 257)
        CHECK_EQUAL(array[i], 0);
    free(array);
}

Test(memory, foresees_what_cannot_fit)
{
    const struct budget budget = budget_make(1, 0, NULL, NULL);
    CHECK_OK(budget_foresee(&budget, 1e6, "a little", &error));
    CHECK_EQUAL(budget_foresee(&budget, 1e18, "the factor", &error), PUM_ERROR_LIMIT);
    CHECK_CONTAINS(error.message, "the factor would take the memory to 1000000000000 MB");
}
