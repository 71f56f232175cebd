/* The fluxes are those of Raviart and Thomas (1977) under Piola's map, plus one without any flow
 * through the faces, which makes the sources even in space. */
#include "bounds/mapped_block.h"

#include "mesh/tree.h"

/* Gauss's rule of three points along each axis. A point is numbered as a place is. */
static const double WEIGHTS[3] = {5 / 18.0, 8 / 18.0, 5 / 18.0};

static double gauss_point(int k)
{
    return 0.5 + (k - 1) * sqrt(15) / 10;
}

/* A matrix with a unit diagonal has no eigenvalue below Gershgorin's bound, nor below the one from
 * its determinant. */
static double least_eigenvalue(const struct slopes_of_map *slopes, int dimension)
{
    double cosine[3];
    for (int d = 0; d < 3; d++) {
        const double *p = slopes->inverse[(d + 1) % 3], *q = slopes->inverse[(d + 2) % 3];
        cosine[d] = point_dot(p, q) / sqrt(point_dot(p, p) * point_dot(q, q));
    }
    const double sum = point_dot(cosine, cosine);
    return dimension < 3 ? 1 - sqrt(sum)
                         : real_max(1 - sqrt(4 * sum / 3),
                                    4 * (1 - sum + 2 * cosine[0] * cosine[1] * cosine[2]) / 9);
}

/* Gershgorin's bound of the largest squared length that a unit vector of the unit cube gets. */
static double longest_image(const struct box *box, const struct slopes_of_map *slopes)
{
    double longest = 0;
    for (int d = 0; d < 3; d++) {
        double row = 0;
        for (int e = 0; e < 3; e++)
            row += fabs(point_dot(slopes->forward[d], slopes->forward[e])) * box->size[e];
        longest = real_max(longest, row * box->size[d]);
    }
    return longest;
}

/* A multilinear map is taken at the corners, and a curved one half-way between them too. Poincare's
 * constant is the less of the unit cube's under the map, and Payne and Weinberger's (1960) for a
 * convex body of that diameter. */
static void take_extremes(const struct box *box, int dimension, struct mapped_block *block)
{
    double x[MAX_PLACES][3], widest = 0, diameter = 0;
    for (int place = 0, count = 0; place < place_count(dimension); place++) {
        if (place_dimension(place) > 0 && !box_is_curved(box))
            continue;
        double t[3];
        for (int d = 0; d < 3; d++)
            t[d] = place_digit(place, d) == SPANS ? 0.5 : place_digit(place, d);
        const struct slopes_of_map slopes = box_slopes(box, t);
        const double least = least_eigenvalue(&slopes, dimension);
        block->density = interval_hull(block->density, interval_of(slopes.density));
        for (int d = 0; d < dimension; d++) {
            const double steepness = point_dot(slopes.inverse[d], slopes.inverse[d]);
            block->stretch[d] = real_min(block->stretch[d], least * slopes.density * steepness);
            block->shrink = real_max(block->shrink, sqrt((dimension - least) * steepness));
        }
        widest = real_max(widest, longest_image(box, &slopes) / slopes.density);
        box_point(box, t, x[count]);
        for (int k = 0; k < count; k++)
            diameter = real_max(diameter, point_distance(x[k], x[count]));
        count++;
    }
    block->poincare = real_min(block->density.high * widest, square(diameter)) / square(PI);
}

struct sample {
    double t[3], x[3], weight;
    struct slopes_of_map slopes;
    double source,
        evening[3]; /* the density over its mean, and a flux with that less 1 as source */
};

/* Along each axis in turn, the source is a quadratic: its two Legendre terms are integrated, and
 * its mean is left to the next axis. */
static void even_out(struct sample *samples, int dimension)
{
    for (int d = 0, step = 1; d < dimension; d++, step *= 3)
        for (int first = 0; first < place_count(dimension); first++) {
            if (place_digit(first, d) != 0)
                continue;
            double terms[3] = {0};
            for (int k = 0; k < 3; k++) {
                const double s = 2 * gauss_point(k) - 1,
                             value = WEIGHTS[k] * samples[first + k * step].source;
                terms[0] += value;
                terms[1] += 3 * value * s;
                terms[2] += 5 * value * (3 * s * s - 1) / 2;
            }
            for (int k = 0; k < 3; k++) {
                const double t = gauss_point(k);
                samples[first + k * step].evening[d] =
                    (t * t - t) * (terms[1] + terms[2] * (2 * t - 1));
                samples[first + k * step].source = terms[0];
            }
        }
}

static void add_fluxes(const struct box *box, int dimension, const struct sample *at,
                       struct mapped_block *block)
{
    double fluxes[6][3] = {{0}};
    for (int face = 0; face < 2 * dimension; face++)
        for (int axis = 0; axis < dimension; axis++) {
            const double along =
                at->evening[axis] + (axis == face / 2 ? at->t[axis] + face % 2 - 1 : 0);
            for (int d = 0; d < 3; d++)
                fluxes[face][d] += along * box->size[axis] * at->slopes.forward[axis][d];
        }
    const double weight = at->weight / (at->slopes.density * box_volume(box, dimension));
    for (int face = 0; face < 2 * dimension; face++)
        for (int other = 0; other < 2 * dimension; other++)
            block->resistance[face][other] += weight * point_dot(fluxes[face], fluxes[other]);
}

static void integrate(const struct box *box, int dimension, struct mapped_block *block)
{
    struct sample samples[MAX_PLACES] = {{.weight = 0}}, *end = samples + place_count(dimension);
    double mean = 0;
    for (struct sample *at = samples; at < end; at++) {
        at->weight = 1;
        for (int d = 0; d < dimension; d++) {
            at->t[d] = gauss_point(place_digit((int)(at - samples), d));
            at->weight *= WEIGHTS[place_digit((int)(at - samples), d)];
        }
        at->slopes = box_slopes(box, at->t);
        box_point(box, at->t, at->x);
        mean += at->weight * at->slopes.density;
    }
    block->volume *= mean;
    for (struct sample *at = samples; at < end; at++) {
        at->source = at->slopes.density / mean;
        block->distortion += at->weight * square(at->source - 1);
        for (int d = 0; d < 3; d++)
            block->centroid[d] += at->weight * at->source * at->x[d];
    }
    for (const struct sample *at = samples; at < end; at++)
        for (int d = 0; d < 3; d++)
            block->variance[d] += at->weight * at->source * square(at->x[d] - block->centroid[d]);
    even_out(samples, dimension);
    for (const struct sample *at = samples; at < end; at++)
        add_fluxes(box, dimension, at, block);
}

struct mapped_block mapped_block_of(const struct box *box, int dimension)
{
    struct mapped_block block = {
        interval_of(1), {1, 1, 1}, .shrink = 1, .volume = box_volume(box, dimension)};
    if (box->map == NULL)
        return block;
    block.density = EMPTY_INTERVAL;
    block.stretch[0] = block.stretch[1] = block.stretch[2] = INFINITY;
    take_extremes(box, dimension, &block);
    integrate(box, dimension, &block);
    return block;
}
