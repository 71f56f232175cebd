/* Values that a key does not take, where no file is needed to give them. */
#include "io/read_problem.h"
#include "support/host.h"

static pum_status set(void *settings, const char *key, const char *value)
{
    return settings_set(settings, key, value, &error);
}

Test(keys, refuse_a_value_that_they_do_not_take_and_say_what_they_do)
{
    static const char *const cases[][2] = {
        {"method.eigensolver = jacobi", "'eigensolver' must be auto or arpack"},
        {"method.solver = multigrid", "'solver' must be direct or slepc"},
        {"method.solver = slepc | method.eigensolver = arpack", "does not go with solver = slepc"},
        {"method.count = maybe", "'count' must be no, yes"},
        {"verify.order = 0", "'order' must be positive"},
        {"verify.slack = -1", "'slack' must be positive"},
        {"domain.dimension = 4", "from 1 to 3"},
        {"domain.periodic = a", "takes directions among 'x'"},
        {"domain.cut = -2 -1", "lies outside the box"},
        {"domain.cut = 2 3", "lies outside the box"},
        {"domain.box = 0 1e31", "beyond what can be resolved"},
        {"domain.box = 0 1e-31", "beyond what can be resolved"},
        {"domain.box = 1e10 1e10+1", "beyond what can be resolved"}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        struct settings settings = {0};
        struct problem problem;
        CHECK_OK(description_apply(text("domain.box = 0 1 | %s", cases[k][0]), set, &settings));
        CHECK_EQUAL(read_problem(&settings, USE_SOLVE, &problem, &error), PUM_ERROR_INPUT);
        CHECK_CONTAINS(error.message, cases[k][1]);
        problem_destroy(&problem);
        settings_destroy(&settings);
    }
}
