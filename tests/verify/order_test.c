/* Verdicts on made-up errors, whose orders are known. */
#include "support/host.h"

static pum_study *empty_study(void)
{
    pum_study **study = SCRATCH(pum_study *, 1);
    CHECK_OK(pum_study_create(study));
    return *study;
}

Test(order, is_judged_soundly)
{
    static const struct {
        double errors[6]; /* for h = 1, 1/2, ...; up to the first 0 after the second */
        pum_verdict verdict;
        double order;
    } cases[] = {{{1, 0.25, 0.0625, 0.015625}, PUM_ORDER_MET, 2},
                 {{1, -0.25}, PUM_ORDER_MET, 2},
                 {{1, 0.125, 0.015625}, PUM_ORDER_MET, 3},
                 {{1, 0.5, 0.25, 0.125}, PUM_ORDER_MISSED, 1},
                 {{1, 0.25, 0.0625, 0.0625}, PUM_NOT_FALLING, 0},
                 {{1, 2, 4}, PUM_NOT_FALLING, -1},
                 {{1, 0.25, INFINITY}, PUM_NOT_FALLING, NAN},
                 {{1, 1, 1, 0.25}, PUM_ORDER_UNSETTLED, 2},
                 {{1e-3, 16, 4, 1}, PUM_ORDER_UNSETTLED, 2},
                 {{0, 0}, PUM_EXACT, NAN},
                 {{2e-16, 7e-16, 3e-15}, PUM_EXACT, NAN},
                 {{1e-3, 1e-15, 2e-15}, PUM_EXACT, NAN},
                 {{16e-9, 4e-9, 1e-9, 3e-14, 5e-14}, PUM_ORDER_MET, 2},
                 {{16e-14, 4e-14, 1e-14}, PUM_ORDER_MET, 2},
                 {{8e-13, 4e-13, 2e-13, 1e-13}, PUM_ORDER_MISSED, 1},
                 {{1e-6, 1e-6, 1e-6}, PUM_NOT_FALLING, 0}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        pum_study *study = empty_study();
        int count = 2;
        while (count < 6 && cases[k].errors[count] != 0)
            count++;
        CHECK_OK(pum_study_add(study, "e", count,
                               (const double[]){1, 0.5, 0.25, 0.125, 0.0625, 0.03125},
                               cases[k].errors, 2));
        CHECK_THAT(pum_study_verdict(study, 0) == cases[k].verdict, "case %d: %s", k,
                   pum_study_summary(study, 0));
        CHECK_EQUAL(pum_study_passed(study), cases[k].verdict <= PUM_EXACT);
        if (!isnan(cases[k].order))
            CHECK_NEAR(pum_study_order(study, 0), cases[k].order, 1e-12);
    }
}

Test(order, of_a_power_law_is_found_on_any_meshes_in_any_sequence)
{
    uint64_t seed = 1;
    for (int trial = 0; trial < 200; trial++) {
        pum_study *study = empty_study();
        const double order = random_between(&seed, 0.5, 4),
                     scale = pow(10, random_between(&seed, -2, 6));
        double h[5], errors[5];
        for (int k = 0, turn = random_below(&seed, 5); k < 5; k++) {
            h[k] = pow(random_between(&seed, 1.5, 1.52), -((2 * k + turn) % 5));
            errors[k] = scale * pow(h[k], order);
        }
        CHECK_OK(pum_study_add(study, "enough", 5, h, errors, order + 0.09));
        CHECK_OK(pum_study_add(study, "short", 5, h, errors, order + 0.11));
        CHECK(pum_study_verdict(study, 0) == PUM_ORDER_MET &&
              pum_study_verdict(study, 1) == PUM_ORDER_MISSED);
        CHECK_NEAR(pum_study_order(study, 1), order, 1e-9);
        const double *sorted = NULL;
        CHECK(pum_study_rows(study, 0, &sorted, NULL) == 5 && sorted[0] == 1);
    }
}

