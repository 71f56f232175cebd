/* Tables as programs print them. Their errors are of order 2, and of order 1 where there are two.
 */
#include "support/command.h"

#include "tables/entry.h"

Test(entry, is_a_number_however_it_is_written)
{
    static const struct {
        const char *text;
        double number;
    } cases[] = {{"1/8", 0.125},
                 {"-3 / 4", -0.75},
                 {"2^-3", 0.125},
                 {"2**(-3)", 0.125},
                 {"1/2^4", 0.0625},
                 {"pi/4", PI / 4},
                 {"1.5D-03", 1.5e-3},
                 {"1.5-103", 1.5e-103},
                 {"1.5+103", 1.5e103},
                 {"1,5x10^-3", 1.5e-3},
                 {"1.5 * 10**2", 150},
                 {"2 \xc3\x97 10^\xe2\x88\x92"
                  "1",
                  0.2},
                 {"\xe2\x88\x92"
                  "7",
                  -7},
                 {"5%", 0.05},
                 {"0.5 (2.01)", 0.5},
                 {"15-103", NAN},
                 {"1.5-10", NAN},
                 {"1.5-1x3", NAN},
                 {"1.5-13x", NAN},
                 {"1.5-x13", NAN},
                 {"1.5/103x", NAN},
                 {"2x3", NAN},
                 {"2^(3", NAN},
                 {"1^", NAN},
                 {"1/", NAN},
                 {"3 (", NAN},
                 {"3 (a", NAN},
                 {"12/25/2026", NAN},
                 {"\xef\xbc\x91\xef\xbc\x8e\xef\xbc\x95", 1.5}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const struct entry entry = entry_read(span_of(cases[k].text));
        CHECK_THAT(entry.numeric == !isnan(cases[k].number), "%s", cases[k].text);
        if (entry.numeric)
            CHECK_RATIO(entry.number, cases[k].number, 1e-14);
    }
}

static const char *reading_of(const char *table, int dimension, const char *columns)
{
    pum_study **study = SCRATCH(pum_study *, 1);
    CHECK_OK(pum_study_create(study));
    if (pum_study_set_columns(*study, dimension, columns) != PUM_OK ||
        pum_study_read(*study, file_with(table), 1, POINT(2)) != PUM_OK)
        return pum_study_message(*study);
    const char *words =
        text("%s. %d rows:", pum_study_columns(*study), pum_study_rows(*study, 0, NULL, NULL));
    for (int k = 0; k < pum_study_checks(*study); k++)
        words = text("%s [%s %.1f]", words, pum_study_name(*study, k), pum_study_order(*study, k));
    return text("%s.", words);
}

#define CYCLES "cycle cells dofs L2\n0 16 25 0.16\n1 64 81 0.04\n2 256 289 0.01"

