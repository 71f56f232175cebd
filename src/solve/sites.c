#include "solve/sites.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/random.h"

#include <math.h>
#include <string.h>

/* Nothing is known of the units, so rays are walked in even steps of the logarithm. */
enum { RAY_STEPS = 400, MAX_WELLS = 128, MINIMA_A_RAY = 8 };

static double ray_distance(int step)
{
    return exp2((step - RAY_STEPS / 2.0) / 4);
}

/* A well is this many times as long, at most, on one side as on the other. What is steeper is a
 * wall or a jump, against which the state leans. */
enum { LOPSIDED = 8 };

/* A point is rolled downhill so many times, each to a hundredth of its length there. One whose
 * length still shrinks in the last is rolling into a pole. */
enum { DESCENTS = 3 };

enum { DIAGONAL = 3 }; /* in place of an axis */

/* Way 2 * axis + side. */
static double height_along(const struct terrain *terrain, const double from[3], int way,
                           double distance)
{
    double x[3] = {from[0], from[1], from[2]};
    for (int d = 0; d < terrain->coefficients->dimension; d++)
        if (way / 2 == d || way / 2 == DIAGONAL)
            x[d] += way % 2 ? distance : -distance;
    return terrain_height(terrain, x);
}

/* How far the height is from the site's own, which may be infinite. A wall changes nothing. */
static double change_along(const struct terrain *terrain, const struct site *site, int way,
                           int step)
{
    const double there = height_along(terrain, site->point, way, ray_distance(step));
    const double change =
        isfinite(site->floor)
            ? there - site->floor
            : 2 * (there - height_along(terrain, site->point, way, 2 * ray_distance(step)));
    return isfinite(change) ? fabs(change) : 0;
}

/* What a ray from a site finds. */
struct ray {
    double length, change;
    double
        confined; /* the distance at which the change equals the kinetic energy; may be infinite */
    bool walled;
};

/* A state spreads until the potential has changed by its kinetic energy; but it bends sooner if
 * most of that change came sooner, as in a narrow, shallow well. A source has only its width. */
static struct ray follow(const struct terrain *terrain, const struct site *site, int way, double a)
{
    double change[RAY_STEPS], most = 0;
    int end = 0, half = 0;
    bool confined = false;
    for (; end < RAY_STEPS && !confined; end++) {
        change[end] = change_along(terrain, site, way, end);
        most = real_max(most, change[end]);
        confined =
            terrain->coefficients->eigenproblem && change[end] * square(ray_distance(end)) >= a;
    }
    while (half + 1 < end && (change[half] < most / 2 || !isfinite(site->floor)))
        half++;
    const bool varies =
        most > 1e-12 * fabs(site->floor) || (end < RAY_STEPS && !isfinite(site->floor));
    return (struct ray){varies ? 1.3 * ray_distance(half) : INFINITY, most,
                        confined ? ray_distance(end - 1) : INFINITY,
                        end == RAY_STEPS && isinf(height_along(terrain, site->point, way,
                                                               30 * ray_distance(half)))};
}

static double shorter_side(double a, double b)
{
    return isfinite(a + b) ? real_max(real_min(a, b), real_max(a, b) / LOPSIDED) : real_min(a, b);
}

/* Raises the site's energy, and returns its length along an axis. A ray that meets a wall before it
 * has seen much measures only the distance to the wall. One that meets a jump at once measures the
 * decay beyond it, if the other side is a well at all. */
static double measure_axis(const struct terrain *terrain, struct site *site, int axis)
{
    const double a = terrain_diffusion(terrain, site->point);
    struct ray rays[2];
    double lengths[2];
    for (int side = 0; side < 2; side++)
        rays[side] = follow(terrain, site, 2 * axis + side, a);
    for (int side = 0; side < 2; side++) {
        const struct ray own = rays[side], other = rays[1 - side];
        lengths[side] = own.length;
        if (LOPSIDED * own.length < other.length && isfinite(other.length) &&
            isfinite(own.confined))
            lengths[side] = real_max(own.length, real_min(own.confined, other.length));
        if ((own.walled && own.change < 0.3 * other.change) ||
            (isinf(other.length) && isfinite(own.confined) && own.length < 1e-6 * own.confined))
            lengths[side] = INFINITY;
    }
    site->energy = fmax(site->energy, a / square(shorter_side(rays[0].confined, rays[1].confined)));
    return shorter_side(lengths[0], lengths[1]);
}

