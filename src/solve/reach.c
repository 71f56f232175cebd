#include "solve/reach.h"

#include "base/numbers.h"

#include <math.h>

static double decay_at(const struct terrain *terrain, const double point[3], double energy)
{
    return sqrt(real_max(terrain_height(terrain, point) - energy, 0) /
                terrain_diffusion(terrain, point));
}

/* Walks from a site along an axis, keeping to the bottom of the valley, and integrates kappa from
 * the last turning point. Returns that, and leaves the point where it ends. */
static double walk(const struct terrain *terrain, const struct site *site, int way, double energy,
                   double action, double limit, double point[3])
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
        (void)terrain_descend(&nearby, axis, step, step / 4, next);
        const double kappa = decay_at(terrain, next, energy);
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
            const double done = walk(terrain, site, way, energy, action, end, point);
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