Test(columns, are_found_by_their_headings_and_their_numbers)
{
    static const struct {
        const char *table;
        int dimension;
        const char *reading;
    } cases[] = {
        {CYCLES, 2,
         "'cycle' is left out; 'cells' gives h, to the power -1/2; 'dofs' is left out; 'L2' is an "
         "error. 3 rows: [L2 2.0]."},
        {CYCLES, 0, ":1: 'cells' does not tell the mesh size; give --dimension"},
        {"dofs,cells,e\n27,8,.16\n125,64,.04", 3, ": [e 2.0]."},
        {"cells,h,e\n7,0.2,.16\n9,0.1,.04", 3, "'h' is h; 'e' is an error. 2 rows: [e 2.0]."},
        {"16 25 0.16\n64 81 0.04\n256 289 0.01", 2,
         "column 1 gives h, to the power -1/2; column 2 is left out; column 3 is an error. 3 rows: "
         "[error 2.0]."},
        {"0.2 25 0.16\n0.1 81 0.04", 2,
         "column 1 is h; column 2 is left out; column 3 is an error. 2 rows: [error 2.0]."},
        {",h,error\n0,0.5,0.16\n1,0.25,0.04", 0,
         "column 1 is left out; 'h' is h; 'error' is an error. 2 rows: [error 2.0]."},
        {"1 0.5 0.16\n2 0.25 0.04\n3 0.125 0.01", 0,
         "column 1 is left out; column 2 is h; column 3 is an error. 3 rows: [error 2.0]."},
        {"i h p u\n2 .125 3 .01\n0 .5 3 .16\n1 .25 3 .04", 0, "3 rows: [u 2.0]."},
        {"h u p\n.5 .16 .4\n.25 .04 .2", 0, "[u 2.0] [p 1.0]."},
        {"dt h e\n.1 .5 .16\n.1 .25 .04", 0, "'dt' is left out; 'h' is h"},
        {"1/h e\n2 .16\n4 .04", 2, "'1/h' is 1/h; 'e' is an error. 2 rows: [e 2.0]."},
        {"N e\n4 .16\n16 .04\n64 .01", 2, "'N' gives h, to the power -1/2"},
        {"N e\n4 .16\n8 .04\n16 .01", 2,
         ":1: 'N' may count the cells along one axis, or all of them"},
        {"N e\n4 .16\n8 .04\n16 .01", 1, "[e 2.0]."},
        {"N dofs e\n4 25 .16\n8 81 .04", 2, "'N' is 1/h"},
        {"level L2 H1\n1 .16 .4\n2 .04 .2", 0, ":1: no column tells the mesh size"},
        {"time,error,h\n0,0,0\n1,0.16,0.5\n2,0.04,0.25", 0, "2 rows: [error 2.0]."},
        {"h,error\n0.5,0.16\n0,0", 0, ":3: the mesh size in column 1 must be positive"},

        {"h,e\nn/a,.16\n.2,.04\n.1,.01", 0, ":2: column 1 needs a number, not 'n/a'"},
        {"h,e\n.4,.16\n.2,.04\n#DIV/0!,.01", 0, ":4: column 1 needs a number, not '#DIV/0!'"},
        {"h,e,note,H1 error\n.4,.16,,\n.2,.04,,", 0, ":1: the column 'H1 error' has no numbers"},
        {"0.4 .16 -\n0.2 .04 2.00\n0.1 .01 2.00", 0,
         "column 3 is a rate, left out. 3 rows: [error 2.0]."},
        {"0.4,.16,0\n0.2,.04,4.0", 0, "2 rows: [error 2.0]."},
        {"0.1,.01,2.0\n0.3,.09,2.0\n0.4,.16,", 0, "3 rows: [error 2.0]."},
        {"h E r\n.8 .64 1.8\n.4 .16 2.0\n.2 .04 2.0\n.1 .01 2.0", 0, "4 rows: [E 2.0]."},
        {"h E u\n.8 .64 1.8\n.4 .16 2.0\n.2 .04 2.0\n.1 .01 2.1", 0, "[E 2.0] [u -0.1]."},
        {"h E u\n.8 .64 4\n.4 .16 2", 0, "[E 2.0] [u 1.0]."},
        {"h L2 L2 H1\n.4 .16 nan .4\n.2 .04 2 .2", 0, "[L2 2.0] [H1 1.0]."},
        {"8 .16 -\n27 .0711 2.0\n125 .0256 2.0", 3, "3 rows: [error 2.0]."},
        {"h e\n1/2 .16\n1/4 .04 (2.00)\n1/8 .01 (2.00)", 0, "3 rows: [e 2.0]."},

        {"cycle # cells # dofs L2 error H1 error\n0 16 25 .16 .4\n1 64 81 .04 .2", 2,
         "[L2 error 2.0] [H1 error 1.0]."},
        {"DEAL::cycle number of cells L2\nDEAL::0 16 .16 -\nDEAL:0:cg::1 64 .04 2.00", 2,
         "'number of cells' gives h, to the power -1/2; 'L2' is an error; column 4 is a rate"},
        {"n cells H1 L2\n0 4 .4 - - .16 - -\n1 16 .2 2.00 1.00 .04 4.00 2.00\n2 64 .1 2.00 1.00 "
         ".01 4.00 2.00",
         2, "3 rows: [H1 1.0] [L2 2.0]."},
        {"mesh size max norm\n.4 .16\n.2 .04", 0, "'mesh size' is h; 'max norm' is an error"},

        {"\\begin{tabular}{|r|c|}\\hline\n$h$ & \\multicolumn{2}{|c|}{$L^2$-error} &\n "
         "\\multicolumn{1}{c}{\\textbf{H\\_1}} \\\\ \\hline\n"
         "$\\frac{1}{2}$ & $1.6\\times 10^{-1}$ & -- & 40\\% \\\\ % first & more\n$\\frac{1}{4}$ & "
         "$4\\cdot10^{-2}$ & 2.00 & \\num{0.2} \\\\\n\\end{tabular}",
         0, "2 rows: [L^2-error 2.0] [H_1 1.0]."},
        {"$\\pi/2$ & .16 \\\\\n$\\pi/4$ & $\\infty$ \\", 0, "2 rows: [error nan]."},
        {"A & B\nh e\n.4 .16\n.2 .04", 0, "[e 2.0]."},

        {"degree=1\nSolving linear variational problem.\nh=4.0E-01 E=1.6E-01\nSolving linear "
         "variational problem.\nh=2.0E-01 E=4.0E-02 r=2.00\nh=0.1 E=0.01 r=2.00",
         0, "'h' is h; 'E' is an error; 'r' is a rate, left out. 3 rows: [E 2.0]."},
        {"# h = 9\nLevel 1 L2 error: 0,16; h: 1/2\nLevel 2 L2 error: 0,04; h: 1/4", 0,
         "2 rows: [L2 error 2.0]."},
        {"Cycle 0:\n  Number of active cells: 16\n  r = 9\n  r = 1\n  L2 error = .16\nCycle 1:\n  "
         "Number of active cells: 64\n  r = 8\n  L2 error = .04",
         2, "2 rows: [L2 error 2.0]."},
        {"h=0.4 E=0.16\nh=0.2 E=0.04\nh=0.1 diverged", 0, "3 rows: [E nan]."},
        {"start\n\nh=0.4 E=0.16\n\nh=-0.2 E=0.04", 0,
         ":5: the mesh size in column 1 must be positive"},
        {"cells: 4, time: 1\ncells: 16, time: 2\nh e\n.4 .16\n.2 .04", 0, "[e 2.0]."},
    };
    for (int k = 0; k < COUNT_OF(cases); k++)
        CHECK_CONTAINS(reading_of(cases[k].table, cases[k].dimension, NULL), cases[k].reading);
}

