/* The command's lines, to the letter. */
#include "support/command.h"

Test(wording, of_a_table_of_orders_is_the_same_in_each_format)
{
    const char *table = file_with("h a b\n1 1 1\n0.5 0.25 0.5\n0.25 0.0625 0.25"),
               *xml = text("%s/out.xml", temporary_folder());
    const struct ending result = run(text("order %s --expect=2 --junit %s", table, xml));
    CHECK_CONTAINS(result.out, text("          h            a  order            b  order\n"
                                    " 1.0000e+00   1.0000e+00      -   1.0000e+00      -\n"
                                    " 5.0000e-01   2.5000e-01   2.00   5.0000e-01   1.00\n"
                                    " 2.5000e-01   6.2500e-02   2.00   2.5000e-01   1.00\n"
                                    "ok   a: order 2.00, expected 2\n"
                                    "FAIL b: order 1.00, expected 2\n%s: FAILED\n",
                                    table));
    const char *junit = contents_of(xml, NULL);
    CHECK_CONTAINS(
        junit,
        "?>\n<testsuites name=\"pumice.order\" tests=\"1\" failures=\"1\" errors=\"0\" time=\"0.");
    CHECK_CONTAINS(junit, "<failure message=\"b: order 1.00, expected 2\"/>\n      <system-out>a: "
                          "order 2.00, expected 2\n 1.0000e+00   1.0000e+00      -\n");
    CHECK_CONTAINS(junit, " 2.5000e-01   2.5000e-01   1.00\n</system-out>");
    CHECK_CONTAINS(
        run(text("order %s --expect 2,1 --json", table)).out,
        text(
            "{\"passed\": true, \"orders\": {\"a\": 2, \"b\": 1}, \"file\": \"%s\", \"checks\": [\n"
            "  {\"name\": \"a\", \"passed\": true, \"verdict\": \"met\", \"summary\": \"order "
            "2.00, expected 2\", \"order\": 2, \"expected\": 2, \"h\": [1, 0.5, 0.25], \"errors\": "
            "[1, 0.25, 0.0625]},\n",
            table));
}

/* The first and the last character of each length of UTF-8, and the bytes just beyond them. */
Test(wording, keeps_exactly_what_is_utf8_and_takes_the_rest_as_latin1)
{
    static const char *const names[][2] = {
        {"\xc2\x80\xdf\xbf\xe0\xa0\x80\xed\x9f\xbf\xee\x80\x80\xf0\x90\x80\x80\xf4\x8f\xbf\xbf~",
         NULL},
        {"\xc1\xbf", "\\u00c1\\u00bf"},
        {"\xe0\x9f\xbf", "\\u00e0\\u009f\\u00bf"},
        {"\xed\xbf\xbf", "\\u00ed\\u00bf\\u00bf"},
        {"\xf0\x8f\xbf\xbf", "\\u00f0\\u008f\\u00bf\\u00bf"},
        {"\xf4\x90\x80\x80", "\\u00f4\\u0090\\u0080\\u0080"},
        {"\xe2\x82z\x7f\x1f", "\\u00e2\\u0082z\\u007f\\u001f"}};
    for (int k = 0; k < COUNT_OF(names); k++)
        CHECK_CONTAINS(run(text("order a %s --expect 2 --json", names[k][0])).out,
                       text("\"file\": \"%s\"", names[k][names[k][1] != NULL]));
}

Test(wording, of_options_takes_the_ends_of_their_ranges_and_nothing_beyond)
{
    static const char *const good[] = {
        "solve --threads 1 ", "solve --threads=1024 --memory 1", "solve --memory 1e12 --out x",
        "order --expect 1e-9,2 --slack 0 --floor 1e-300", "verify --junit /dev/null --"};
    static const char *const bad[] = {"solve --threads 0",         "solve --threads 1025",
                                      "solve --threads 1.5",       "solve --memory 0.9",
                                      "solve --memory 2e12",       "solve --out=",
                                      "order --expect 0,2",        "order --expect 2,0",
                                      "order --expect 2x",         "order --expect 2 --slack -1e-9",
                                      "order --expect 2 --floor 0"};
    for (int k = 0; k < COUNT_OF(good); k++)
        CHECK_CONTAINS(run(text("%s absent", good[k])).err, "absent: ");
    for (int k = 0; k < COUNT_OF(bad); k++)
        CHECK_CONTAINS(run(text("%s absent", bad[k])).err, " needs ");
    CHECK_CONTAINS(run("solve a b").err, "but 'b' follows it");
}

Test(wording, of_a_solve_shows_each_number_of_its_solution)
{
    const char *file =
        file_with("[problem]\nstates = 2\neigenvalues = pi^2/2 2*pi^2\n[domain]\nbox = 0 1\ncells "
                  "= 4\n[method]\nrefinement = global\n[stop]\ncycles = 2\n");
    pum_problem *problem = problem_of("stop.cycles = 2");
    CHECK_OK(pum_problem_read(problem, file));
    const pum_solution *solution = solution_of(problem);
    const struct ending result = run(text("solve %s", file));
    const double lowest = pum_solution_eigenvalue(solution, 1, 0),
                 eta = pum_solution_quantity(solution, 1, PUM_ETA),
                 estimate = pum_solution_quantity(solution, 1, PUM_ERROR_ESTIMATE);
    CHECK_CONTAINS(
        result.err,
        text("\ncycle 1: 8 cells, 7 unknowns, lowest eigenvalue %.10g, eta %.3g, 0.", lowest, eta));
    CHECK_CONTAINS(result.out, "cycle     cells  unknowns  lowest eigenvalue          eta     "
                               "estimate   true error  seconds\n    0         4         3 ");
    CHECK_CONTAINS(result.out,
                   text("\n    1         8         7 %#18.11g %12.3e %12.3e %12.3e ", lowest, eta,
                        estimate, pum_solution_quantity(solution, 1, PUM_TRUE_ERROR_EIGENVALUES)));
    CHECK_CONTAINS(result.out, text("\nstatus: finished\nerror estimate: %.1e\neigenvalue 1: "
                                    "%#.12g\neigenvalue 2: %#.12g\n",
                                    estimate, lowest, pum_solution_eigenvalue(solution, 1, 1)));
    CHECK_CONTAINS(
        run(text("solve %s --set problem.states=1 --set problem.eigenvalues=", file)).err,
        "unknowns, eigenvalue ");
}
