#include "initial/potential.h"

#include "base/numbers.h"

/* Where the diffusion has no value, it is taken this share of the coordinate aside. By judgement.
 */
static const double STEP_ASIDE = 1e-6;

/* A search gives up after so many rounds, or once its step has grown by that factor. More would
 * spend longer on a slope that leads nowhere. By judgement. */
enum { MOST_ROUNDS = 400, FARTHEST = 1000000 };

bool potential_contains(const struct potential *potential, const double point[3])
{
    bool inside = true;
    for (int d = 0; d < potential->coefficients->dimension; d++)
        inside &= point[d] >= potential->bounds.low[d] && point[d] <= potential->bounds.high[d];
    return inside;
}

double potential_at(const struct potential *potential, const double point[3])
{
    const struct coefficients *coefficients = potential->coefficients;
    double value = NAN;
    pum_error ignored;
    if (!potential_contains(potential, point))
        return INFINITY;
    if (!coefficients->eigenproblem)
        return source_evaluate(coefficients, 1, point, &value, &ignored) != PUM_OK
                   ? INFINITY
                   : (fabs(value) > source_rounding(coefficients, point,
                                                    point_distance(potential->bounds.low,
                                                                   potential->bounds.high))
                          ? -fabs(value)
                          : 0);
    function_sample(&coefficients->reaction, 1, point, JET_VALUE, &value);
    for (int k = 0; potential->nuclei && k < coefficients->nucleus_count; k++)
        value -= coefficients->nuclei[k].charge /
                 point_distance(point, coefficients->nuclei[k].position);
    return isnan(value) ? INFINITY : value;
}

double potential_diffusion(const struct potential *potential, const double point[3])
{
    const struct function *diffusion = &potential->coefficients->diffusion;
    for (int attempt = 0; attempt < 2; attempt++) {
        double a, x[3] = {point[0], point[1], point[2]};
        x[0] += attempt * STEP_ASIDE * (1 + fabs(x[0]));
        function_sample(diffusion, 1, x, JET_VALUE, &a);
        if (a > 0 && isfinite(a))
            return a;
    }
    return NAN;
}

/* It needs no slopes, and so crosses jumps too. */
bool potential_descend(const struct potential *potential, int held, double step, double finest,
                       double point[3])
{
    const double longest = FARTHEST * step;
    double value = potential_at(potential, point);
    for (int round = 0; round < MOST_ROUNDS && step >= finest; round++) {
        bool moved = false;
        for (int way = 0; way < 2 * potential->coefficients->dimension; way++) {
            double trial[3] = {point[0], point[1], point[2]};
            trial[way / 2] += way % 2 ? step : -step;
            const double there = way / 2 == held ? INFINITY : potential_at(potential, trial);
            if (there < value) {
                value = there;
                point[way / 2] = trial[way / 2];
                moved = true;
            }
        }
        step *= moved ? 2 : 0.25;
        if (step > longest)
            return false;
    }
    return true;
}
