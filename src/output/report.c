/* One HTML page that needs no other file. */
#include "base/numbers.h"
#include "output/plot.h"
#include "output/slice.h"
#include "output/writers.h"

/* More pictures make a larger page. Each ends where its state falls to PICTURE_TAIL, which is all
 * but white. The dipole has five decimals. By judgement. */
enum { MOST_PICTURES = 5, DIPOLE_SCALE = 100000 };
static const double PICTURE_TAIL = 2e-2;

static const char heading[] =
    "<!DOCTYPE html>\n<html lang='en'><head><meta charset='utf-8'>\n"
    "<meta name='viewport' content='width=device-width'><title>Pumice report</title>\n<style>\n"
    "body{font:15px/1.5 system-ui,sans-serif;color:#222;background:#fff;max-width:60em;margin:2em "
    "auto;padding:0 1em}\n"
    "table{border-collapse:collapse;font-variant-numeric:tabular-nums}\n"
    "td,th{padding:.15em .8em;text-align:right;border-bottom:1px solid #ddd}\n"
    "svg{max-width:50em;font-size:13px}.rule{stroke:#ddd}\n"
    ".figures{display:grid;grid-template-columns:repeat(auto-fill,minmax(22em,1fr));gap:1.5em}\n"
    "figure{margin:0}img{max-width:100%;max-height:32em;border:1px solid #888}\n"
    ".key{padding:0 .5em}.scale{display:inline-block;width:10em;height:.8em}\n"
    "</style></head><body>\n<h1>Pumice report</h1>\n";

/* A reason or a note may quote the user. */
static void write_paragraph(struct sink *sink, const char *text)
{
    sink_text(sink, "<p>");
    for (; *text != '\0'; text++)
        if (*text == '<' || *text == '&')
            sink_print(sink, "&#%d;", *text);
        else
            sink_print(sink, "%c", *text);
    sink_text(sink, "</p>\n");
}

static void write_summary(struct sink *sink, const struct history *history)
{
    static const char *const outcomes[] = {"Converged", "Finished", "Stopped by a limit",
                                           "Interrupted", "Still running"};
    const double *last = history->reports[history->cycles - 1].quantity;
    sink_print(sink, "<p><b>%s</b> after %d cycle%s and %.3g s, with %.0f cells and %.0f unknowns.",
               outcomes[history->outcome], history->cycles, history->cycles > 1 ? "s" : "",
               last[PUM_SECONDS], last[PUM_CELLS], last[PUM_UNKNOWNS]);
    if (isfinite(last[PUM_ERROR_ESTIMATE]))
        sink_print(sink, " The error is estimated at %.1e%s.", last[PUM_ERROR_ESTIMATE],
                   history->states > 0 ? " hartree" : ", relative, in the energy norm");
    if (isfinite(last[PUM_ERROR_BOUND]))
        sink_print(sink, " The absolute error in the energy norm is at most %.17g.",
                   last[PUM_ERROR_BOUND]);
    sink_text(sink, "</p>\n");
    if (history->outcome == PUM_LIMIT)
        write_paragraph(sink, history->reason.message);
    for (int k = 0; k < history->notes.count; k++)
        write_paragraph(sink, history->notes.text[k]);
    if (history->states == 0)
        return;
    const double *eigenvalues = history_eigenvalues(history, history->cycles - 1);
    const double *occupations = history->last.snapshot.occupations,
                 *dipole = history->last.observables.dipole;
    if (occupations != NULL) {
        static const char *const parts[ENERGY_PARTS] = {"<b>total energy</b>",
                                                        "kinetic",
                                                        "attraction",
                                                        "Hartree",
                                                        "exchange and correlation",
                                                        "repulsion of the nuclei"};
        sink_text(sink, "<table>");
        for (int part = 0; part < ENERGY_PARTS; part++)
            sink_print(sink, "<tr><td>%s<td>%.9f\n", parts[part],
                       history->last.observables.energy[part]);
        sink_text(sink, "</table>\n<p>The dipole is (");
        for (int d = 0; d < 3; d++) /* adding 0 drops the sign of a zero */
            sink_print(sink, "%.5f%s", round(DIPOLE_SCALE * dipole[d]) / DIPOLE_SCALE + 0.0,
                       d < 2 ? ", " : ").</p>\n");
    }
    sink_print(sink, "<table><tr><th>state<th>eigenvalue%s",
               occupations != NULL ? "<th>occupation" : "");
    sink_text(sink, history->bounded ? "<th>lower bound<th>upper bound" : "");
    for (int state = 0; state < history->states; state++) {
        sink_print(sink, "\n<tr><td>%d<td>%#.12g", state + 1, eigenvalues[state]);
        if (occupations != NULL)
            sink_print(sink, "<td>%.4g", occupations[state]);
        for (int side = 0; history->bounded && side < 2; side++) {
            const double bound =
                history_bounds(history, history->cycles - 1)[side * history->states + state];
            if (isnan(bound))
                sink_text(sink, "<td>none");
            else
                sink_print(sink, "<td>%.17g", bound);
        }
    }
    sink_text(sink, "</table>\n");
}

