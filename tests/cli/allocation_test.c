/* The command under the mishaps of support/faulty.c. */
#include "support/command.h"

#define ENDLESS "solve l-shape.ini --json --quiet --set method.refinement=global"

/* Fails each allocation in turn. The command may do without it, and then ends with `usual`. */
static void starve(const char *arguments, int usual)
{
    int refusals = 0;
    for (int k = 0;; k++) {
        CHECK(setenv("FAULTY", text("memory %d", k), 1) == 0);
        const struct ending result = run(arguments);
        if (strstr(result.err, "faulty") == NULL)
            break;
        refusals += result.code == 3;
        CHECK_THAT(result.code == usual ||
                       (result.code == 3 && strstr(result.err, "out of memory") != NULL),
                   "allocation %d: exit %d, %s", k, result.code, result.err);
        if (result.out[0] != '\0')
            (void)parse(result.out);
    }
    CHECK(refusals >= 3);
}

Test(faulty, command_survives_each_failed_allocation)
{
    starve(text("order %s missing.csv --expect 2 --json", file_with("1 1\n0.5 0.25")), 2);
    starve(text("verify %s --json --junit /dev/null", file_with("[problem]\nstates = 0")), 2);
    starve(text("solve %s --json --threads 1",
                file_with("[domain]\nbox = 0 1\ncells = 2\n[method]\nrefinement = "
                          "global\n[stop]\ncycles = 1")),
           0);
}

Test(faulty, ctrl_c_does_not_wait_for_a_factorisation)
{
    CHECK(setenv("FAULTY", "stall 2", 1) == 0);
    struct ending result = run(ENDLESS);
    const cJSON *json = parse(result.out);
    CHECK(result.code == 1 && cJSON_GetArraySize(field(json, "cycles")) == 2);
    CHECK_CONTAINS(field(json, "status")->valuestring, "interrupted");
    CHECK_EQUAL(run_into(ENDLESS, "/dev/full").code, 3);

    CHECK(setenv("FAULTY", "stall 0", 1) == 0);
    result = run(ENDLESS);
    CHECK(result.code == 1 && result.out[0] == '\0');
    CHECK_CONTAINS(result.err, "pumice: interrupted");
}

Test(faulty, long_work_before_the_first_cycle_shows_what_it_is)
{
    CHECK(setenv("FAULTY", "slow 0", 1) == 0);
    const struct ending result = run("solve l-shape.ini --set stop.tolerance=1e-2");
    CHECK_CONTAINS(result.err, " s: ");
    CHECK(result.code == 0 && strstr(result.err, " s: ") < strstr(result.err, "cycle 0:"));
}
