#include "initial/sites.h"

#include "base/memory.h"
#include "base/random.h"
#include "bounds/potential_range.h"

/* Each well that is sought costs thousands of samples, and the count of states finds any that is
 * left out. So there are at most this many, and that many along one ray. By judgement. */
enum { MAX_WELLS = 128, MINIMA_A_RAY = 8 };

/* A point descends so many times, each to within its length over DESCENT_PRECISION. One whose
 * length still shrinks in the last is falling into a pole; so is one whose length is below
 * POLE_LENGTH times the first step of a ray. More descents cost samples. By judgement. */
enum { DESCENTS = 3, DESCENT_PRECISION = 100, POLE_LENGTH = 16 };

/* A charge is read at this share of a site's length, where 1 / r outweighs the rest, and two
 * readings must agree to that share. By judgement. */
static const double CHARGE_DISTANCE = 1e-4, CHARGE_AGREEMENT = 0.01;

/* A flat stretch is a plateau if it is longer than the site's length over this. A shorter one may
 * be rounding. By judgement. */
enum { PLATEAU_DIVISOR = 20 };

/* For a callback: the regions whose lowest sample starts a descent, and the batches of samples of
 * each. More find narrower wells, and cost calls. By judgement. */
enum { REGIONS = 32, BATCHES = 2 };

/* The lines of halving that a search between two samples may follow. More help only where the
 * enclosures are loose, and cost time. By judgement. */
enum { BRANCHES = 64 };

pum_status sites_add(struct sites *sites, const struct site *site, pum_error *error)
{
    PUM_TRY(PUM_RESERVE(sites->items, sites->capacity, sites->count + 1, error));
    sites->items[sites->count++] = *site;
    return PUM_OK;
}

/* By Kato's condition, -Z / r bends the solution by mu = Z / (a (d - 1)). */
static pum_status add_charge(struct sites *sites, const struct potential *potential,
                             struct site site, double charge, pum_error *error)
{
    const double a = potential_diffusion(potential, site.point);
    if (!potential_contains(potential, site.point) || isnan(a))
        return PUM_OK;
    site.cusp = charge / (a * (potential->coefficients->dimension - 1));
    site.minimum = -INFINITY;
    site.energy = real_max(site.energy, a * square(site.cusp));
    for (int d = 0; d < potential->coefficients->dimension; d++)
        site.length[d] = real_min(site.length[d], 1 / fabs(site.cusp));
    return sites_add(sites, &site, error);
}