Test(columns, may_be_named_by_the_user)
{
    static const char *const cases[][2] = {
        {"skip,-,dofs,error", "'dofs' gives h"},
        {"rate, N ,skip,value",
         "'cells' is 1/h; 'dofs' is left out; 'L2' is an error. 3 rows: [L2 1.0]."},
        {"skip,h,error,error", "[dofs 0.8] [L2 -1.0]."},
        {"h,error", ":1: the table has 4 columns, and 2 are described"},
        {"h,N,error", "need one h, N or cells"},
        {"h,skip", "at least one error"},
        {"h,,error", "or skip, not ''"}};
    for (int k = 0; k < COUNT_OF(cases); k++)
        CHECK_CONTAINS(reading_of(CYCLES, 2, cases[k][0]), cases[k][1]);
    const char *many = "h";
    for (int k = 0; k < 64; k++)
        many = text("%s,error", many);
    CHECK_CONTAINS(reading_of(CYCLES, 2, many), "each of up to 64 columns");
    FOR_EACH (dimension, -1, 4)
        CHECK_CONTAINS(reading_of(CYCLES, (int)dimension, NULL), "the dimension must be 1, 2 or 3");
    CHECK(pum_study_columns(NULL) == NULL &&
          pum_study_set_columns(NULL, 0, NULL) == PUM_ERROR_INPUT &&
          pum_study_set_richardson(NULL, 1) == PUM_ERROR_INPUT);
}

static pum_study *extrapolated(int count, const double *h, const double *values, double expected)
{
    pum_study **study = SCRATCH(pum_study *, 1);
    CHECK_OK(pum_study_create(study));
    CHECK_OK(pum_study_set_richardson(*study, 1));
    CHECK_OK(pum_study_set_margins(*study, 0.1, 0));
    (void)pum_study_add(*study, "drag", count, h, values, expected);
    return *study;
}