/* Valleys may run along all the axes and narrow as they go, as those of x^2 y^2 do. Then only the
 * diagonal shows the well. */
static void measure_diagonal(const struct terrain *terrain, struct site *site)
{
    struct site own = *site;
    const double length = measure_axis(terrain, &own, DIAGONAL);
    if (!(4 * length < site_shortest(site)) || own.energy == 0)
        return;
    for (int side = 0; side < 2; side++)
        if (!(height_along(terrain, site->point, 2 * DIAGONAL + side, length) > site->floor))
            return;
    for (int d = 0; d < terrain->coefficients->dimension; d++)
        own.length[d] = length;
    *site = own;
}

static void measure(const struct terrain *terrain, struct site *site)
{
    site->floor = terrain_height(terrain, site->point);
    for (int d = 0; d < terrain->coefficients->dimension; d++)
        site->length[d] = measure_axis(terrain, site, d);
    if (terrain->coefficients->eigenproblem && terrain->coefficients->dimension > 1 &&
        isfinite(site->floor))
        measure_diagonal(terrain, site);
    if (!isfinite(site->floor)) { /* the formula has no value here, or a pole of either sign */
        const double near =
            real_max(real_min(1e-3 * real_min(site->length[0],
                                              terrain->bounds.high[0] - terrain->bounds.low[0]),
                              1),
                     1e-12 * fabs(site->point[0]));
        const int way = isfinite(height_along(terrain, site->point, 1, near));
        site->floor = height_along(terrain, site->point, way, near) >=
                              height_along(terrain, site->point, way, 2 * near)
                          ? INFINITY
                          : -INFINITY;
    }
}

static struct site site_at(const struct terrain *terrain, const double point[3])
{
    struct site site = {
        {point[0], point[1], point[2]}, {INFINITY, INFINITY, INFINITY}, 0, 0, 0, {0}};
    if (!terrain->coefficients->eigenproblem ||
        !function_is_constant(&terrain->coefficients->reaction))
        measure(terrain, &site);
    return site;
}

pum_status sites_add(struct sites *sites, const struct site *site, pum_error *error)
{
    PUM_TRY(PUM_RESERVE(sites->items, sites->capacity, sites->count + 1, error));
    sites->items[sites->count++] = *site;
    return PUM_OK;
}

/* By Kato's condition, -Z / r bends the solution by mu = Z / (a (d - 1)). */
static pum_status add_charge(struct sites *sites, const struct terrain *terrain, struct site site,
                             double charge, pum_error *error)
{
    const double a = terrain_diffusion(terrain, site.point);
    if (!terrain_contains(terrain, site.point) || isnan(a))
        return PUM_OK;
    site.cusp = charge / (a * (terrain->coefficients->dimension - 1));
    site.floor = -INFINITY;
    site.energy = real_max(site.energy, a * square(site.cusp));
    for (int d = 0; d < terrain->coefficients->dimension; d++)
        site.length[d] = real_min(site.length[d], 1 / fabs(site.cusp));
    return sites_add(sites, &site, error);
}

/* Z, if the potential goes as -Z / r there; else 0. */
static double hidden_charge(const struct terrain *terrain, const struct site *site)
{
    const double r = 1e-4 * site_shortest(site);
    double height[3];
    for (int k = 0; k < 3; k++)
        height[k] = height_along(terrain, site->point, 1, (1 << k) * r);
    const double near = 2 * r * (height[1] - height[0]), far = 4 * r * (height[2] - height[1]);
    return terrain->coefficients->eigenproblem && terrain->coefficients->dimension > 1 &&
                   fabs(near - far) < 0.01 * fabs(near)
               ? near
               : 0;
}

static bool is_known(const struct sites *sites, const double point[3])
{
    for (int k = 0; k < sites->count; k++) {
        bool near = true;
        for (int d = 0; d < 3; d++)
            near &= fabs(point[d] - sites->items[k].point[d]) < 0.5 * sites->items[k].length[d];
        if (near)
            return true;
    }
    return false;
}

