/* A field in Gaussian's cube format. It is 0 outside the domain. */
#include "base/numbers.h"
#include "output/extent.h"
#include "output/writers.h"

/* The voxels along an axis; more make larger files. By judgement. */
enum { FEW_FIELDS = 10, FINE_VOXELS = 80, COARSE_VOXELS = 48, FEWEST_VOXELS = 8 };

/* Readers expect two digits of exponent. */
static const double LEAST_PRINTED = 1e-99;

/* Readers expect six decimals, so the grid is rounded to them; unless it is too small for that. */
static double rounded(double x, int decimals)
{
    return round(x * pow(10, decimals)) / pow(10, decimals);
}

struct lattice {
    double origin[3], step[3];
    int count[3], decimals;
};

/* The centres of nearly cubic voxels, so that a sum over them is the midpoint rule. */
static struct lattice lattice_over(const struct bounds *bounds, int most)
{
    struct lattice lattice = {.decimals = 6};
    double longest = 0;
    for (int d = 0; d < 3; d++)
        longest = real_max(longest, bounds->high[d] - bounds->low[d]);
    for (int d = 0; d < 3; d++) {
        const double side = bounds->high[d] - bounds->low[d];
        lattice.count[d] = int_max(FEWEST_VOXELS, (int)lround(most * side / longest));
        lattice.step[d] = side / lattice.count[d];
        lattice.decimals = int_max(lattice.decimals, (int)(4 - log10(lattice.step[d])));
    }
    for (int d = 0; d < 3; d++) {
        lattice.origin[d] = rounded(bounds->low[d] + lattice.step[d] / 2, lattice.decimals);
        lattice.step[d] = rounded(lattice.step[d], lattice.decimals);
    }
    return lattice;
}

static void print_vector(struct sink *sink, const double x[3], int decimals)
{
    sink_print(sink, " %11.*f %11.*f %11.*f\n", decimals, x[0], decimals, x[1], decimals, x[2]);
}

static void write_heading(struct sink *sink, const struct history *history, int field,
                          const struct lattice *lattice)
{
    const struct result *result = &history->last;
    sink_print(sink,
               "Pumice: %s, in atomic units\nOUTER LOOP: X, MIDDLE LOOP: Y, INNER LOOP: Z\n%5d",
               field_name(history, field).text, result->nucleus_count);
    print_vector(sink, lattice->origin, lattice->decimals);
    for (int d = 0; d < 3; d++) {
        double step[3] = {0};
        step[d] = lattice->step[d];
        sink_print(sink, "%5d", lattice->count[d]);
        print_vector(sink, step, lattice->decimals);
    }
    for (int k = 0; k < result->nucleus_count; k++) {
        const struct nucleus *nucleus = &result->nuclei[k];
        sink_print(sink, "%5.0f %11.6f", real_min(118, nucleus->charge), nucleus->charge);
        print_vector(sink, nucleus->position, lattice->decimals);
    }
}

pum_status write_cube(struct sink *sink, const struct history *history, int field, pum_error *error)
{
    const struct result *result = &history->last;
    struct extent extent;
    PUM_TRY(extent_find(result, field, field == PUM_DENSITY ? DENSITY_TAIL : STATE_TAIL, &extent,
                        error));
    const struct lattice lattice = lattice_over(
        &extent.bounds, result->snapshot.field_count <= FEW_FIELDS ? FINE_VOXELS : COARSE_VOXELS);
    const int *n = lattice.count;
    write_heading(sink, history, field, &lattice);
    for (int k = 0; k < n[0] * n[1] * n[2] && sink->failure == 0; k++) {
        const int at[3] = {k / n[2] / n[1], k / n[2] % n[1], k % n[2]};
        double x[3], jet[JET_GRADIENT];
        for (int d = 0; d < 3; d++)
            x[d] = lattice.origin[d] + at[d] * lattice.step[d];
        PUM_TRY(result_evaluate(result, field, x, JET_VALUE, jet, error));
        sink_print(sink, " %12.5E%s", fabs(jet[0]) >= LEAST_PRINTED ? jet[0] : 0,
                   at[2] % 6 == 5 || at[2] == n[2] - 1 ? "\n" : "");
    }
    return PUM_OK;
}
