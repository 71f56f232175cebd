#include "output/output.h"

#include "output/writers.h"

#include <math.h>
#include <sys/stat.h>

/* A number that does not apply leaves its field empty. */
static void write_number(struct sink *sink, double value)
{
    if (isfinite(value))
        sink_print(sink, ",%.17g", value);
    else
        sink_text(sink, ",");
}

/* The columns of bounds come last, and only in a run that gives them. */
static pum_status write_history(struct sink *sink, const struct history *history, pum_error *error)
{
    static const char *const names[] = {
        "cells",         "unknowns",          "eta",     "error_estimate", "error_l2",
        "error_energy",  "error_eigenvalues", "seconds", "seconds_mesh",   "seconds_assemble",
        "seconds_solve", "seconds_estimate",  "energy",  "iterations"};
    static const char *const of_states[] = {"eigenvalue", "lower_bound", "upper_bound"};
    const int states = history->states, kinds = history->bounded ? COUNT_OF(of_states) : 1;
    const bool error_bound = history->bounded && states == 0;
    (void)error;
    sink_text(sink, "cycle");
    for (int k = 0; k < COUNT_OF(names); k++)
        sink_print(sink, ",%s", names[k]);
    for (int k = 0; k < kinds * states; k++)
        sink_print(sink, ",%s_%d", of_states[k / states], k % states + 1);
    sink_text(sink, error_bound ? ",error_bound" : "");
    for (int cycle = 0; cycle < history->cycles; cycle++) {
        sink_print(sink, "\n%d", cycle);
        for (int k = 0; k < COUNT_OF(names); k++)
            write_number(sink, history->reports[cycle].quantity[k]);
        for (int k = 0; k < kinds * states; k++)
            write_number(sink, k < states ? history_eigenvalues(history, cycle)[k]
                                          : history_bounds(history, cycle)[k - states]);
        if (error_bound)
            write_number(sink, history->reports[cycle].quantity[PUM_ERROR_BOUND]);
    }
    sink_text(sink, "\n");
    return PUM_OK;
}

pum_status output_write(const struct history *history, const char *folder, pum_error *error)
{
    static const struct {
        const char *name;
        pum_status (*write)(struct sink *, const struct history *, pum_error *);
    } files[] = {
        {"history.csv", write_history}, {"report.html", write_report}, {"solution.vtu", write_vtu}};
    const struct snapshot *snapshot = &history->last.snapshot;
    struct sink sink;
    (void)mkdir(folder, 0777); /* if that fails, so will the first file */
    for (size_t k = 0; k < sizeof files / sizeof *files; k++) {
        const pum_status status = sink_open(&sink, folder, files[k].name, error);
        PUM_TRY(sink_close(&sink, status == PUM_OK ? files[k].write(&sink, history, error) : status,
                           error));
    }
    for (int field = snapshot_first_field(snapshot);
         snapshot->locator.dimension == 3 && field < snapshot->field_count; field++) {
        char name[32];
        print_into(name, sizeof name, "%s.cube", field_name(history, field).text);
        const pum_status status = sink_open(&sink, folder, name, error);
        PUM_TRY(sink_close(
            &sink, status == PUM_OK ? write_cube(&sink, history, field, error) : status, error));
    }
    return PUM_OK;
}
