#include "solve/reach.h"

#include "base/numbers.h"

#include <math.h>
#include <string.h>

static double decay_at(const struct terrain *terrain, const double point[3], double energy)
{
    return sqrt(real_max(terrain_height(terrain, point) - energy, 0) /
                terrain_diffusion(terrain, point));
}

/* The least energy of a state that is confined across an axis at the point: along each other axis,
 * that of the best Gaussian, if the valley is a parabola. */
static double zero_point_energy(const struct terrain *terrain, const double point[3], int axis,
                                double widest)
{
    enum { WIDTHS = 40 };
    const double here = terrain_height(terrain, point), a = terrain_diffusion(terrain, point);
    double sum = 0;
    for (int d = 0; d < terrain->coefficients->dimension; d++) {
        double least = d == axis ? 0 : INFINITY;
        for (int k = 0; d != axis && k < WIDTHS; k++) {
            const double width = widest * exp2(-0.5 * k);
            double rise = INFINITY;
            for (int side = -1; side < 2; side += 2) {
                double x[3] = {point[0], point[1], point[2]};
                x[d] += side * width;
                rise = fmin(rise, terrain_height(terrain, x) - here);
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
static double walk(const struct terrain *terrain, const struct site *site, int way, double energy,
                   double action, double limit, bool narrowing, double point[3])
{
    enum { MOST_STEPS = 1000 };
    const int axis = way / 2;
    const double sign = way % 2 ? 1 : -1, span = fabs(limit - site->point[axis]);
    double step = real_min(site->length[axis], span) / 4, done = 0, last = 0;
    for (int k = 0; k < MOST_STEPS && done < action; k++) {
        double next[3] = {point[0], point[1], point[2]};
        next[axis] += sign * step;
        if (sign * next[axis] >= sign * limit)
            break;
        struct terrain nearby =
            *terrain; /* or it would slide off down a slope that leads nowhere */
        for (int d = 0; d < 3; d++) {
            nearby.bounds.low[d] = real_max(nearby.bounds.low[d], next[d] - 1.5 * step);
            nearby.bounds.high[d] = real_min(nearby.bounds.high[d], next[d] + 1.5 * step);
        }
        (void)terrain_descend(&nearby, axis, step, step / (narrowing ? 1000 : 4), next);
        const double kappa = decay_at(
            terrain, next, energy - (narrowing ? zero_point_energy(terrain, next, axis, span) : 0));
        if (!(kappa * step <= 1) && step > 1e-9 * span) {
            step /= 2;
            continue;
        }
        done = kappa == 0 ? 0 : done + step * (kappa + last) / 2;
        last = kappa;
        for (int d = 0; d < 3; d++)
            point[d] = next[d];
        step = real_min(1.5 * step, real_max(step, fabs(point[axis] - site->point[axis]) / 8));
    }
    return done;
}

struct reach reach_find(const struct terrain *terrain, const struct sites *sites, double energy,
                        double action, const struct bounds *limit)
{
    struct reach reach = {*limit, true, INFINITY};
    struct terrain bare = *terrain;
    bare.nuclei = false;
    for (int way = 0; way < 2 * terrain->coefficients->dimension; way++) {
        const int axis = way / 2;
        const double sign = way % 2 ? 1 : -1, end = way % 2 ? limit->high[axis] : limit->low[axis];
        double farthest = -INFINITY, outermost = -INFINITY;
        for (int k = 0; k < sites->count; k++)
            if (sites->items[k].floor < energy)
                outermost = real_max(outermost, sign * sites->items[k].point[axis]);
        for (int k = 0; k < sites->count; k++) {
            const struct site *site = &sites->items[k];
            double point[3] = {site->point[0], site->point[1], site->point[2]};
            /* An inner nucleus reaches no farther than the outermost site, among many. */
            if (site->floor >= energy ||
                (site->cusp != 0 && sites->count > 8 && sign * point[axis] < outermost))
                continue;
            double done = walk(terrain, site, way, energy, action, end, false, point);
            if (done < action / 3 && site->cusp == 0 && terrain->coefficients->dimension > 1) {
                memcpy(point, site->point, sizeof point);
                done = walk(terrain, site, way, energy, action, end, true, point);
            }
            farthest = real_max(farthest, sign * (done >= action ? point[axis] : end));
            reach.closed &= done >= action / 3;
            reach.decay = fmin(reach.decay, decay_at(&bare, point, energy));
        }
        reach.closed &= isfinite(farthest);
        if (isfinite(farthest))
            *(way % 2 ? &reach.box.high[axis] : &reach.box.low[axis]) = sign * farthest;
    }
    return reach;
}