/* By the shorter of the two lengths, since a narrow well may lie within a wide one. */
static bool is_near_a_site(const struct sites *sites, const struct site *site)
{
    for (int k = 0; k < sites->count; k++)
        if (point_distance(site->point, sites->items[k].point) <
            0.5 * real_min(site_shortest(site), site_shortest(&sites->items[k])))
            return true;
    return false;
}

/* Whether the ground is flat there, and falls where it ends. */
static bool is_on_a_ledge(const struct terrain *terrain, const struct site *site)
{
    for (int way = 0; isfinite(site->floor) && way < 2 * terrain->coefficients->dimension; way++) {
        int step = 0;
        while (step + 1 < RAY_STEPS &&
               height_along(terrain, site->point, way, ray_distance(step)) == site->floor)
            step++;
        if (ray_distance(step) > site_shortest(site) / 20 &&
            height_along(terrain, site->point, way, ray_distance(step)) < site->floor)
            return true;
    }
    return false;
}

/* At a pole the ground falls for ever, and has no width. A state has its own length there. A source
 * has none: it gets its grid lines, and along each axis the power at which it grows. */
static void measure_pole(const struct terrain *terrain, struct site *site)
{
    site->floor = -INFINITY;
    site->energy = 0;
    for (int d = 0; d < terrain->coefficients->dimension; d++) {
        if (terrain->coefficients->eigenproblem) {
            site->length[d] = measure_axis(terrain, site, d);
            continue;
        }
        site->length[d] = (terrain->bounds.high[d] - terrain->bounds.low[d]) / 2;
        for (int way = 2 * d; way < 2 * d + 2; way++) {
            const double near = 1e-7 * site->length[d],
                         growth = log2(height_along(terrain, site->point, way, near) /
                                       height_along(terrain, site->point, way, 2 * near));
            site->power[d] = isfinite(growth) ? real_max(site->power[d], growth) : site->power[d];
        }
    }
}

/* Adds the well into which a point rolls, unless it is known. */
static pum_status add_well(struct sites *sites, const struct terrain *terrain, const double seed[3],
                           pum_error *error)
{
    if (sites->count >= MAX_WELLS + terrain->coefficients->nucleus_count ||
        !terrain_contains(terrain, seed))
        return PUM_OK;
    struct site site = site_at(terrain, seed);
    bool shrinking = false;
    for (int pass = 0; pass < DESCENTS && isfinite(site.floor) && isfinite(site_shortest(&site));
         pass++) {
        const double length = site_shortest(&site);
        double point[3] = {site.point[0], site.point[1], site.point[2]};
        if (!terrain_descend(terrain, NONE, length / 4, length / 100, point))
            return PUM_OK;
        if (point_distance(point, site.point) == 0)
            break;
        if (is_known(sites, point))
            return PUM_OK;
        site = site_at(terrain, point);
        shrinking = pass == DESCENTS - 1 && site_shortest(&site) < length / 4;
    }
    if (shrinking || site.floor == -INFINITY ||
        (site.floor < 0 &&
         site_shortest(&site) <
             ray_distance(0) * 16 + 1e-13 * sqrt(point_dot(site.point, site.point))))
        measure_pole(terrain, &site);
    if (is_near_a_site(sites, &site))
        return PUM_OK;
    return isfinite(site_shortest(&site)) && site.floor < INFINITY && !is_on_a_ledge(terrain, &site)
               ? sites_add(sites, &site, error)
               : PUM_OK;
}

/* A singular center is a nucleus if it has a charge. */
static pum_status add_pole(struct sites *sites, const struct terrain *terrain,
                           const double point[3], pum_error *error)
{
    const struct site site = site_at(terrain, point);
    const double charge = hidden_charge(terrain, &site);
    return charge != 0 ? add_charge(sites, terrain, site, charge, error)
                       : add_well(sites, terrain, point, error);
}

static pum_status add_wells_around(struct sites *sites, const struct terrain *terrain,
                                   const double seed[3], pum_error *error)
{
    PUM_TRY(add_well(sites, terrain, seed, error));
    for (int way = 0; way < 2 * terrain->coefficients->dimension; way++) {
        double last = terrain_height(terrain, seed);
        for (int step = 0, bottom = NONE, found = 0; step < RAY_STEPS && found < MINIMA_A_RAY;
             step++) {
            const double height = height_along(terrain, seed, way, ray_distance(step));
            if (fabs(height - last) <= 1e-9 * fabs(last) && isfinite(last))
                continue;
            if (height > last && bottom != NONE) {
                double point[3] = {seed[0], seed[1], seed[2]};
                point[way / 2] +=
                    (way % 2 ? 0.5 : -0.5) * (ray_distance(bottom) + ray_distance(step - 1));
                PUM_TRY(add_well(sites, terrain, point, error));
                found++;
            }
            bottom = height < last ? step : NONE;
            last = height;
        }
    }
    return PUM_OK;
}