Test(order, heeds_the_margins_and_refuses_what_is_no_series)
{
    pum_study *study = empty_study();
    const double h[] = {4, 2, 1, 0.5}, errors[] = {16e-4, 4e-4, 1e-4, 0.7e-4};
    CHECK(!pum_study_passed(study) && !pum_study_passed(NULL) && pum_study_name(study, -1) == NULL);
    CHECK_OK(pum_study_set_margins(study, 0.1, 8e-5));
    CHECK_OK(pum_study_add(study, "floored", 4, h, errors, 2));
    CHECK_OK(pum_study_set_margins(study, 1.6, 0));
    CHECK_OK(pum_study_add(study, "slack", 4, h, errors, 2));
    CHECK(pum_study_passed(study) && pum_study_expected(study, 1) == 2);
    CHECK_CONTAINS(pum_study_summary(study, 0), "down to rounding");
    const pum_status statuses[] = {pum_study_set_margins(study, -1, 0),
                                   pum_study_set_margins(study, 0, -1),
                                   pum_study_set_margins(study, INFINITY, 0),
                                   pum_study_set_margins(NULL, 0, 0),
                                   pum_study_add(study, "a", 1, h, errors, 2),
                                   pum_study_add(study, "a", 2, (const double[]){1, 1}, errors, 2),
                                   pum_study_add(study, "a", 2, (const double[]){1, 0}, errors, 2),
                                   pum_study_add(study, "a", 2, h, errors, 0),
                                   pum_study_add(study, NULL, 2, h, errors, 2),
                                   pum_study_add(study, "a", 2, NULL, errors, 2),
                                   pum_study_add(study, "a", 2, h, NULL, 2),
                                   pum_study_add(NULL, "a", 2, h, errors, 2),
                                   pum_study_read(study, NULL, 1, h),
                                   pum_study_read(study, "", 1, NULL),
                                   pum_study_read(NULL, "", 1, h),
                                   pum_study_read(study, "", 1, h),
                                   pum_study_create(NULL)};
    for (int k = 0; k < COUNT_OF(statuses); k++)
        CHECK_EQUAL(statuses[k], PUM_ERROR_INPUT);
    CHECK(pum_study_checks(study) == 2 && pum_study_message(NULL) != NULL);
    pum_study_destroy(NULL);
}

static pum_study *table_of(const char *table, int count, pum_status expected)
{
    pum_study *study = empty_study();
    const pum_status status =
        pum_study_read(study, file_with(table), count, (const double[]){2, 1, 1});
    CHECK_THAT(status == expected, "%s\n%s", table, pum_study_message(study));
    return study;
}

Test(table, reads_the_same_however_it_was_saved)
{
    static const char *const tables[] = {
        "0.4 0.16 4\n0.2 0.04 2\n0.1 0.01 1\n",
        "\xef\xbb\xbfMy solver, run 3\r\n\r\nh,\"L2 "
        "\"\"error\"\"\",H1\r\n0.1,1.0D-2,1\r\n0.4,0.16,4\r\n0.2,+4e-2,2\r\nDone in 3 s",
        "dx;err;err\n0,4;0,16;4\n0,2;0,04;2\n0,1;\xe2\x88\x92"
        "0,01;1;\n",
        "level\th\tL2\trate\tH1\tseconds\n1\t.4\t.16\t\t4\t9\n2\t.2\t.04\t2\t2\t9\n3\t.1\t."
        "01\t2\t1\t9",
        "| N | L2 error | order | H1 error |\n|---|---|---|---|\n| 2.5 | 0.16 | - | 4 |\n| 5 | "
        "0.04 | 2 | 2 |\n| 10 | 0.01 | 2 | 1 |",
        "# mesh size   L2 error   order   H1 error\n0.4 0.16 4\n0.2 0.04 2.0 2 # finer\n% a "
        "remark\n0.1 0.01 2.0 1",
        "run,n cells,h,e,norm\ncoarse,9,0.4,0.16,4\nmiddle,36,0.2,0.04,2\nfine,144,0.1,0.01,1"};
    for (int k = 0; k < COUNT_OF(tables); k++) {
        const pum_study *study = table_of(tables[k], 2, PUM_OK);
        const double *h, *errors;
        CHECK(pum_study_passed(study) && pum_study_rows(study, 0, &h, &errors) == 3);
        CHECK(h[2] == 0.1 && errors[2] == 0.01 &&
              strcmp(pum_study_name(study, 0), pum_study_name(study, 1)) != 0);
        CHECK_NEAR(pum_study_order(study, 1), 1, 1e-12);
    }
    CHECK_CONTAINS(pum_study_name(table_of(tables[1], 1, PUM_OK), 0), "L2 \"error\"");
    CHECK_EQUAL(pum_study_verdict(table_of("1 1\n0.5 NaN\n0.25 -inf", 1, PUM_OK), 0),
                PUM_NOT_FALLING);
}

