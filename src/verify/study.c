#include "verify/study.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/print.h"
#include "base/text.h"
#include "verify/richardson.h"

static void describe(const struct series *series, struct finding finding, pum_error *words)
{
    const double last = series->errors[series->count - 1], expected = series->expected;
    if (finding.verdict == PUM_ORDER_MET)
        error_format(words, "order %.2f, expected %g%s", finding.order, expected,
                     finding.floored ? ", down to rounding" : "");
    else if (finding.verdict == PUM_EXACT)
        error_format(words, "exact: the error, %.1e, is rounding", last);
    else if (finding.verdict == PUM_ORDER_UNSETTLED)
        error_format(words,
                     "order %.2f after %.2f, expected %g; it has not settled, so refine further",
                     finding.order, finding.before, expected);
    else if (finding.verdict == PUM_ORDER_MISSED)
        error_format(words, "order %.2f, expected %g", finding.order, expected);
    else if (isfinite(finding.order))
        error_format(words, "order %.2f, expected %g; the error does not fall, and ends at %.1e",
                     round(100 * finding.order) / 100 + 0.0, expected, last);
    else
        error_format(words,
                     "no order, expected %g; the errors are not all finite numbers, or do not fall",
                     expected);
}

static pum_status fill(struct check *check, const char *name, const char *summary,
                       const struct series *series, pum_error *error)
{
    check->rows = series->count;
    check->expected = series->expected;
    PUM_TRY(span_copy(span_of(name), &check->name, error));
    PUM_TRY(span_copy(span_of(summary), &check->summary, error));
    PUM_TRY(PUM_DUPLICATE(check->h, series->h, series->count, error));
    return PUM_DUPLICATE(check->errors, series->errors, series->count, error);
}

static pum_status append(struct study *study, const char *name, const char *summary,
                         const struct series *series, struct finding finding, pum_error *error)
{
    PUM_TRY(PUM_RESERVE(study->checks, study->capacity, study->count + 1, error));
    struct check *check = &study->checks[study->count++];
    *check = (struct check){
        .verdict = finding.verdict,
        .limit = NAN,
        .index = NAN,
        .order = finding.verdict != PUM_EXACT && isfinite(finding.order) ? finding.order : NAN};
    const pum_status status = fill(check, name, summary, series, error);
    if (status != PUM_OK)
        study_truncate(study, study->count - 1);
    return status;
}

pum_status study_add_series(struct study *study, const char *name, const struct series *series,
                            pum_error *error)
{
    const struct finding finding = order_assess(series);
    pum_error words;
    describe(series, finding, &words);
    return append(study, name, words.message, series, finding, error);
}

pum_status study_add_contradiction(struct study *study, const char *name, const char *summary,
                                   pum_error *error)
{
    return append(study, name, summary, &(struct series){.expected = NAN},
                  (struct finding){.verdict = PUM_INCONSISTENT, .order = NAN}, error);
}

/* The row beside an error of exactly 0 that no convergence could have brought down to rounding in
 * one step, or else -1. Such a zero is a run that failed, or a number that was cut off. */
static int row_beside_a_zero(const struct series *series)
{
    enum { SURPLUS = 3 }; /* beyond the expected order */
    for (int row = 1; row < series->count; row++) {
        const double *errors = series->errors + row - 1, floor = series->floors[row];
        const double fall = pow(series->h[row] / series->h[row - 1], series->expected + SURPLUS);
        if ((errors[0] == 0 || errors[1] == 0) && fall * (errors[0] + errors[1]) > floor)
            return row - (errors[1] == 0);
    }
    return -1;
}

static void describe_extrapolation(struct extrapolation found, double expected, pum_error *words)
{
    char wish[32] = "";
    if (expected > 0)
        print_into(wish, sizeof wish, ", expected %g", expected);
    if (found.kind == VALUES_CONVERGE)
        error_format(words, "order %.2f%s; extrapolated value %.12g; grid convergence index %.3g%%",
                     found.order, wish, found.limit, 100 * found.index);
    else if (found.kind == VALUES_AGREE)
        error_format(words, "exact: the last two values agree to rounding, at %.12g", found.limit);
    else
        error_format(words, "no order%s; the last three values %s, so they cannot be extrapolated",
                     wish, found.kind == VALUES_OSCILLATE ? "oscillate" : "do not converge");
}

/* The series has values, which `errors` may overwrite with their distances from the limit; or if
 * there is none, from the last. */
