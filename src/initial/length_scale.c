#include "initial/length_scale.h"

/* A well is this many times as long, at most, on one side as on the other. What is steeper is a
 * wall or a jump, against which the state leans. By judgement. */
enum { LOPSIDED = 8 };

/* A length is this many times the distance at which half of the change is reached. Larger ones give
 * fewer first cells, and more cycles. Tuned. */
static const double LENGTH_FACTOR = 1.3;

/* A ray is cut short by a wall if that lies within WALL_LENGTHS of it, and it has seen less than
 * WALL_CHANGE of what the opposite ray has. It starts at a jump if its length is below JUMP_SHARE
 * of the state's. Wider tests would discard true lengths. By judgement. */
static const double WALL_LENGTHS = 30, WALL_CHANGE = 0.3, JUMP_SHARE = 1e-6;

/* The sign and the power of a pole are read at these shares of its length: nearer, rounding tells,
 * and farther, its other terms. By judgement. */
static const double SIGN_DISTANCE = 1e-3, POWER_DISTANCE = 1e-7;

enum { DIAGONAL = 3 }; /* in place of an axis */

static void point_along(int dimension, const double from[3], int way, double distance, double x[3])
{
    for (int d = 0; d < 3; d++)
        x[d] = from[d] + (d < dimension && (way / 2 == d || way / 2 == DIAGONAL)
                              ? (way % 2 ? distance : -distance)
                              : 0);
}

double value_along(const struct potential *potential, const double from[3], int way,
                   double distance)
{
    double x[3];
    point_along(potential->coefficients->dimension, from, way, distance, x);
    return potential_at(potential, x);
}

double ray_value(struct ray_samples *ray, int step)
{
    if (step < ray->first || step >= ray->end) {
        double points[POTENTIAL_BATCH][3];
        ray->first = step;
        ray->end = int_min(step + POTENTIAL_BATCH, RAY_STEPS);
        for (int k = step; k < ray->end; k++)
            point_along(ray->potential->coefficients->dimension, ray->from, ray->way,
                        ray->stretch * ray_distance(k), points[k - step]);
        potential_at_each(ray->potential, ray->end - step, points, ray->values);
    }
    return ray->values[step - ray->first];
}

/* How far the potential is from the site's own, which may be infinite. A wall changes nothing. The
 * second ray is twice as long. */
static double change_along(const struct site *site, struct ray_samples samples[2], int step)
{
    const double there = ray_value(&samples[0], step);
    const double change = isfinite(site->minimum) ? there - site->minimum
                                                  : 2 * (there - ray_value(&samples[1], step));
    return isfinite(change) ? fabs(change) : 0;
}

/* What a ray from a site finds. */
struct ray {
    double length, change;
    double confined; /* where the change equals the kinetic energy; may be infinite */
    bool walled;
};

/* A state spreads until the potential has changed by its kinetic energy; but it bends sooner if
 * most of that change came sooner, as in a narrow, shallow well. A source has only its width. */
static struct ray follow(const struct potential *potential, const struct site *site, int way,
                         double a)
{
    double change[RAY_STEPS], most = 0;
    int end = 0, half = 0;
    bool confined = false;
    struct ray_samples samples[2] = {{potential, site->point, way, .stretch = 1},
                                     {potential, site->point, way, .stretch = 2}};
    for (; end < RAY_STEPS && !confined; end++) {
        change[end] = change_along(site, samples, end);
        most = real_max(most, change[end]);
        confined =
            potential->coefficients->eigenproblem && change[end] * square(ray_distance(end)) >= a;
    }
    while (half + 1 < end && (change[half] < most / 2 || !isfinite(site->minimum)))
        half++;
    const bool varies =
        most > SAME * fabs(site->minimum) || (end < RAY_STEPS && !isfinite(site->minimum));
    return (struct ray){varies ? LENGTH_FACTOR * ray_distance(half) : INFINITY, most,
                        confined ? ray_distance(end - 1) : INFINITY,
                        end == RAY_STEPS && isinf(value_along(potential, site->point, way,
                                                              WALL_LENGTHS * ray_distance(half)))};
}

