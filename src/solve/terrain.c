#include "solve/terrain.h"

#include "base/numbers.h"

#include <math.h>

bool terrain_contains(const struct terrain *terrain, const double point[3])
{
    bool inside = true;
    for (int d = 0; d < terrain->coefficients->dimension; d++)
        inside &= point[d] >= terrain->bounds.low[d] && point[d] <= terrain->bounds.high[d];
    return inside;
}

double terrain_height(const struct terrain *terrain, const double point[3])
{
    const struct coefficients *coefficients = terrain->coefficients;
    double height = NAN;
    pum_error ignored;
    if (!terrain_contains(terrain, point))
        return INFINITY;
    if (!coefficients->eigenproblem)
        return source_evaluate(coefficients, 1, point, &height, &ignored) != PUM_OK
                   ? INFINITY
                   : (fabs(height) > source_rounding(
                                         coefficients, point,
                                         point_distance(terrain->bounds.low, terrain->bounds.high))
                          ? -fabs(height)
                          : 0);
    function_sample(&coefficients->reaction, 1, point, JET_VALUE, &height);
    for (int k = 0; terrain->nuclei && k < coefficients->nucleus_count; k++)
        height -= coefficients->nuclei[k].charge /
                  point_distance(point, coefficients->nuclei[k].position);
    return isnan(height) ? INFINITY : height;
}

double terrain_diffusion(const struct terrain *terrain, const double point[3])
{
    const struct function *diffusion = &terrain->coefficients->diffusion;
    for (int attempt = 0; attempt < 2; attempt++) {
        double a, x[3] = {point[0], point[1], point[2]};
        x[0] += attempt * 1e-6 * (1 + fabs(x[0]));
        function_sample(diffusion, 1, x, JET_VALUE, &a);
        if (a > 0 && isfinite(a))
            return a;
    }
    return NAN;
}

/* A compass search, which needs no slopes and so walks down steps too. */
bool terrain_descend(const struct terrain *terrain, int held, double step, double finest,
                     double point[3])
{
    enum { MOST_ROUNDS = 400, FARTHEST = 1000000 };
    const double longest = FARTHEST * step;
    double height = terrain_height(terrain, point);
    for (int round = 0; round < MOST_ROUNDS && step >= finest; round++) {
        bool moved = false;
        for (int way = 0; way < 2 * terrain->coefficients->dimension; way++) {
            double trial[3] = {point[0], point[1], point[2]};
            trial[way / 2] += way % 2 ? step : -step;
            const double there = way / 2 == held ? INFINITY : terrain_height(terrain, trial);
            if (there < height) {
                height = there;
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
