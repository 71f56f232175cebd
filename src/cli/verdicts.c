#include "verdicts.h"

#include "quote.h"

#include <math.h>
#include <stdbool.h>

static bool passes(const pum_study *study, int check)
{
    return pum_study_verdict(study, check) <= PUM_EXACT;
}

static const char *verdict_name(const pum_study *study, int check)
{
    static const char *const names[] = {"met",         "exact",     "missed",
                                        "not falling", "unsettled", "inconsistent"};
    return names[pum_study_verdict(study, check)];
}

static const char *message_of(const struct checked_input *input)
{
    return input->message != NULL ? input->message : "out of memory";
}

/* Checks that have rows share their mesh sizes, and come first. */
static void print_rows(FILE *out, const pum_study *study, int first, int end)
{
    const double *h, *errors;
    for (int row = 0; row < pum_study_rows(study, first, &h, NULL); row++) {
        fprintf(out, "%11.4e", h[row]);
        for (int check = first; check < end && pum_study_rows(study, check, NULL, &errors) > 0;
             check++) {
            const double order =
                row == 0 ? NAN : log(errors[row - 1] / errors[row]) / log(h[row - 1] / h[row]);
            fprintf(out, " %12.4e", errors[row]);
            if (isfinite(order))
                fprintf(out, " %6.2f", order);
            else
                fprintf(out, " %6s", "-");
        }
        fputc('\n', out);
    }
}

void verdicts_table(FILE *out, const struct checked_input *input)
{
    const pum_study *study = input->study;
    if (pum_study_columns(study) != NULL)
        fprintf(out, "Columns: %s.\n", pum_study_columns(study));
    fprintf(out, "%11s", "h");
    for (int check = 0; pum_study_rows(study, check, NULL, NULL) > 0; check++)
        fprintf(out, " %12s %6s", pum_study_name(study, check), "order");
    fputc('\n', out);
    print_rows(out, study, 0, pum_study_checks(study));
    for (int check = 0; check < pum_study_checks(study); check++)
        fprintf(out, "%s %s: %s\n", passes(study, check) ? "ok  " : "FAIL",
                pum_study_name(study, check), pum_study_summary(study, check));
    fprintf(out, "%s: %s\n", input->file, pum_study_passed(study) ? "passed" : "FAILED");
}

static void print_array(FILE *out, const char *name, int count, const double *numbers)
{
    fprintf(out, ", \"%s\": [", name);
    for (int k = 0; k < count; k++)
        quote_number(out, k > 0 ? ", " : "", numbers[k]);
    fputc(']', out);
}

static void print_check(FILE *out, const pum_study *study, int check)
{
    quote_json(out, "{\"name\": ", pum_study_name(study, check));
    fprintf(out, ", \"passed\": %s, \"verdict\": \"%s\", \"summary\": ",
            passes(study, check) ? "true" : "false", verdict_name(study, check));
    quote_json(out, "", pum_study_summary(study, check));
    static const char *const keys[] = {
        ", \"order\": ", ", \"expected\": ", ", \"extrapolated\": ", ", \"gci\": "};
    double numbers[] = {pum_study_order(study, check), pum_study_expected(study, check), 0, 0};
    numbers[2] = pum_study_extrapolated(study, check, &numbers[3]);
    for (size_t k = 0; k < sizeof keys / sizeof *keys; k++)
        if (isfinite(numbers[k]))
            quote_number(out, keys[k], numbers[k]);
    const double *h, *errors;
    const int rows = pum_study_rows(study, check, &h, &errors);
    print_array(out, "h", rows, h);
    print_array(out, "errors", rows, errors);
    fputc('}', out);
}

static void print_input(FILE *out, const struct checked_input *input)
{
    const pum_study *study = input->study;
    fprintf(out, "{\"passed\": %s, \"orders\": {", pum_study_passed(study) ? "true" : "false");
    for (int check = 0, printed = 0; check < pum_study_checks(study); check++)
        if (isfinite(pum_study_order(study, check))) {
            quote_json(out, printed++ > 0 ? ", " : "", pum_study_name(study, check));
            quote_number(out, ": ", pum_study_order(study, check));
        }
    quote_json(out, "}, \"file\": ", input->file);
    if (study == NULL)
        quote_json(out, ", \"error\": ", message_of(input));
    int failed = pum_study_checks(study) - 1; /* a contradiction comes last, and explains most */
    while (failed >= 0 && passes(study, failed))
        failed--;
    if (failed >= 0)
        quote_json(out, ", \"reason\": ", pum_study_summary(study, failed));
    fputs(", \"checks\": [", out);
    for (int check = 0; check < pum_study_checks(study); check++) {
        fputs(check > 0 ? ",\n  " : "\n  ", out);
        print_check(out, study, check);
    }
    fputc(']', out);
    if (pum_study_columns(study) != NULL)
        quote_json(out, ", \"columns\": ", pum_study_columns(study));
    fputc('}', out);
}

void verdicts_json(FILE *out, const struct checked_input *inputs, int count)
{
    bool passed = true;
    for (int k = 0; k < count; k++)
        passed &= pum_study_passed(inputs[k].study) != 0;
    if (count > 1)
        fprintf(out, "{\"passed\": %s, \"inputs\": [\n", passed ? "true" : "false");
    for (int k = 0; k < count; k++) {
        fputs(k > 0 ? ",\n" : "", out);
        print_input(out, &inputs[k]);
    }
    fputs(count > 1 ? "]}\n" : "\n", out);
}

static void print_case(FILE *out, const char *suite, const struct checked_input *input)
{
    const pum_study *study = input->study;
    fprintf(out, "    <testcase classname=\"%s\" time=\"%.3f\" name=\"", suite, input->seconds);
    quote_xml(out, input->file);
    fputs("\">\n", out);
    if (!pum_study_passed(study)) {
        fprintf(out, "      <%s message=\"", study == NULL ? "error" : "failure");
        quote_xml(out, study == NULL ? message_of(input) : "");
        for (int check = 0, printed = 0; check < pum_study_checks(study); check++)
            if (!passes(study, check)) {
                fputs(printed++ > 0 ? ". " : "", out);
                quote_xml(out, pum_study_name(study, check));
                fputs(": ", out);
                quote_xml(out, pum_study_summary(study, check));
            }
        fputs("\"/>\n", out);
    }
    fputs("      <system-out>", out);
    for (int check = 0; check < pum_study_checks(study); check++) {
        quote_xml(out, pum_study_name(study, check));
        fputs(": ", out);
        quote_xml(out, pum_study_summary(study, check));
        fputc('\n', out);
        print_rows(out, study, check, check + 1);
    }
    fputs("</system-out>\n    </testcase>\n", out);
}

void verdicts_junit(FILE *out, const char *suite, const struct checked_input *inputs, int count)
{
    int failures = 0, errors = 0;
    double seconds = 0;
    for (int k = 0; k < count; k++) {
        errors += inputs[k].study == NULL;
        failures += inputs[k].study != NULL && !pum_study_passed(inputs[k].study);
        seconds += inputs[k].seconds;
    }
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n", out);
    for (int level = 0; level < 2; level++)
        fprintf(out, "%s name=\"%s\" tests=\"%d\" failures=\"%d\" errors=\"%d\" time=\"%.3f\">\n",
                level == 0 ? "<testsuites" : "  <testsuite", suite, count, failures, errors,
                seconds);
    for (int k = 0; k < count; k++)
        print_case(out, suite, &inputs[k]);
    fputs("  </testsuite>\n</testsuites>\n", out);
}