static double shorter_side(double a, double b)
{
    return isfinite(a + b) ? real_max(real_min(a, b), real_max(a, b) / LOPSIDED) : real_min(a, b);
}

/* Raises the site's energy, and returns its length along an axis. A ray that meets a wall before it
 * has seen much measures only the distance to the wall. One that meets a jump at once measures the
 * decay beyond it, if the other side is a well at all. */
static double measure_axis(const struct potential *potential, struct site *site, int axis)
{
    const double a = potential_diffusion(potential, site->point);
    struct ray rays[2];
    double lengths[2];
    for (int side = 0; side < 2; side++)
        rays[side] = follow(potential, site, 2 * axis + side, a);
    for (int side = 0; side < 2; side++) {
        const struct ray own = rays[side], other = rays[1 - side];
        lengths[side] = own.length;
        if (LOPSIDED * own.length < other.length && isfinite(other.length) &&
            isfinite(own.confined))
            lengths[side] = real_max(own.length, real_min(own.confined, other.length));
        if ((own.walled && own.change < WALL_CHANGE * other.change) ||
            (isinf(other.length) && isfinite(own.confined) &&
             own.length < JUMP_SHARE * own.confined))
            lengths[side] = INFINITY;
    }
    site->energy = fmax(site->energy, a / square(shorter_side(rays[0].confined, rays[1].confined)));
    return shorter_side(lengths[0], lengths[1]);
}

/* Valleys may run along all the axes and narrow as they go, as those of x^2 y^2 do. Then only the
 * diagonal shows the well. */
static void measure_diagonal(const struct potential *potential, struct site *site)
{
    struct site own = *site;
    const double length = measure_axis(potential, &own, DIAGONAL);
    if (!(4 * length < site_shortest(site)) || own.energy == 0)
        return;
    for (int side = 0; side < 2; side++)
        if (!(value_along(potential, site->point, 2 * DIAGONAL + side, length) > site->minimum))
            return;
    for (int d = 0; d < potential->coefficients->dimension; d++)
        own.length[d] = length;
    *site = own;
}

static void measure(const struct potential *potential, struct site *site)
{
    site->minimum = potential_at(potential, site->point);
    for (int d = 0; d < potential->coefficients->dimension; d++)
        site->length[d] = measure_axis(potential, site, d);
    if (potential->coefficients->eigenproblem && potential->coefficients->dimension > 1 &&
        isfinite(site->minimum))
        measure_diagonal(potential, site);
    if (!isfinite(site->minimum)) { /* the formula has no value here, or a pole of either sign */
        const double near = real_max(
            real_min(SIGN_DISTANCE * real_min(site->length[0],
                                              potential->bounds.high[0] - potential->bounds.low[0]),
                     1),
            SAME * fabs(site->point[0]));
        const int way = isfinite(value_along(potential, site->point, 1, near));
        site->minimum = value_along(potential, site->point, way, near) >=
                                value_along(potential, site->point, way, 2 * near)
                            ? INFINITY
                            : -INFINITY;
    }
}

struct site site_at(const struct potential *potential, const double point[3])
{
    struct site site = site_without_lengths(point, 0);
    if (!potential->coefficients->eigenproblem ||
        !function_is_constant(&potential->coefficients->reaction))
        measure(potential, &site);
    return site;
}

void site_measure_pole(const struct potential *potential, struct site *site)
{
    site->minimum = -INFINITY;
    site->energy = 0;
    for (int d = 0; d < potential->coefficients->dimension; d++) {
        if (potential->coefficients->eigenproblem) {
            site->length[d] = measure_axis(potential, site, d);
            continue;
        }
        site->length[d] = (potential->bounds.high[d] - potential->bounds.low[d]) / 2;
        for (int way = 2 * d; way < 2 * d + 2; way++) {
            const double near = POWER_DISTANCE * site->length[d],
                         growth = log2(value_along(potential, site->point, way, near) /
                                       value_along(potential, site->point, way, 2 * near));
            site->power[d] = isfinite(growth) ? real_max(site->power[d], growth) : site->power[d];
        }
    }
}
