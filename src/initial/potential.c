#include "initial/potential.h"

#include "base/numbers.h"
#include "coefficient/operator.h"

#include <string.h>

/* Where the diffusion has no value, it is taken this share of the coordinate aside. By judgement.
 */
static const double STEP_ASIDE = 1e-6;

/* A search gives up after so many rounds, or once its step has grown by that factor. More would
 * spend longer on a slope that leads nowhere. By judgement. */
enum { MOST_ROUNDS = 400, FARTHEST = 1000000 };

bool potential_contains(const struct potential *potential, const double point[3])
{
    bool inside = true;
    for (int d = 0; d < 3 && d < potential->coefficients->dimension; d++)
        inside &= point[d] >= potential->bounds.low[d] && point[d] <= potential->bounds.high[d];
    return inside;
}

/* A source that is only rounding counts as none. */
static void sample_source(const struct potential *potential, int n, const double *points,
                          double *values)
{
    const struct coefficients *coefficients = potential->coefficients;
    const double length = point_distance(potential->bounds.low, potential->bounds.high);
    pum_error ignored;
    const bool all = source_evaluate(coefficients, n, points, values, &ignored) == PUM_OK;
    for (int i = 0; i < n; i++) {
        const double *x = POINT_OF_BATCH(points, n, i);
        if (!all && (n == 1 || source_evaluate(coefficients, 1, x, values + i, &ignored) != PUM_OK))
            values[i] = NAN;
        else
            values[i] =
                fabs(values[i]) > source_rounding(coefficients, x, length) ? -fabs(values[i]) : 0;
    }
}

void potential_at_each(const struct potential *potential, int count, double (*points)[3],
                       double *values)
{
    const struct coefficients *coefficients = potential->coefficients;
    double batch[3 * POTENTIAL_BATCH], own[POTENTIAL_BATCH];
    int inside[POTENTIAL_BATCH], n = 0;
    for (int i = 0; i < count; i++) {
        values[i] = INFINITY;
        if (potential_contains(potential, points[i]))
            inside[n++] = i;
    }
    if (n == 0)
        return;
    for (int i = 0; i < n; i++)
        for (int d = 0; d < 3; d++)
            batch[d * n + i] = points[inside[i]][d];
    if (coefficients->eigenproblem)
        function_sample(&coefficients->reaction, n, batch, JET_VALUE, own);
    else
        sample_source(potential, n, batch, own);
    for (int i = 0; i < n; i++) {
        for (int k = 0;
             coefficients->eigenproblem && potential->nuclei && k < coefficients->nucleus_count;
             k++)
            own[i] -= coefficients->nuclei[k].charge /
                      point_distance(points[inside[i]], coefficients->nuclei[k].position);
        own[i] /= weight_sample(coefficients, points[inside[i]]);
        values[inside[i]] = isnan(own[i]) ? INFINITY : own[i];
    }
}

double potential_at(const struct potential *potential, const double point[3])
{
    double x[3] = {point[0], point[1], point[2]}, value;
    potential_at_each(potential, 1, &x, &value);
    return value;
}

double potential_diffusion(const struct potential *potential, const double point[3])
{
    const struct coefficients *coefficients = potential->coefficients;
    for (int attempt = 0; attempt < 2; attempt++) {
        double tensor[TENSOR_ROWS], x[3] = {point[0], point[1], point[2]};
        x[0] += attempt * STEP_ASIDE * (1 + fabs(x[0]));
        diffusion_sample(coefficients, x, tensor);
        const double a = tensor[0] / weight_sample(coefficients, x);
        if (a > 0 && isfinite(a))
            return a;
    }
    return NAN;
}

/* Takes the first of the steps from direction `way` on that leads below *value, and returns the
 * direction after it; or NONE. */
static int step_down(const struct potential *potential, int held, double step, int way,
                     double point[3], double *value)
{
    double trials[6][3], values[6];
    int ways[6], count = 0;
    for (; way < 2 * potential->coefficients->dimension; way++)
        if (way / 2 != held) {
            memcpy(trials[count], point, sizeof *trials);
            trials[count][way / 2] += way % 2 ? step : -step;
            ways[count++] = way;
        }
    potential_at_each(potential, count, trials, values);
    for (int k = 0; k < count; k++)
        if (values[k] < *value) {
            *value = values[k];
            memcpy(point, trials[k], sizeof *trials);
            return ways[k] / 2 * 2 + 2; /* the way back leads up */
        }
    return NONE;
}

/* It needs no slopes, and so crosses jumps too. */
bool potential_descend(const struct potential *potential, int held, double step, double finest,
                       double point[3])
{
    const double longest = FARTHEST * step;
    double value = potential_at(potential, point);
    for (int round = 0; round < MOST_ROUNDS && step >= finest; round++) {
        bool moved = false;
        for (int way = 0; (way = step_down(potential, held, step, way, point, &value)) != NONE;)
            moved = true;
        step *= moved ? 2 : 0.25;
        if (step > longest)
            return false;
    }
    return true;
}