Test(table, names_the_line_and_the_cause_of_what_is_ambiguous)
{
    char *wide = text("%s", "1 1\n.5 .25\n"), *tall = scratch(100001, 5);
    for (int k = 0; k < 70; k++)
        wide = text("%s 1", wide);
    for (size_t k = 0; k < 100001; k++)
        memcpy(tall + 4 * k, "1 1\n", 5);
    const char *const cases[][2] = {
        {"", ":1: an order needs at least 2 rows"},
        {"4 1\n8 0.25\n16 0.06", ":1: column 1 looks like a count"},
        {"dofs,error\n9,1\n25,0.25", ":1: 'dofs' does not tell the mesh size"},
        {"h,time\n1,1\n0.5,3", ":1: no column holds errors"},
        {"1;1.000\n0,5;0,25", ":2: '0,5' has a ','"},
        {"1,1\n0.5,0.2x\n0.25,0.06\n0.1,0.01", ":2: column 2 needs a number, not '0.2x'"},
        {"1 1\n0.5 0.25 7\n0.25 0.06\n0.1 0.01", ":2: this row has 3 columns"},
        {"1 1\n0 0.25", ":2: the mesh size in column 1 must be positive"},
        {"1 1\n0.5 0.25\nagain\n1 1\n0.5 0.25", ":3: this line is no row"},
        {"1 1\n1 0.25", ":1: "},
        {wide, ":3: there are more than 64 columns"},
        {tall, "more than 100000 rows"}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const pum_study *study = table_of(cases[k][0], 1, PUM_ERROR_INPUT);
        CHECK_CONTAINS(pum_study_message(study), cases[k][1]);
        CHECK_EQUAL(pum_study_checks(study), 0);
    }
    CHECK_CONTAINS(pum_study_message(table_of("1 1 1\n.5 .2 .2", 3, PUM_ERROR_INPUT)),
                   "2 columns of errors, and 3 orders");
}

static const pum_study *study_of_table(const char *table)
{
    pum_study *study = empty_study();
    CHECK_THAT(pum_study_read(study, file_with(table), 1, (const double[]){2}) == PUM_OK, "%s: %s",
               table, pum_study_message(study));
    return study;
}

#define GOOD_ROWS "0.5 0.1\n0.25 0.025\n0.125 0.00625\n"

Test(order, fails_a_study_with_words_for_an_error)
{
    static const char *const tables[] = {
        "h error\n" GOOD_ROWS "0.0625 solver diverged\n",
        "h error\n1 did not run\n" GOOD_ROWS,
        GOOD_ROWS "0.0625 failed after 100 steps\n",
        GOOD_ROWS "0.0625 ****\n",
        "h,error\n0.5,0.1\n0.25,N/A\n0.125,0.00625\n0.0625,0.0015625\n",
        "N L2 H1\n4 0.1 0.1\n8 0.025 0.025\n16 0.00625 0.00625\n32 diverged\n",
        "level h error\n0 out of memory here\n1 0.5 0.1\n2 0.25 0.025\n3 0.125 0.00625\n"};
    for (int k = 0; k < COUNT_OF(tables); k++) {
        pum_study *study = empty_study();
        const pum_status status =
            pum_study_read(study, file_with(tables[k]), 1, (const double[]){2});
        CHECK_THAT(status == (k + 1 < COUNT_OF(tables) ? PUM_OK : PUM_ERROR_INPUT) &&
                       !pum_study_passed(study),
                   "%s: status %d", tables[k], status);
    }
    CHECK(pum_study_passed(study_of_table("2 D Poisson problem\n" GOOD_ROWS "3 runs in all\n")));
}

Test(order, fails_a_study_whose_errors_are_suddenly_zero)
{
    const pum_study *study = study_of_table("h,error\n0.5,0.4\n0.25,0\n0.125,0\n0.0625,0\n");
    CHECK_EQUAL(pum_study_verdict(study, 0), PUM_INCONSISTENT);
    CHECK_CONTAINS(pum_study_summary(study, 0), "exactly 0 stands beside 4.0e-01 at h = 0.5");
    CHECK(!pum_study_passed(study_of_table(GOOD_ROWS "0.0625 0\n")));
    CHECK(!pum_study_passed(study_of_table("1 0\n" GOOD_ROWS)));
    CHECK(pum_study_passed(study_of_table("0.5 2e-16\n0.25 0\n0.125 4e-16\n")));
}