/* A crossing is that of a plane if the level changes sign at the same coordinate a little to the
 * side. */
static void note_crossing(struct sites *sites, const struct terrain *terrain, int interface,
                          const double point[3], int axis, double scale)
{
    const struct interface *own = &terrain->coefficients->features.interfaces[interface];
    const double step = 1e-3 * scale;
    double aside[3];
    for (int d = 0; d < 3; d++)
        aside[d] = point[d] + (d < terrain->coefficients->dimension) * (d + 0.618) * step;
    double flanks[2];
    for (int side = 0; side < 2; side++) {
        aside[axis] = point[axis] + (side ? 1e-12 : -1e-12) * (scale + fabs(point[axis]));
        flanks[side] = interface_level(own, aside);
    }
    if ((flanks[0] < 0) == (flanks[1] < 0) || !terrain_contains(terrain, point))
        return;
    sites->flat_interfaces |= (uint64_t)1 << interface;
    for (int k = 0; k < sites->plane_count[axis]; k++)
        if (fabs(sites->planes[axis][k] - point[axis]) <= 1e-12 * (scale + fabs(point[axis])))
            return;
    if (sites->plane_count[axis] < MAX_PLANES)
        sites->planes[axis][sites->plane_count[axis]++] = point[axis];
}

static void find_planes(struct sites *sites, const struct terrain *terrain, const double seed[3])
{
    const struct features *features = &terrain->coefficients->features;
    for (int interface = 0; interface < features->interface_count; interface++)
        for (int axis = 0; axis < terrain->coefficients->dimension; axis++) {
            double x[3] = {seed[0], seed[1], seed[2]}, before = NAN, last = NAN;
            const bool on_it = interface_level(&features->interfaces[interface], seed) ==
                               0; /* as x * y is on an axis */
            for (int d = 0; on_it && d < 3; d++)
                x[d] += (d < terrain->coefficients->dimension) * 1e-9 * (d + 1) * (1 + fabs(x[d]));
            for (int k = -RAY_STEPS; k < RAY_STEPS; k++) {
                x[axis] = seed[axis] + (k < 0 ? -ray_distance(-1 - k) : ray_distance(k));
                const double here = x[axis],
                             level = interface_level(&features->interfaces[interface], x);
                if ((level < 0 && last >= 0) || (level >= 0 && last < 0)) {
                    x[axis] = 0;
                    x[axis] = interface_crossing(&features->interfaces[interface], x,
                                                 (const double[3]){axis == 0, axis == 1, axis == 2},
                                                 before, here);
                    note_crossing(sites, terrain, interface, x, axis,
                                  real_max(fabs(x[axis] - seed[axis]), 1e-3 * (1 + fabs(here))));
                }
                before = here;
                last = level;
            }
        }
}

/* Landmark k as a point. What it leaves open comes from the centers after it, since a product
 * such as f(x - 1) g(y - 2) has one for each factor. After the last comes the middle of the box. */
static void seed_of(const struct terrain *terrain, int k, double seed[3])
{
    const struct features *features = &terrain->coefficients->features;
    for (int d = 0; d < 3; d++) {
        seed[d] = NAN;
        for (int j = 0; k < features->center_count && j < features->center_count && isnan(seed[d]);
             j++)
            seed[d] = features->centers[(k + j) % features->center_count].point[d];
        if (!isfinite(seed[d]))
            seed[d] = isfinite(terrain->bounds.low[d])
                          ? (terrain->bounds.low[d] + terrain->bounds.high[d]) / 2
                          : 0;
    }
}

