/* Where the command may write, which it finds out before it solves. */
#include "support/command.h"

#include <stdio.h>
#include <sys/stat.h>

#define QUICK "solve l-shape.ini --set stop.tolerance=0.1 "

Test(outputs, get_their_folders_made_with_the_usual_rights_and_no_trial_file_left)
{
    const char *top = temporary_folder();
    struct stat made;
    (void)umask(0);
    CHECK_EQUAL(run(text(QUICK "--save %s/a/b/kept", top)).code, 0);
    CHECK(files_in(top) == 1 && files_in(text("%s/a/b", top)) == 1);
    CHECK(stat(text("%s/a", top), &made) == 0 && (made.st_mode & 07777) == 0777);
    CHECK(remove(text("%s/a/b/kept", top)) == 0 && remove(text("%s/a/b", top)) == 0 &&
          remove(text("%s/a", top)) == 0);
    CHECK_EQUAL(run(QUICK "--save /dev/null").code, 0);
}

Test(outputs, that_cannot_be_written_end_the_command_before_its_first_cycle_with_the_first_cause)
{
    const char *folder = temporary_folder(), *file = file_with("no folder");
    const char *const cases[][2] = {{text("--save %s", folder), "Is a directory"},
                                    {text("--save %s/a/kept", file), "Not a directory"},
                                    {text("--out %s/a/b", file), "Not a directory"},
                                    {text("--out %s/%0300d/a", folder, 1), "File name too long"}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const struct ending ending = run(text(QUICK "%s", cases[k][0]));
        CHECK(ending.code == 3 && strlen(ending.out) == 0 && strstr(ending.err, "cycle 0") == NULL);
        CHECK_CONTAINS(ending.err, cases[k][1]);
    }
}

/* A bound is printed with 14 digits or with 4, after it was moved outwards by the
 * share 1e-13 or 1e-3 of itself. The eigenvalue is 9.88. */
Test(outputs, round_each_bound_outwards_by_no_more_than_is_needed)
{
    static const char *const problems[] = {"potential = 4.95",
                                           "equation = poisson\nsource = 95 * exp(x)"};
    for (int k = 0; k < 2; k++) {
        const char *file = file_with(
            text("[method]\nbounds = yes\n[domain]\nbox = 0 1\n[problem]\n%s", problems[k]));
        const char *table = run(text("solve %s", file)).out;
        const cJSON *json = parse(run(text("solve %s --json", file)).out);
        char *end = NULL;
        const double first =
            strtod(strstr(table, k ? "error bound: " : "bounds 1: ") + (k ? 13 : 10), &end);
        CHECK_EQUAL(strstr(table, "in the energy norm") != NULL, k);
        if (k == 0) {
            CHECK_BETWEEN(field(json, "lower_bounds")->child->valuedouble - first, 0.4e-12,
                          1.5e-12);
            CHECK_BETWEEN(strtod(end + 4, NULL) - field(json, "upper_bounds")->child->valuedouble,
                          0.4e-12, 1.5e-12);
            CHECK_EQUAL(end - strstr(table, "bounds 1: "), 10 + 15);
        } else {
            CHECK_BETWEEN(first / field(json, "error_bound")->valuedouble, 1.0005, 1.0015);
        }
    }
}