/* Z, if the potential goes as -Z / r there; else 0. */
static double hidden_charge(const struct potential *potential, const struct site *site)
{
    const double r = CHARGE_DISTANCE * site_shortest(site);
    double value[3];
    for (int k = 0; k < 3; k++)
        value[k] = value_along(potential, site->point, 1, (1 << k) * r);
    const double near = 2 * r * (value[1] - value[0]), far = 4 * r * (value[2] - value[1]);
    return potential->coefficients->eigenproblem && potential->coefficients->dimension > 1 &&
                   fabs(near - far) < CHARGE_AGREEMENT * fabs(near)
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

/* Whether the potential is flat there, and falls where it ends. */
static bool is_on_a_plateau(const struct potential *potential, const struct site *site)
{
    for (int way = 0; isfinite(site->minimum) && way < 2 * potential->coefficients->dimension;
         way++) {
        struct ray_samples ray = {potential, site->point, way, .stretch = 1};
        int step = 0;
        while (step + 1 < RAY_STEPS && ray_value(&ray, step) == site->minimum)
            step++;
        if (ray_distance(step) > site_shortest(site) / PLATEAU_DIVISOR &&
            ray_value(&ray, step) < site->minimum)
            return true;
    }
    return false;
}

/* Adds the well into which a point descends, unless it is known. */
static pum_status add_well(struct sites *sites, const struct potential *potential,
                           const double seed[3], pum_error *error)
{
    if (sites->count >= MAX_WELLS + potential->coefficients->nucleus_count ||
        !potential_contains(potential, seed))
        return PUM_OK;
    struct site site = site_at(potential, seed);
    bool shrinking = false;
    for (int pass = 0; pass < DESCENTS && isfinite(site.minimum) && isfinite(site_shortest(&site));
         pass++) {
        const double length = site_shortest(&site);
        double point[3] = {site.point[0], site.point[1], site.point[2]};
        if (!potential_descend(potential, NONE, length / 4, length / DESCENT_PRECISION, point))
            return PUM_OK;
        if (point_distance(point, site.point) == 0)
            break;
        if (is_known(sites, point))
            return PUM_OK;
        site = site_at(potential, point);
        shrinking = pass == DESCENTS - 1 && site_shortest(&site) < length / 4;
    }
    if (shrinking || site.minimum == -INFINITY ||
        (site.minimum < 0 &&
         site_shortest(&site) <
             ray_distance(0) * POLE_LENGTH + ROUNDING_OF_HUNDREDS * point_length(site.point)))
        site_measure_pole(potential, &site);
    if (is_near_a_site(sites, &site))
        return PUM_OK;
    return isfinite(site_shortest(&site)) && site.minimum < INFINITY &&
                   !is_on_a_plateau(potential, &site)
               ? sites_add(sites, &site, error)
               : PUM_OK;
}

/* A singular centre is a nucleus if it has a charge. */
static pum_status add_pole(struct sites *sites, const struct potential *potential,
                           const double point[3], pum_error *error)
{
    const struct site site = site_at(potential, point);
    const double charge = hidden_charge(potential, &site);
    return charge != 0 ? add_charge(sites, potential, site, charge, error)
                       : add_well(sites, potential, point, error);
}

static pum_status add_wells_around(struct sites *sites, const struct potential *potential,
                                   const double seed[3], pum_error *error)
{
    PUM_TRY(add_well(sites, potential, seed, error));
    for (int way = 0; way < 2 * potential->coefficients->dimension; way++) {
        struct ray_samples ray = {potential, seed, way, .stretch = 1};
        double last = potential_at(potential, seed);
        for (int step = 0, bottom = NONE, found = 0; step < RAY_STEPS && found < MINIMA_A_RAY;
             step++) {
            const double value = ray_value(&ray, step);
            if (fabs(value - last) <= NEGLIGIBLE * fabs(last) && isfinite(last))
                continue;
            if (value > last && bottom != NONE) {
                double point[3] = {seed[0], seed[1], seed[2]};
                point[way / 2] +=
                    (way % 2 ? 0.5 : -0.5) * (ray_distance(bottom) + ray_distance(step - 1));
                PUM_TRY(add_well(sites, potential, point, error));
                found++;
            }
            bottom = value < last ? step : NONE;
            last = value;
        }
    }
    return PUM_OK;
}

/* A well that is narrow for its distance, as a thin shell is, may lie between two samples of a ray.
 * Interval arithmetic finds a point there that is lower than both. */
static pum_status add_narrow_wells(struct sites *sites, const struct potential *potential,
                                   const double seed[3], pum_error *error)
{
    const struct enclosable function = enclosable_potential(potential->coefficients);
    for (int way = 0; way < 2 * potential->coefficients->dimension; way++)
        for (int step = 1; step < RAY_STEPS; step++) {
            const double near = ray_distance(step - 1), far = ray_distance(step),
                         from = seed[way / 2];
            const double ends = real_min(value_along(potential, seed, way, near),
                                         value_along(potential, seed, way, far));
            const struct interval higher = {ends - NEGLIGIBLE * fabs(ends), INFINITY};
            struct region between = region_of_point(seed);
            between.side[way / 2] = way % 2 ? (struct interval){from + near, from + far}
                                            : (struct interval){from - far, from - near};
            double point[3];
            if (range_search(function, &between, higher, BRANCHES, point) == SEARCH_FOUND)
                PUM_TRY(add_well(sites, potential, point, error));
        }
    return PUM_OK;
}

/* Centre k of the formulas as a point. What it leaves open comes from the centres after it, since a
 * product such as f(x - 1) g(y - 2) has one for each factor. After the last comes the middle of the
 * box. */
static void seed_of(const struct potential *potential, int k, double seed[3])
{
    const struct features *features = &potential->coefficients->features;
    for (int d = 0; d < 3; d++) {
        seed[d] = NAN;
        for (int j = 0; k < features->center_count && j < features->center_count && isnan(seed[d]);
             j++)
            seed[d] = features->centers[(k + j) % features->center_count].point[d];
        if (!isfinite(seed[d]))
            seed[d] = isfinite(potential->bounds.low[d])
                          ? (potential->bounds.low[d] + potential->bounds.high[d]) / 2
                          : 0;
    }
}

/* A square well lies between planes. */
static pum_status add_wells_between_planes(struct sites *sites, const struct potential *potential,
                                           pum_error *error)
{
    int gaps[3];
    for (int d = 0; d < 3; d++) {
        qsort(sites->planes.at[d], (size_t)sites->planes.count[d], sizeof(double), compare_reals);
        gaps[d] = int_max(1, sites->planes.count[d] - 1);
    }
    for (int k = 0; k < int_min(gaps[0] * gaps[1] * gaps[2], 4 * MAX_WELLS); k++) {
        const int at[3] = {k % gaps[0], k / gaps[0] % gaps[1], k / gaps[0] / gaps[1]};
        double seed[3];
        seed_of(potential, 0, seed);
        for (int d = 0; d < 3; d++)
            if (sites->planes.count[d] > 1)
                seed[d] = (sites->planes.at[d][at[d]] + sites->planes.at[d][at[d] + 1]) / 2;
        if (!is_known(sites, seed))
            PUM_TRY(add_well(sites, potential, seed, error));
    }
    return PUM_OK;
}

/* The first three bits of a region's number halve the box along the axes. */
static void draw_point(const struct potential *potential, int region, uint64_t *seed, double x[3])
{
    const struct bounds *bounds = &potential->bounds;
    for (int d = 0; d < potential->coefficients->dimension; d++) {
        const double t = ((region >> d & 1) + random_uniform(seed)) / 2;
        x[d] = isfinite(bounds->low[d]) ? bounds->low[d] + t * (bounds->high[d] - bounds->low[d])
                                        : ldexp(t - 0.5, 2 * (region >> 3) + 1);
    }
}

/* A callback has no centres, so its wells are sought from the lowest of many samples in the box,
 * and with no box, in boxes of many sizes. */
static pum_status add_sampled_wells(struct sites *sites, const struct potential *potential,
                                    pum_error *error)
{
    uint64_t seed = 1;
    for (int region = 0; region < REGIONS; region++) {
        double best[3] = {0}, lowest = INFINITY;
        for (int batch = 0; batch < BATCHES; batch++) {
            double x[POTENTIAL_BATCH][3] = {{0}}, values[POTENTIAL_BATCH];
            for (int k = 0; k < POTENTIAL_BATCH; k++)
                draw_point(potential, region, &seed, x[k]);
            potential_at_each(potential, POTENTIAL_BATCH, x, values);
            for (int k = 0; k < POTENTIAL_BATCH; k++) {
                if (values[k] < lowest)
                    memcpy(best, x[k], sizeof best);
                lowest = real_min(lowest, values[k]);
            }
        }
        if (isfinite(lowest))
            PUM_TRY(add_well(sites, potential, best, error));
    }
    return PUM_OK;
}

pum_status sites_find(struct sites *sites, struct potential potential, pum_error *error)
{
    const struct coefficients *coefficients = potential.coefficients;
    const struct features *features = &coefficients->features;
    double seed[3];
    potential.nuclei = false;
    for (int k = 0; k < coefficients->nucleus_count; k++)
        PUM_TRY(add_charge(sites, &potential, site_at(&potential, coefficients->nuclei[k].position),
                           coefficients->nuclei[k].charge, error));
    for (int k = 0; k <= features->center_count; k++) {
        seed_of(&potential, k, seed);
        planes_find(&sites->planes, &potential, seed);
        if (k == features->center_count)
            break;
        PUM_TRY(features->centers[k].singular ? add_pole(sites, &potential, seed, error)
                                              : add_well(sites, &potential, seed, error));
    }
    if (coefficients->eigenproblem && function_is_constant(&coefficients->reaction))
        return PUM_OK;
    PUM_TRY(add_wells_between_planes(sites, &potential, error));
    if ((coefficients->eigenproblem ? &coefficients->reaction : &coefficients->source)->caller !=
        NULL)
        PUM_TRY(add_sampled_wells(sites, &potential, error));
    for (int k = 0; coefficients->eigenproblem && k <= features->center_count; k++) {
        seed_of(&potential, k, seed);
        PUM_TRY(add_wells_around(sites, &potential, seed, error));
    }
    /* The count of states finds narrow wells, but it needs a box, and a box needs a first site. */
    for (int k = 0;
         k < features->center_count && sites->count == 0 && isinf(potential.bounds.low[0]); k++) {
        seed_of(&potential, k, seed);
        PUM_TRY(add_narrow_wells(sites, &potential, seed, error));
    }
    return PUM_OK;
}

pum_status sites_add_peak(struct sites *sites, const struct potential *potential,
                          const double point[3], const double wavenumber[3], pum_error *error)
{
    struct site site = site_without_lengths(point, -INFINITY);
    site.energy = potential_diffusion(potential, point) * point_dot(wavenumber, wavenumber);
    for (int d = 0; d < potential->coefficients->dimension; d++)
        site.length[d] = 1 / wavenumber[d];
    return is_near_a_site(sites, &site) ? PUM_OK : sites_add(sites, &site, error);
}