/* The first column of table 1 in Celik and others (2008). */
Test(richardson, gives_the_published_example)
{
    pum_study *study = extrapolated(3, POINT(1, 1.5, 1.5 * 1.333), POINT(6.063, 5.972, 5.863), 0);
    double gci = 0;
    CHECK_NEAR(pum_study_order(study, 0), 1.53, 0.01);
    CHECK_NEAR(pum_study_extrapolated(study, 0, &gci), 6.1685, 3e-4);
    CHECK_NEAR(gci, 0.022, 5e-4);
    CHECK(pum_study_passed(study) && isnan(pum_study_expected(study, 0)) &&
          isnan(pum_study_extrapolated(study, 1, NULL)));
}

Test(richardson, finds_a_pure_power_on_the_finest_of_any_meshes)
{
    const double h[] = {0.9, 0.11, 0.5, 0.2}, *errors;
    double values[4] = {99};
    for (int k = 1; k < 4; k++)
        values[k] = -3 + 2 * pow(h[k], 2.5);
    pum_study *study = extrapolated(4, h, values, 2.55);
    CHECK_CONTAINS(
        pum_study_summary(study, 0),
        "order 2.50, expected 2.55; extrapolated value -3; grid convergence index 0.335%");
    CHECK(pum_study_passed(study) && pum_study_rows(study, 0, NULL, &errors) == 4);
    CHECK_NEAR(errors[0], 102, 1e-12);
    CHECK_EQUAL(pum_study_verdict(extrapolated(4, h, values, 2.65), 0), PUM_ORDER_MISSED);
}

Test(richardson, fails_values_that_do_not_converge)
{
    static const struct {
        double values[3];
        pum_verdict verdict;
        const char *words;
    } cases[] = {{{1, 2, 1.9}, PUM_NOT_FALLING, "oscillate"},
                 {{1, 2, 3}, PUM_NOT_FALLING, "do not converge"},
                 {{INFINITY, 2, 1}, PUM_NOT_FALLING, "do not converge"},
                 {{1, 2, NAN}, PUM_NOT_FALLING, "do not converge"},
                 {{1, 2, 2 + 1e-13}, PUM_EXACT, "agree to rounding, at 2"}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        pum_study *study = extrapolated(3, POINT(4, 2, 1), cases[k].values, 2);
        CHECK_EQUAL(pum_study_verdict(study, 0), cases[k].verdict);
        CHECK_CONTAINS(pum_study_summary(study, 0), cases[k].words);
    }
    CHECK_CONTAINS(pum_study_message(extrapolated(2, POINT(2, 1), POINT(1, 2), 2)),
                   "at least 3 meshes, not 2");
    CHECK_CONTAINS(pum_study_message(extrapolated(3, POINT(4, 2, 1), POINT(1, 2, 3), -1)),
                   "must be positive");
}

Test(richardson, is_asked_for_on_the_command_line)
{
    const char *table = file_with("16 1.04\n64 1.16\n256 1.19");
    const cJSON *json = parse(run(text("order %s --richardson --dimension 2 --json", table)).out),
                *check = cJSON_GetArrayItem(field(json, "checks"), 0);
    CHECK_NEAR(field(field(json, "orders"), "value")->valuedouble, 2, 1e-9);
    CHECK_NEAR(field(check, "extrapolated")->valuedouble, 1.2, 1e-12);
    CHECK_NEAR(field(check, "gci")->valuedouble, 1.25 * 0.01 / 1.19, 1e-12);
    CHECK_CONTAINS(field(json, "columns")->valuestring, "column 2 is a value");
    const struct ending result =
        run(text("order %s --richardson --columns N,value --expect 2", table));
    CHECK_EQUAL(result.code, 1);
    CHECK_CONTAINS(result.out, "Columns: column 1 is 1/h; column 2 is a value.\n");
    CHECK_CONTAINS(run(text("order %s --richardson --columns N,value --floor 0.04", table)).out,
                   "agree to rounding");
}