static void write_convergence(struct sink *sink, const struct history *history)
{
    static const char *const names[] = {"&eta; (residual)", "error estimate", "L2 error",
                                        "energy error", "eigenvalue error"};
    struct curve curves[COUNT_OF(names)];
    const double *first = history->reports[0].quantity;
    for (int k = 0; k < COUNT_OF(names); k++)
        curves[k] = (struct curve){names[k], first + PUM_UNKNOWNS, first + PUM_ETA + k,
                                   sizeof(struct report) / sizeof(double), history->cycles};
    sink_text(sink, "<h2>Convergence</h2>\n");
    plot_curves(sink, curves, COUNT_OF(curves), true, "unknowns");
}

static pum_status write_profiles(struct sink *sink, const struct history *history, int count,
                                 const struct bounds *bounds, pum_error *error)
{
    enum { POINTS = 521 };
    double x[POINTS], values[MOST_PICTURES][POINTS], jet[JET_GRADIENT];
    struct field_name names[MOST_PICTURES];
    struct curve curves[MOST_PICTURES];
    for (int field = 0; field < count; field++) {
        for (int k = 0; k < POINTS; k++) {
            x[k] = bounds->low[0] + (bounds->high[0] - bounds->low[0]) * k / (POINTS - 1);
            PUM_TRY(result_evaluate(&history->last, field, (const double[3]){x[k]}, JET_VALUE, jet,
                                    error));
            values[field][k] = jet[0];
        }
        names[field] = field_name(history, field);
        curves[field] = (struct curve){names[field].text, x, values[field], 1, POINTS};
    }
    plot_curves(sink, curves, count, false, "x");
    return PUM_OK;
}

pum_status write_report(struct sink *sink, const struct history *history, pum_error *error)
{
    const struct result *result = &history->last;
    const int count = int_min(MOST_PICTURES, result->snapshot.field_count);
    const int first = snapshot_first_field(&result->snapshot);
    const bool line = result->snapshot.locator.dimension == 1;
    struct extent extent;
    sink_text(sink, heading);
    write_summary(sink, history);
    write_convergence(sink, history);
    sink_text(sink, "<h2>Mesh and solution</h2>\n");
    PUM_TRY(extent_find(result, line ? count - 1 : first, first < 0 ? DENSITY_TAIL : STATE_TAIL,
                        &extent, error));
    if (line)
        PUM_TRY(write_profiles(sink, history, count, &extent.bounds, error));
    sink_text(sink, line ? "<div>\n" : "<div class='figures'>\n");
    PUM_TRY(slice_mesh(sink, result, &extent, error));
    for (int field = first; !line && field < count; field++) {
        PUM_TRY(extent_find(result, field, field < 0 ? pow(10, -DENSITY_DECADES) : PICTURE_TAIL,
                            &extent, error));
        PUM_TRY(slice_field(sink, result, field, field_name(history, field).text, &extent, error));
    }
    sink_text(sink, "</div>\n</body></html>\n");
    return PUM_OK;
}
