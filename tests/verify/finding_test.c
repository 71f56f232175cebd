/* When a study may stop, on errors that are made from their orders. Order 2 is expected. */
#include "support/host.h"

#include "verify/order.h"

/* The orders end in a NaN. The last `floored` errors lie on their floor, and the one before them
 * `headroom` times above it. */
static struct finding finding_of(const double *orders, int floored, double headroom, bool guessed)
{
    double h[8] = {1}, errors[8] = {1}, floors[8];
    int count = 1;
    for (; !isnan(orders[count - 1]); count++) {
        h[count] = h[count - 1] / 2;
        errors[count] = errors[count - 1] / exp2(orders[count - 1]);
    }
    for (int row = 0; row < count; row++)
        floors[row] = errors[row] / (row >= count - floored ? 1 : headroom);
    return order_assess(&(struct series){count, h, errors, floors, guessed, 2, 0.1});
}

#define MET PUM_ORDER_MET
#define MISSED PUM_ORDER_MISSED
#define UNSETTLED PUM_ORDER_UNSETTLED

Test(finding, above_rounding_is_settled_once_the_orders_are_calm)
{
    static const struct {
        double orders[5];
        pum_verdict verdict;
        bool settled;
    } cases[] = {
        {{2, 2, 2, NAN}, MET, true},
        {{2, 2, 2.04, NAN}, MET, true},
        {{2, 2, 2.06, NAN}, MET, false},
        {{2.6, 2.3, 2.1, NAN}, MET, false}, /* two more such falls would miss */
        {{2.8, 2.4, 2.2, NAN}, MET, false},
        {{2.9, 2.5, 2.31, NAN}, MET, true},
        {{2.9, 2.7, 2.55, NAN}, MET, false},
        {{1.5, 1.8, 1.95, NAN}, MET, true},
        {{2, 2, 1.999, NAN}, MET, true},
        {{2, 2, 1.997, NAN}, MET, false}, /* they drift */
        {{1.997, 2, 1.997, NAN}, MET, true},
        {{2, 1.99, 1.985, NAN}, MET, true},
        {{1.99, 1.98, 1.955, NAN}, MET, false},
        {{1.98, 1.97, 1.945, NAN}, UNSETTLED, false}, /* the next would miss */
        {{1.965, 1.955, 1.94, NAN}, MET, false},
        {{1.955, 1.954, 1.944, NAN}, MET, false},
        {{1.953, 1.952, 1.94, NAN}, UNSETTLED, false},
        {{1.969, 1.97, 1.945, NAN}, MET, false},
        {{2, 1.45, 2, NAN}, UNSETTLED, false}, /* too sudden */
        {{2, 1.55, 2, NAN}, MET, false},
        {{2, 1.85, 2.9, NAN}, UNSETTLED, false},
        {{2, 1.85, 2.8, NAN}, MET, false},
        {{2, 1.95, 3.2, NAN}, MET, false},
        {{1, 1, 1, NAN}, MISSED, true},
        {{1, 1.02, 1.005, NAN}, MISSED, true},
        {{1, 1.03, 1.015, NAN}, MISSED, false},
        {{1.78, 1.78, 1.79, NAN}, MISSED, true},
        {{1.795, 1.795, 1.805, NAN}, MISSED, false},
        {{1.89, 1.89, 1.88, NAN}, MISSED, true},
        {{0.25, 0.25, 0.25, NAN}, MISSED, true},
        {{0.1, 0.1, 0.1, NAN}, MISSED, false},
        {{0.04, 0.04, 0.04, NAN}, PUM_NOT_FALLING, false},
    };
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const struct finding finding = finding_of(cases[k].orders, 0, 2, false);
        CHECK_THAT(finding.verdict == cases[k].verdict && finding.settled == cases[k].settled &&
                       !finding.floored,
                   "case %d has the verdict %d, settled %d", k, finding.verdict, finding.settled);
        CHECK_NEAR(finding.before, cases[k].orders[1], 1e-12);
    }
}

