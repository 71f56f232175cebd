#include "base/budget.h"
#include "base/team.h"
#include "support/host.h"

#include <stdio.h>
#include <sys/stat.h>

#include <sys/resource.h>
#include <unistd.h>

static void put(const char *root, const char *name, const char *contents)
{
    char *path = text("%s/%s", root, name);
    for (char *slash = strchr(path + strlen(root) + 1, '/'); slash != NULL;
         slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        (void)mkdir(path, 0700);
        *slash = '/';
    }
    FILE *file = fopen(path, "w");
    CHECK(file != NULL && fputs(contents, file) >= 0 && fclose(file) == 0);
}

Test(budget, has_the_least_limit_of_a_control_group_and_its_ancestors)
{
    const char *root = temporary_folder(), *job = file_with("0::/slice/job/step\n");
    CHECK_EQUAL(budget_of_container(job, root), INFINITY);
    put(root, "memory.max", "9000\n");
    put(root, "slice/job/step/memory.max", "max\n");
    put(root, "slice/other/memory.max", "5\n");
    CHECK_EQUAL(budget_of_container(job, root), 9000);
    put(root, "slice/memory.max", "7000\n");
    put(root, "slice/job/memory.max", "8000\n");
    CHECK_EQUAL(budget_of_container(job, root), 7000);
    put(root, "slice/job/step/memory.max", "6000\n");
    CHECK_EQUAL(budget_of_container(job, root), 6000);
    CHECK_EQUAL(budget_of_container(file_with("0::/\n"), root), 9000);

    put(root, "memory/slice/memory.limit_in_bytes", "4000\n");
    put(root, "memory/other/memory.limit_in_bytes", "3\n");
    CHECK_EQUAL(
        budget_of_container(file_with("odd\n7:cpu:/other\n4:pids,memory:/slice/job\n0::/\n"), root),
        4000);
    CHECK_EQUAL(budget_of_container("absent", root), INFINITY);
}

/* The limits are far below any machine's memory, and above what the test has mapped. */
Test(budget, leaves_room_for_each_thread_under_a_limit_on_address_space)
{
    struct rlimit limit;
    char line[64] = "";
    FILE *file = fopen("/proc/self/statm", "r");
    CHECK(file != NULL && fgets(line, sizeof line, file) != NULL && fclose(file) == 0);
    const double mapped = strtod(line, NULL) * (double)sysconf(_SC_PAGESIZE),
                 whole = budget_make(1, 0, NULL, NULL).memory;
    CHECK_EQUAL(budget_make(1, 0, NULL, &(struct team){.neighbours = 4}).memory, whole / 4);
    CHECK(budget_make(1, 0.5, NULL, NULL).memory == 0.5 && budget_make(1, 0, NULL, NULL).held == 0);
    CHECK(getrlimit(RLIMIT_AS, &limit) == 0);
    const struct rlimit before = limit;
    limit.rlim_cur = (rlim_t)(mapped + 500e6);
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
    const double memories[] = {budget_make(1, 0, NULL, NULL).memory,
                               budget_make(2, 0, NULL, NULL).memory,
                               budget_make(3, 0, NULL, NULL).memory};
    CHECK(setrlimit(RLIMIT_AS, &before) == 0);
    CHECK_NEAR(memories[0], 0.8 * (500e6 - 140e6), 5e6);
    CHECK_NEAR(memories[1], 0.8 * (500e6 - 140e6 - 215e6), 5e6);
    CHECK_EQUAL(memories[2], 1);
}
