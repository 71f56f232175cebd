#include "support/host.h"

#include <dirent.h>
#include <stdio.h>
#include <sys/stat.h>

static pum_status set_key(void *problem, const char *key, const char *value)
{
    return pum_problem_set(problem, key, value);
}

static pum_status describe(pum_problem *problem, const char *description)
{
    if (description_file(description) != NULL)
        PUM_TRY(pum_problem_read(problem, description_file(description)));
    return description_apply(description, set_key, problem);
}

pum_problem *problem_of(const char *description)
{
    pum_problem **problem = SCRATCH(pum_problem *, 1);
    CHECK_OK(pum_problem_create(problem));
    CHECK_THAT(describe(*problem, description) == PUM_OK, "%s", pum_problem_message(*problem));
    return *problem;
}

pum_solution *solution_of(pum_problem *problem)
{
    pum_solution **solution = SCRATCH(pum_solution *, 1);
    CHECK_THAT(pum_solve(problem, solution) == PUM_OK, "%s", pum_problem_message(problem));
    return *solution;
}

pum_study *study_of(pum_problem *problem)
{
    pum_study **study = SCRATCH(pum_study *, 1);
    CHECK_THAT(pum_verify(problem, study) == PUM_OK, "%s", pum_problem_message(problem));
    return *study;
}

const char *failure_of(pum_problem *problem, pum_status status)
{
    const pum_status got = pum_solve(problem, SCRATCH(pum_solution *, 1));
    CHECK_THAT(got == status, "status %d, not %d: %s", got, status, pum_problem_message(problem));
    return pum_problem_message(problem);
}

double value_at(pum_solution *solution, int state, double x, double y, double z)
{
    double value = 0;
    CHECK_OK(pum_solution_evaluate(solution, state, 1, (const double[3]){x, y, z}, &value, NULL));
    return value;
}

const char *notes_of(const pum_solution *solution)
{
    const char *notes = "";
    for (int k = 0; pum_solution_note(solution, k) != NULL; k++)
        notes = text("%s%s\n", notes, pum_solution_note(solution, k));
    return notes;
}

static int visit(const char *folder, bool clear)
{
    DIR *directory = opendir(folder);
    int count = 0;
    for (const struct dirent *entry; directory != NULL && (entry = readdir(directory)) != NULL;) {
        const char *path = text("%s/%s", folder, entry->d_name);
        const bool own = strspn(entry->d_name, ".") < strlen(entry->d_name);
        count += own;
        if (own && clear && remove(path) != 0 && visit(path, true) > 0)
            (void)remove(path);
    }
    return directory != NULL && closedir(directory) == 0 ? count : -1;
}

int files_in(const char *folder)
{
    return visit(folder, false);
}

static const char *root;

static void clear_root(void)
{
    (void)visit(root, true);
}

const char *temporary_folder(void)
{
    if (root == NULL) {
        root = temporary_file("", 0);
        CHECK(remove(root) == 0 && mkdir(root, 0700) == 0 && atexit(clear_root) == 0);
    }
    char *folder = mkdtemp(text("%s/XXXXXX", root));
    CHECK(folder != NULL);
    return folder;
}

char *contents_of(const char *path, size_t *size)
{
    struct stat known;
    FILE *file = fopen(path, "rb");
    CHECK_THAT(file != NULL && stat(path, &known) == 0, "there is no %s", path);
    char *bytes = scratch((size_t)known.st_size + 1, 1);
    CHECK(fread(bytes, 1, (size_t)known.st_size, file) == (size_t)known.st_size &&
          fclose(file) == 0);
    if (size != NULL)
        *size = (size_t)known.st_size;
    return bytes;
}