Test(finding, at_rounding_forgives_only_what_rounding_explains)
{
    static const struct {
        double orders[6], headroom, order;
        int floored;
        pum_verdict verdict;
        bool guessed, settled;
    } cases[] = {
        {{1, 1.95, 0, NAN}, 99, 1.95, 1, MET, false, true},
        {{1, 1.95, 1, 0, NAN}, 9, 1.95, 1, MET, false, true},
        {{1, 1.95, 1, 0, NAN}, 11, 1, 1, MISSED, false, false},
        {{1, 1.85, 1, 0, 0, NAN}, 9, 1, 2, MISSED, false, true},
        {{1.39, 1.45, 0, NAN}, 99, 1.45, 1, PUM_EXACT, false, false}, /* they were rising */
        {{1.41, 1.45, 0, NAN}, 99, 1.45, 1, MISSED, false, false},
        {{1, 1.35, 0, NAN}, 99, 1.35, 1, MISSED, false, false},
        {{1, 1, 5.1, 0, NAN}, 99, 1, 2, PUM_EXACT, false, true}, /* an abrupt drop */
        {{1, 1, 4.9, 0, NAN}, 99, 1, 2, MISSED, false, true},
        {{1, 1, 9, NAN}, 99, 1, 1, MISSED, false, false},
        {{1, 1, NAN}, 99, 1, 1, MISSED, false, false},
        {{1, 1.15, 1.2, NAN}, 2, 1.2, 4, MISSED, true, false}, /* steady below a guessed floor */
        {{1, 1.15, 1.2, 0, NAN}, 2, 1.2, 5, MISSED, true, false},
        {{1, 1.25, 1.2, NAN}, 2, NAN, 4, PUM_EXACT, true, true},
        {{1, 1, 1.15, NAN}, 2, NAN, 4, PUM_EXACT, true, true},
        {{0.25, 0.25, 0.25, NAN}, 2, NAN, 4, PUM_EXACT, true, true},
    };
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const struct finding finding =
            finding_of(cases[k].orders, cases[k].floored, cases[k].headroom, cases[k].guessed);
        CHECK_THAT(finding.verdict == cases[k].verdict && finding.settled == cases[k].settled &&
                       !(fabs(finding.order - cases[k].order) > 1e-12),
                   "case %d has the verdict %d, settled %d, order %g", k, finding.verdict,
                   finding.settled, finding.order);
    }
}

Test(finding, skips_meshes_that_are_too_alike_and_words_its_verdict)
{
    pum_study *study;
    CHECK_OK(pum_study_create(&study));
    const double h[] = {1, 0.5, 0.3, 0.25};
    CHECK_OK(pum_study_add(study, "a", 4, h, (const double[]){1, 0.25, 7, 0.0625}, 2));
    CHECK_OK(pum_study_add(study, "b", 3, h, POINT(1, 1, 1.1), 2));
    CHECK_OK(pum_study_add(study, "c", 3, h, POINT(1, 1, 0.36), 2));
    CHECK_OK(pum_study_add(study, "d", 2, h, POINT(2e-15, 3e-15), 2));
    CHECK_OK(pum_study_add(study, "e", 2, h, POINT(3e-11, 0), 2));
    CHECK_OK(pum_study_add(study, "f", 2, h, POINT(0, 4e-11), 2));
    static const char *const words[] = {
        "order 2.00, expected 2",
        "order -0.19, expected 2; the error does not fall, and ends at 1.1e+00",
        "order 2.00 after 0.00, expected 2;",
        "the error, 3.0e-15, is",
        "the error, 0.0e+00, is",
        "beside 4.0e-11 at h = 0.5,"};
    for (int k = 0; k < COUNT_OF(words); k++)
        CHECK_CONTAINS(pum_study_summary(study, k), words[k]);
    pum_study_destroy(study);
}