static pum_status add_extrapolation(struct study *study, const char *name, struct series series,
                                    double floor, double *errors, pum_error *error)
{
    const int first = series.count - 3;
    const double last = errors[series.count - 1];
    const struct extrapolation found = richardson_extrapolate(
        series.h + first, errors + first, floor > 0 ? floor : SAME * fabs(last));
    for (int row = 0; row < series.count; row++)
        errors[row] = fabs(errors[row] - (isnan(found.limit) ? last : found.limit));
    struct finding finding = {.verdict = found.kind == VALUES_AGREE ? PUM_EXACT : PUM_NOT_FALLING,
                              .order = found.order};
    if (found.kind == VALUES_CONVERGE)
        finding.verdict =
            found.order >= series.expected - series.slack ? PUM_ORDER_MET : PUM_ORDER_MISSED;
    pum_error words;
    describe_extrapolation(found, series.expected, &words);
    series.expected = series.expected > 0 ? series.expected : NAN;
    PUM_TRY(append(study, name, words.message, &series, finding, error));
    study->checks[study->count - 1].limit = found.limit;
    study->checks[study->count - 1].index = found.index;
    return PUM_OK;
}

/* `work` holds five numbers for each row. */
static pum_status sort_and_add(struct study *study, const char *name, struct series series,
                               struct margins margins, double *work, pum_error *error)
{
    const double floor = margins.floor;
    const ptrdiff_t count = series.count;
    double *h = work + 2 * count, *errors = h + count, *floors = errors + count;
    for (ptrdiff_t row = 0; row < count; row++) {
        if (!(series.h[row] > 0 && isfinite(series.h[row])))
            return PUM_BAD_INPUT(error, "a mesh size must be positive, not %g", series.h[row]);
        work[2 * row] = -series.h[row];
        work[2 * row + 1] = series.errors[row];
    }
    qsort(work, (size_t)count, 2 * sizeof *work, compare_reals);
    for (ptrdiff_t row = 0; row < count; row++) {
        h[row] = -work[2 * row];
        errors[row] = margins.richardson ? work[2 * row + 1] : fabs(work[2 * row + 1]);
        /* For a solution of size 1, rounding grows with the condition number, h^-2. */
        const double guess = ROUNDING_OF_HUNDREDS * square(h[0] / h[row]);
        floors[row] = floor > 0 ? floor : real_clamp(guess, SAME, NEGLIGIBLE);
        if (row > 0 && h[row] == h[row - 1])
            return PUM_BAD_INPUT(error, "the mesh size %g comes twice; give one row for each",
                                 h[row]);
    }
    series.h = h;
    series.errors = errors;
    series.floors = floors;
    if (margins.richardson)
        return add_extrapolation(study, name, series, floor, errors, error);
    const int row = row_beside_a_zero(&series);
    if (row < 0)
        return study_add_series(study, name, &series, error);
    pum_error words;
    error_format(&words,
                 "an error of exactly 0 stands beside %.1e at h = %g, which is far above rounding; "
                 "check that run, or print more digits",
                 errors[row], h[row]);
    return append(study, name, words.message, &series,
                  (struct finding){.verdict = PUM_INCONSISTENT, .order = NAN}, error);
}

pum_status study_add_column(struct study *study, const char *name, int count, const double *h,
                            const double *errors, double expected, struct margins margins,
                            pum_error *error)
{
    if (margins.richardson && count < 3)
        return PUM_BAD_INPUT(
            error, "an extrapolation needs the values on at least 3 meshes, not %d", count);
    if (count < 2)
        return PUM_BAD_INPUT(error, "an order needs the errors on at least 2 meshes, not %d",
                             count);
    if (!(expected > 0 && isfinite(expected)) && !(margins.richardson && expected == 0))
        return PUM_BAD_INPUT(error, "the expected order must be positive, not %g", expected);
    PUM_SCRATCH(double, work, 5 * (size_t)count, error);
    const struct series series = {count,        h, errors, NULL, margins.floor == 0, expected,
                                  margins.slack};
    return sort_and_add(study, name, series, margins, work, error);
}

void study_truncate(struct study *study, int count)
{
    while (study->count > count) {
        struct check *check = &study->checks[--study->count];
        free(check->name);
        free(check->summary);
        free(check->h);
        free(check->errors);
    }
}

void study_destroy(struct study *study)
{
    study_truncate(study, 0);
    free(study->checks);
    free(study->columns);
    *study = (struct study){0};
}
