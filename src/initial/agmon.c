#include "initial/agmon.h"

#include "base/numbers.h"

#include <string.h>

/* A path takes at most so many steps, and tries that many widths of a Gaussian across its valley.
 * More follow a longer valley, and cost samples. By judgement. */
enum { MOST_STEPS = 1000, WIDTHS = 40 };

/* A step grows by at most STEP_GROWTH, and to the distance from its site over STEP_DIVISOR. The
 * bottom of the valley is sought within DRIFT steps, to a step over ROUGH_BOTTOM, or over
 * FINE_BOTTOM where its width counts. Smaller steps are more exact, and dearer. By judgement. */
static const double STEP_GROWTH = 1.5, DRIFT = 1.5;
enum { STEP_DIVISOR = 8, ROUGH_BOTTOM = 4, FINE_BOTTOM = 1000 };

/* A state counts as bound once it has spent the action over this. A smaller divisor would widen
 * more boxes. By judgement. */
enum { BOUND_DIVISOR = 3 };

static double decay_at(const struct potential *potential, const double point[3], double energy)
{
    return sqrt(real_max(potential_at(potential, point) - energy, 0) /
                potential_diffusion(potential, point));
}

/* The least energy of a state that is confined across an axis at the point: along each other axis,
 * that of the best Gaussian, if the valley is a parabola. */
static double zero_point_energy(const struct potential *potential, const double point[3], int axis,
                                double widest)
{
    const double here = potential_at(potential, point), a = potential_diffusion(potential, point);
    double sum = 0;
    for (int d = 0; d < potential->coefficients->dimension; d++) {
        double least = d == axis ? 0 : INFINITY;
        for (int k = 0; d != axis && k < WIDTHS; k++) {
            const double width = widest * exp2(-0.5 * k);
            double rise = INFINITY;
            for (int side = -1; side < 2; side += 2) {
                double x[3] = {point[0], point[1], point[2]};
                x[d] += side * width;
                rise = fmin(rise, potential_at(potential, x) - here);
            }
            least = fmin(least, a / square(2 * width) + real_max(rise, 0));
        }
        sum += isfinite(least) ? least : 0;
    }
    return sum;
}

/* Walks from a site along an axis, keeping to the bottom of the valley, and integrates kappa from
 * the last turning point. Returns that, and leaves the point where it ends. With `narrowing`, the
 * walls of the valley count too. */
static double integrate_action(const struct potential *potential, const struct site *site, int way,
                               double energy, double action, double limit, bool narrowing,
                               double point[3])
{
    const int axis = way / 2;
    const double sign = way % 2 ? 1 : -1, span = fabs(limit - site->point[axis]);
    double step = real_min(site->length[axis], span) / 4, done = 0, last = 0;
    for (int k = 0; k < MOST_STEPS && done < action; k++) {
        double next[3] = {point[0], point[1], point[2]};
        next[axis] += sign * step;
        if (sign * next[axis] >= sign * limit)
            break;
        struct potential nearby = *potential; /* or it would slide off down an endless slope */
        for (int d = 0; d < 3; d++) {
            nearby.bounds.low[d] = real_max(nearby.bounds.low[d], next[d] - DRIFT * step);
            nearby.bounds.high[d] = real_min(nearby.bounds.high[d], next[d] + DRIFT * step);
        }
        (void)potential_descend(&nearby, axis, step,
                                step / (narrowing ? FINE_BOTTOM : ROUGH_BOTTOM), next);
        const double kappa =
            decay_at(potential, next,
                     energy - (narrowing ? zero_point_energy(potential, next, axis, span) : 0));
        if (!(kappa * step <= 1) && step > NEGLIGIBLE * span) {
            step /= 2;
            continue;
        }
        done = kappa == 0 ? 0 : done + step * (kappa + last) / 2;
        last = kappa;
        for (int d = 0; d < 3; d++)
            point[d] = next[d];
        step = real_min(STEP_GROWTH * step,
                        real_max(step, fabs(point[axis] - site->point[axis]) / STEP_DIVISOR));
    }
    return done;
}

struct reach agmon_reach(const struct potential *potential, const struct sites *sites,
                         double energy, double action, const struct bounds *limit)
{
    struct reach reach = {*limit, true, INFINITY};
    struct potential bare = *potential;
    bare.nuclei = false;
    for (int way = 0; way < 2 * potential->coefficients->dimension; way++) {
        const int axis = way / 2;
        const double sign = way % 2 ? 1 : -1, end = way % 2 ? limit->high[axis] : limit->low[axis];
        double farthest = -INFINITY;
        for (int k = 0; k < sites->count; k++) {
            const struct site *site = &sites->items[k];
            double point[3] = {site->point[0], site->point[1], site->point[2]};

            if (site->minimum >= energy)
                continue;
            double done = integrate_action(potential, site, way, energy, action, end, false, point);
            if (done < action / BOUND_DIVISOR && site->cusp == 0 &&
                potential->coefficients->dimension > 1) {
                memcpy(point, site->point, sizeof point);
                done = integrate_action(potential, site, way, energy, action, end, true, point);
            }
            farthest = real_max(farthest, sign * (done >= action ? point[axis] : end));
            reach.closed &= done >= action / BOUND_DIVISOR;
            reach.decay = fmin(reach.decay, decay_at(&bare, point, energy));
        }
        reach.closed &= isfinite(farthest);
        if (isfinite(farthest))
            *(way % 2 ? &reach.box.high[axis] : &reach.box.low[axis]) = sign * farthest;
    }
    return reach;
}
