#include "base/budget.h"
#include "support/host.h"

#include <stdio.h>
#include <sys/stat.h>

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