/* A square well lies between planes. */
static pum_status add_wells_between_planes(struct sites *sites, const struct terrain *terrain,
                                           pum_error *error)
{
    int gaps[3];
    for (int d = 0; d < 3; d++) {
        qsort(sites->planes[d], (size_t)sites->plane_count[d], sizeof(double), compare_reals);
        gaps[d] = int_max(1, sites->plane_count[d] - 1);
    }
    for (int k = 0; k < int_min(gaps[0] * gaps[1] * gaps[2], 4 * MAX_WELLS); k++) {
        const int at[3] = {k % gaps[0], k / gaps[0] % gaps[1], k / gaps[0] / gaps[1]};
        double seed[3];
        seed_of(terrain, 0, seed);
        for (int d = 0; d < 3; d++)
            if (sites->plane_count[d] > 1)
                seed[d] = (sites->planes[d][at[d]] + sites->planes[d][at[d] + 1]) / 2;
        if (!is_known(sites, seed))
            PUM_TRY(add_well(sites, terrain, seed, error));
    }
    return PUM_OK;
}

/* A callback has no centers, so its wells are sought from the lowest of many samples in the box,
 * and with no box, in boxes of many sizes. */
static pum_status add_sampled_wells(struct sites *sites, const struct terrain *terrain,
                                    pum_error *error)
{
    enum { REGIONS = 32, SAMPLES = 256 };
    const struct bounds *bounds = &terrain->bounds;
    const int dimension = terrain->coefficients->dimension;
    uint64_t seed = 1;
    for (int region = 0; region < REGIONS; region++) {
        double best[3] = {0}, lowest = INFINITY;
        for (int k = 0; k < SAMPLES; k++) {
            double x[3] = {0};
            for (int d = 0; d < dimension; d++) {
                /* The first three bits of its number halve the box along the axes. */
                const double t = ((region >> d & 1) + random_uniform(&seed)) / 2;
                x[d] = isfinite(bounds->low[d])
                           ? bounds->low[d] + t * (bounds->high[d] - bounds->low[d])
                           : ldexp(t - 0.5, 2 * (region >> 3) + 1);
            }
            const double height = terrain_height(terrain, x);
            if (height < lowest)
                memcpy(best, x, sizeof best);
            lowest = real_min(lowest, height);
        }
        if (isfinite(lowest))
            PUM_TRY(add_well(sites, terrain, best, error));
    }
    return PUM_OK;
}

pum_status sites_find(struct sites *sites, struct terrain terrain, pum_error *error)
{
    const struct coefficients *coefficients = terrain.coefficients;
    const struct features *features = &coefficients->features;
    double seed[3];
    terrain.nuclei = false;
    for (int k = 0; k < coefficients->nucleus_count; k++)
        PUM_TRY(add_charge(sites, &terrain, site_at(&terrain, coefficients->nuclei[k].position),
                           coefficients->nuclei[k].charge, error));
    for (int k = 0; k <= features->center_count; k++) {
        seed_of(&terrain, k, seed);
        find_planes(sites, &terrain, seed);
        if (k == features->center_count)
            break;
        PUM_TRY(features->centers[k].singular ? add_pole(sites, &terrain, seed, error)
                                              : add_well(sites, &terrain, seed, error));
    }
    if (coefficients->eigenproblem && function_is_constant(&coefficients->reaction))
        return PUM_OK;
    PUM_TRY(add_wells_between_planes(sites, &terrain, error));
    if ((coefficients->eigenproblem ? &coefficients->reaction : &coefficients->source)->caller !=
        NULL)
        PUM_TRY(add_sampled_wells(sites, &terrain, error));
    for (int k = 0; coefficients->eigenproblem && k <= features->center_count; k++) {
        seed_of(&terrain, k, seed);
        PUM_TRY(add_wells_around(sites, &terrain, seed, error));
    }
    return PUM_OK;
}

pum_status sites_add_peak(struct sites *sites, const struct terrain *terrain, const double point[3],
                          const double wavenumber[3], pum_error *error)
{
    struct site site = {{point[0], point[1], point[2]},
                        {INFINITY, INFINITY, INFINITY},
                        -INFINITY,
                        terrain_diffusion(terrain, point) * point_dot(wavenumber, wavenumber),
                        0,
                        {0}};
    for (int d = 0; d < terrain->coefficients->dimension; d++)
        site.length[d] = 1 / wavenumber[d];
    return is_near_a_site(sites, &site) ? PUM_OK : sites_add(sites, &site, error);
}
