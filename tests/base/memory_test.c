#include "base/budget.h"
#include "base/memory.h"
#include "base/notes.h"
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

Test(memory, grows_by_half_so_that_appending_is_linear)
{
    SCOPED int *items = NULL;
    size_t capacity = 0, before = 0;
    for (int count = 1; count < 1000; before = capacity, count++) {
        CHECK_OK(PUM_RESERVE(items, capacity, count, &error));
        CHECK(capacity == before ||
              (capacity == before + before / 2 + 4 && (size_t)count == before + 1));
    }
    CHECK(memory_grow(items, &capacity, PTRDIFF_MAX / 8 + 1, 4) == items && capacity == before);
}

Test(notes, are_kept_once_each_up_to_twelve)
{
    struct notes *notes = SCRATCH(struct notes, 1);
    for (int k = 0; k < 30; k++)
        notes_add(notes, "note %d", k / 2);
    CHECK(notes->count == 12 && strcmp(notes->text[11], "note 11") == 0);
}

/* The first outputs from seed 1234567, as listed with the generator's reference code. */
Test(random, is_splitmix64)
{
    static const uint64_t outputs[] = {6457827717110365317U, 3203168211198807973U,
                                       9817491932198370423U};
    uint64_t state = 1234567;
    for (int k = 0; k < 3; k++)
        CHECK(random_uniform(&state) == ldexp((double)(outputs[k] >> 11), -53));
}
