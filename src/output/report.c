/* One HTML page that needs no other file. */
#include "base/memory.h"
#include "base/numbers.h"
#include "output/plot.h"
#include "output/potential.h"
#include "output/slice.h"
#include "output/summary.h"
#include "output/writers.h"

/* More pictures make a larger page. Each ends where its state falls to PICTURE_TAIL, which is all
 * but white. By judgement. */
enum { MOST_PICTURES = 5, POINTS = 521 };
static const double PICTURE_TAIL = 2e-2;

static const char heading[] =
    "<!DOCTYPE html>\n<html lang='en'><head><meta charset='utf-8'>\n"
    "<meta name='viewport' content='width=device-width'><title>Pumice report</title>\n<style>\n"
    "body{font:15px/1.5 system-ui,sans-serif;color:#222;background:#fff;max-width:60em;margin:2em "
    "auto;padding:0 1em}\n"
    "table{border-collapse:collapse;font-variant-numeric:tabular-nums}\n"
    "td,th{padding:.15em .8em;text-align:right;border-bottom:1px solid #ddd}\n"
    "pre{background:#f4f4f4;padding:.8em;white-space:pre-wrap;overflow-wrap:anywhere}\n"
    "svg{max-width:50em;font-size:13px}.rule{stroke:#ddd}.tick{stroke:#222;fill:none}\n"
    ".nucleus{fill:#000;stroke:#fff}.beside{fill:none;stroke:#000}\n"
    ".name{stroke:#fff;stroke-width:4px;stroke-linejoin:round;paint-order:stroke}\n"
    ".figures{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(26em,100%),1fr));gap:"
    "1.5em}\n"
    "figure{margin:0}figcaption{text-align:center}.key{padding:0 .5em}\n"
    "</style></head><body>\n<h1>Pumice report</h1>\n";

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
                                 const double x[POINTS], pum_error *error)
{
    PUM_SCRATCH(double, values, count *POINTS, error);
    struct field_name names[MOST_PICTURES];
    struct curve curves[MOST_PICTURES];
    for (int field = 0; field < count; field++) {
        double *own = values + (size_t)field * POINTS, jet[JET_GRADIENT];
        for (int k = 0; k < POINTS; k++) {
            PUM_TRY(result_evaluate(&history->last, field, (const double[3]){x[k]}, JET_VALUE, jet,
                                    error));
            own[k] = jet[0];
        }
        names[field] = field_name(history, field);
        curves[field] = (struct curve){names[field].text, x, own, 1, POINTS};
    }
    plot_curves(sink, curves, count, false, "x");
    return PUM_OK;
}

/* The eigenvalues are drawn across it, as one curve with gaps. */
static pum_status write_levels(struct sink *sink, const struct history *history, int count,
                               const double x[POINTS], pum_error *error)
{
    double values[POINTS], ends[3 * MOST_PICTURES], levels[3 * MOST_PICTURES];
    struct shown_range range;
    for (int k = 0; k < POINTS; k++)
        values[k] = posed_potential_at(history, (const double[3]){x[k]});
    PUM_TRY(shown_range_of(values, POINTS, &range, error));
    for (int k = 0; k < POINTS; k++)
        values[k] = values[k] < range.low || values[k] > range.high ? NAN : values[k];
    for (int k = 0; k < 3 * count; k++) {
        ends[k] = x[k % 3 == 0 ? 0 : POINTS - 1];
        levels[k] = k % 3 < 2 ? history_eigenvalues(history, history->cycles - 1)[k / 3] : NAN;
    }
    const struct curve curves[] = {{"potential", x, values, 1, POINTS},
                                   {"eigenvalues", ends, levels, 1, 3 * count}};
    plot_curves(sink, curves, COUNT_OF(curves), false, "x");
    return PUM_OK;
}

static pum_status draw_line(struct sink *sink, const struct history *history, int count,
                            pum_error *error)
{
    struct extent extent;
    struct plane plane;
    double x[POINTS];
    PUM_TRY(extent_find(&history->last, count - 1, STATE_TAIL, &extent, error));
    for (int k = 0; k < POINTS; k++)
        x[k] = extent.bounds.low[0] +
               (extent.bounds.high[0] - extent.bounds.low[0]) * k / (POINTS - 1);
    PUM_TRY(write_profiles(sink, history, count, x, error));
    if (potential_kind_of(history) == POTENTIAL_KNOWN)
        PUM_TRY(write_levels(sink, history, count, x, error));
    PUM_TRY(slice_choose(&history->last, 0, &extent, &plane, error));
    return slice_mesh(sink, &history->last, &plane, error);
}

/* The mesh and the potential are shown in the first field's plane. */
static pum_status draw_slices(struct sink *sink, const struct history *history, int count,
                              pum_error *error)
{
    const struct result *result = &history->last;
    const int first = snapshot_first_field(&result->snapshot);
    sink_text(sink, "<div class='figures'>\n");
    for (int field = first; field < count; field++) {
        struct extent extent;
        struct plane plane;
        PUM_TRY(extent_find(result, field, field < 0 ? pow(10, -DENSITY_DECADES) : PICTURE_TAIL,
                            &extent, error));
        PUM_TRY(slice_choose(result, field, &extent, &plane, error));
        if (field == first)
            PUM_TRY(slice_mesh(sink, result, &plane, error));
        if (field == first && potential_kind_of(history) == POTENTIAL_KNOWN)
            PUM_TRY(slice_potential(sink, history, &plane, error));
        PUM_TRY(slice_field(sink, result, field, field_name(history, field).text, &plane,
                            extent.largest, error));
    }
    sink_text(sink, "</div>\n");
    if (result->snapshot.locator.dimension == 3)
        sink_print(sink, "<p>Each plane passes through its field's largest value.%s</p>\n",
                   result->nucleus_count > 0
                       ? " A nucleus is a dot if it lies in the plane, and a ring if not."
                       : "");
    return PUM_OK;
}

pum_status write_report(struct sink *sink, const struct history *history, pum_error *error)
{
    const struct snapshot *snapshot = &history->last.snapshot;
    const int count = int_min(MOST_PICTURES, snapshot->field_count),
              left_out = snapshot->field_count - count;
    sink_text(sink, heading);
    summarise_result(sink, history);
    summarise_input(sink, history);
    write_convergence(sink, history);
    sink_text(sink, "<h2>Mesh and solution</h2>\n");
    PUM_TRY(
        (snapshot->locator.dimension == 1 ? draw_line : draw_slices)(sink, history, count, error));
    if (left_out > 0)
        sink_print(sink, "<p>%d of the %d states %s not drawn; solution.vtu holds them all.</p>\n",
                   left_out, snapshot->field_count, left_out > 1 ? "are" : "is");
    if (potential_kind_of(history) == POTENTIAL_UNKNOWN)
        sink_text(sink, "<p>The potential is a callback, and is not drawn.</p>\n");
    sink_text(sink, "</body></html>\n");
    return PUM_OK;
}
