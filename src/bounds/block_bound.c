#include "bounds/block_bound.h"

#include "bounds/pole.h"
#include "bounds/potential_range.h"

#include <float.h>

/* A block must keep this share of its diffusion. Less makes the first count cheaper, and wrong by
 * more. Tuned. */
static const double LEAST_SHARE = 0.4;

/* A nucleus nearer than this share of the block's length is paid for by a trace inequality, with
 * that share of the diffusion. Either bears only on how tight the bound is. Tuned. */
static const double NEAR_NUCLEUS = 0.1, NUCLEUS_SHARE = 0.25;

/* On a block longer than this times a / Z, that inequality would bind a state of its own. A shorter
 * one costs blocks. Tuned. */
static const double NUCLEUS_LENGTH = 0.25;

/* Intervals say nothing at a pole of a formula. Once the block that holds it is this small a share
 * of its coarse cell, it is sampled, that far inside. A pole that attracts is then taken at its
 * shallowest sample; or one like -1 / x^2 would bind a state in that block, however small. By
 * judgement. */
static const double POLE_SIZE = 1e-6, POLE_INSET = 0.25;

/* Along each axis, for the mean across a jump. Each halves what the bound loses there, and doubles
 * its cost. Tuned. */
enum { JUMP_HALVINGS = 2 };

/* A callback is known only at three points an axis in each block. So there are at least this many
 * blocks along the domain, by dimension; some thousands in all. More find narrower wells, and cost
 * calls. By judgement. */
static const double SAMPLED_BLOCKS[3] = {1024, 48, 12};

/* A potential this many times the block's kinetic energy is as good as a wall, and a higher one
 * would cost digits. By judgement. */
static const double HIGHEST_POTENTIAL = 1e8;

/* A block in its chart, where the form has the density J and the diffusion a J DF^-1 DF^-T. */
struct block_data {
    const struct counted_operator *counted;
    const struct partition *partition;
    int block, dimension, longest;
    struct box box;
    struct region region;
    struct interval density;
    double stretch[3];   /* a diagonal matrix below J DF^-1 DF^-T */
    double shrink;       /* the most that a length in the chart exceeds its image */
    double diffusion[3]; /* what is left to spend */
};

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

/* A multilinear map is taken at the corners. */
static void measure_map(struct block_data *s)
{
    s->density = s->box.map != NULL ? EMPTY_INTERVAL : interval_of(1);
    s->stretch[0] = s->stretch[1] = s->stretch[2] = s->box.map != NULL ? INFINITY : 1;
    s->shrink = 1;
    for (int corner = 0; s->box.map != NULL && corner < 1 << s->dimension; corner++) {
        const struct slopes_of_map slopes = box_slopes(&s->box, CORNER_OF_CELL(corner));
        const double least = least_eigenvalue(&slopes, s->dimension);
        s->density = interval_hull(s->density, interval_of(slopes.density));
        for (int d = 0; d < s->dimension; d++) {
            const double steepness = point_dot(slopes.inverse[d], slopes.inverse[d]);
            s->stretch[d] = real_min(s->stretch[d], least * slopes.density * steepness);
            s->shrink = real_max(s->shrink, sqrt((s->dimension - least) * steepness));
        }
    }
}

/* In the chart, whose axes need not be those of space. */
static int steepest_axis(const struct block_data *s, const struct enclosure *enclosure)
{
    return s->box.map != NULL ? s->longest : enclosure_steepest_axis(enclosure, &s->region);
}

/* `floor` is what the function would be at a pole. */
static struct enclosure enclose(const struct block_data *s, const struct function *function,
                                double floor)
{
    const struct region inner = region_nudged(s->region, -1), outer = region_nudged(s->region, 1);
    const struct enclosure own = function_enclose(function, &inner);
    if (s->counted->strict) {
        const struct enclosure whole = function_enclose(function, &outer);
        return whole.value.low > floor ? own : whole;
    }
    if (s->partition->blocks[s->block].size[steepest_axis(s, &own)] > POLE_SIZE ||
        function_enclose(function, &outer).value.low > floor)
        return own;
    struct enclosure sampled = function_enclose_by_samples(function, &inner, POLE_INSET);
    if (floor < 0 && sampled.value.high < s->counted->level)
        sampled.value.low = sampled.value.high;
    return sampled;
}

static double least_diffusion(const struct block_data *s)
{
    double least = INFINITY;
    for (int d = 0; d < s->dimension; d++)
        least = real_min(least, s->diffusion[d]);
    return least;
}

/* The divergence of x / r is (d - 1) / r, and a face's trace is at most |u|^2 / h + 2 |u| |u'|. So
 * (d - 1) int u^2 / r <= sum_d 2 / h_d |u|^2 + 2 (1 + sqrt d) |u| |grad u|, wherever the nucleus
 * is. Returns the potential that stands for it. */
static double absorb_nuclei(struct block_data *s, double charge)
{
    const double factor = charge * s->shrink / (s->dimension - 1),
                 price = NUCLEUS_SHARE * least_diffusion(s);
    double potential = -square(factor * (1 + sqrt(s->dimension))) * s->density.high / price;
    for (int d = 0; d < s->dimension; d++) {
        potential -= 2 * factor / s->box.size[d];
        s->diffusion[d] -= price;
    }
    return potential;
}

/* Shares a loss out by how much the function changes along each axis. */
static void share_loss(const struct block_data *s, const struct enclosure *enclosure, double loss,
                       double shares[3])
{
    double change[3] = {0}, sum = 0;
    for (int d = 0; d < s->dimension; d++)
        sum += change[d] = interval_magnitude(enclosure->slope[d]) * s->box.size[d];
    if (!(sum > 0 && sum < INFINITY) || s->box.map != NULL)
        shares[sum > 0 ? steepest_axis(s, enclosure) : s->longest] += loss;
    else
        for (int d = 0; d < s->dimension; d++)
            shares[d] += loss * change[d] / sum;
}

/* With w = u - m, int (V - level) u^2 >= mean * m^2 |K| + rest * |w|^2. To first order both are
 * inf V - level. To second order the first is the mean's, and the cross term, at most
 * 2 m sqrt|K| rms(V - mean V) |w|, is split between the two. */
struct weights {
    double mean, rest;
};

static struct weights weigh_potential(const struct block_data *s,
                                      const struct potential_range *range, double a)
{
    /* The reserve is convex in V, and so lies below its chord. */
    const double level = s->counted->level, reserve = s->counted->reserve,
                 least = range->enclosure.value.low - level,
                 most = range->enclosure.value.high - level;
    const double slope =
        1 - reserve * (least >= 0 || isinf(most) ? 1 : real_max(most, 0) / (most - least));
    const double low = least > 0 ? slope * least : least, rms = slope * range->rms,
                 mean = reserve > 0 ? low + slope * (range->least_mean - level - least)
                                    : range->least_mean - level;
    const double waviness = sqrt((fabs(mean) + rms) / a) * s->box.size[s->longest] / PI;
    const double split = real_min(waviness, 1);
    if (s->box.map == NULL && rms > 0 && mean - rms * split > low)
        return (struct weights){mean - rms * split, low - rms / split};
    return (struct weights){low, low};
}

/* Halving along the steepest axis finds where the potential is low. That is of no use if the block
 * would be too long even as a plane across that axis. */
static int axis_to_cure(const struct block_data *s, int steepest, double a)
{
    const struct enclosable potential = enclosable_potential(s->counted->coefficients);
    struct region plane = region_nudged(s->region, -1);
    plane.side[steepest] = interval_of(interval_middle(plane.side[steepest]));
    const double depth = s->counted->level - potential.enclose(potential.context, &plane).value.low;
    return depth * square(s->box.size[s->longest] / PI) > a / 4 ? s->longest : steepest;
}

/* Where the count must be certain, a pole is bounded by its leading term. One that attracts as a
 * nucleus does is taken as one. */
static struct potential_range range_on_block(const struct block_data *s)
{
    const struct coefficients *coefficients = s->counted->coefficients;
    const struct region inner = region_nudged(s->region, -1), outer = region_nudged(s->region, 1);
    const double near = NEAR_NUCLEUS * s->box.size[s->longest];
    const struct enclosure own = enclose(s, &coefficients->reaction, -DBL_MAX);
    if (s->counted->strict && !(own.value.low > -DBL_MAX)) {
        const struct pole_bound pole =
            pole_bound_of(&coefficients->reaction.formula, &outer, &inner);
        if (pole.floor > -DBL_MAX && (pole.charge == 0 || s->dimension == 3)) {
            const struct enclosure flat = {.value = interval_of(pole.floor)};
            struct potential_range range = potential_range(coefficients, &inner, flat, near, 0);
            range.center = range.least_mean;
            range.charge += pole.charge;
            return range;
        }
    }
    return potential_range(coefficients, &inner, own, near,
                           s->box.map == NULL ? JUMP_HALVINGS * s->dimension : 0);
}

/* Sets the potential, and returns the axis to halve if that leaves too little diffusion. */
static int bound_potential(struct block_data *s, struct block_bound *bound)
{
    const double a = bound->diffusion, length = s->box.size[s->longest];
    const struct potential_range range = range_on_block(s);
    const struct weights weights = weigh_potential(s, &range, a);
    const double cusp = range.charge > 0 ? absorb_nuclei(s, range.charge) : 0;
    const double here = range.center - s->counted->level + cusp;
    double kinetic = 0;
    for (int d = 0; d < s->dimension; d++) {
        const double poincare = square(s->box.size[d] / PI) * s->density.high;
        s->diffusion[d] += real_min(weights.rest + cusp, 0) * poincare;
        kinetic += a / poincare;
        /* What the two-point flux misses of a wave, or of a decay. */
        bound->axial_loss[d] = fmin(fabs(here) * poincare / a, 1);
    }
    const double mean = real_min(weights.mean + cusp, HIGHEST_POTENTIAL * kinetic);
    bound->potential =
        mean * box_volume(&s->box, s->dimension) * (mean < 0 ? s->density.high : s->density.low);

    const struct enclosure *enclosure = &range.enclosure;
    const bool jumps = isinf(interval_magnitude(enclosure->slope[steepest_axis(s, enclosure)]));
    const double typical = weights.rest == weights.mean
                               ? interval_middle(enclosure->value)
                               : (jumps ? range.least_mean + ldexp(interval_width(enclosure->value),
                                                                   -1 - JUMP_HALVINGS)
                                        : range.center);
    const double excess = typical - s->counted->level;
    share_loss(
        s, enclosure,
        fmin(fabs((excess > 0 ? 1 - s->counted->reserve : 1) * excess - weights.mean), kinetic),
        bound->potential_loss);
    bound->potential_loss[s->longest] +=
        -cusp + fmin(fabs(mean) * (1 - s->density.low / s->density.high), kinetic);

    if (range.charge * length > NUCLEUS_LENGTH * a)
        return s->longest;
    for (int d = 0; d < s->dimension; d++)
        if (!(s->diffusion[d] >= LEAST_SHARE * a * s->stretch[d]))
            return range.charge > 0 ? s->longest : axis_to_cure(s, steepest_axis(s, enclosure), a);
    return NONE;
}

/* The least alpha on a face, in the chart; infinite for a Dirichlet face. Where conditions mix, the
 * least of all the natural ones is taken. */
static pum_status least_alpha(const struct block_data *s, int face, double *alpha, bool *mixed,
                              pum_error *error)
{
    const struct boundary_map *map = s->counted->boundary;
    const struct face_part part = {s->partition->blocks[s->block].tree, face,
                                   box_face(&s->box, face)};
    const struct region region = region_of_box(&part.box);
    struct ownership ownership;
    PUM_TRY(boundary_on_part(map, &part, &ownership, error));
    *mixed = ownership.mixed;
    *alpha = INFINITY;
    for (int k = 0; k < map->count; k++) {
        const struct boundary *condition = &map->conditions[k];
        if (condition->natural && (ownership.mixed || k == ownership.owner))
            *alpha = real_min(*alpha, condition->alpha == NULL
                                          ? 0
                                          : function_enclose(condition->alpha, &region).value.low);
    }
    *alpha *=
        *alpha < 0 ? s->density.high * s->shrink : sqrt(s->density.low * s->stretch[face / 2]);
    return PUM_OK;
}

/* A wall that attracts is paid for what u varies along it: on a face across axis n,
 * |u - m_F|^2 <= h_n |du/dx_n|^2 + 2 / h_n sum_t (h_t / pi)^2 |du/dx_t|^2. The wall's mean then
 * needs |alpha| h_n < 2 a. Returns the axis to halve if too little is left. */
static int absorb_wall(struct block_data *s, int axis, double alpha, double a)
{
    const double thickness = s->box.size[axis];
    int split = -alpha * thickness > LEAST_SHARE * a * s->stretch[axis] ? axis : NONE;
    for (int d = 0; s->dimension > 1 && d < s->dimension; d++) {
        s->diffusion[d] +=
            alpha * (d == axis ? thickness : 2 * square(s->box.size[d] / PI) / thickness);
        if (split == NONE && s->diffusion[d] < LEAST_SHARE * a * s->stretch[d])
            split = d;
    }
    return split;
}

/* A wall is a further resistance, in series. */
static pum_status bound_faces(struct block_data *s, struct block_bound *bound, pum_error *error)
{
    const double volume = box_volume(&s->box, s->dimension), a = bound->diffusion;
    double alpha[6] = {0};
    for (int face = 0; s->counted->boundary != NULL && face < 2 * s->dimension; face++) {
        bool mixed = false;
        if (partition_is_on_boundary(s->partition, s->block, face))
            PUM_TRY(least_alpha(s, face, &alpha[face], &mixed, error));
        if (alpha[face] < 0 && bound->split_axis == NONE)
            bound->split_axis = absorb_wall(s, face / 2, alpha[face], a);
        for (int d = 0; mixed && d < s->dimension; d++)
            bound->potential_loss[d] += a / square(s->box.size[s->longest]);
    }
    for (int d = 0; d < s->dimension; d++) {
        const double area = volume / s->box.size[d];
        bound->resistance[d] = s->box.size[d] / (2 * s->diffusion[d] * area);
        bound->axial_loss[d] += 1 - s->diffusion[d] / (a * s->stretch[d]);
        for (int face = 2 * d; face < 2 * d + 2; face++)
            if (alpha[face] != 0)
                bound->wall[d] += 1 / (bound->resistance[d] + 1 / (alpha[face] * area));
    }
    return PUM_OK;
}

static bool is_too_long_to_sample(const struct block_data *s)
{
    const struct coefficients *coefficients = s->counted->coefficients;
    return (coefficients->reaction.caller != NULL || coefficients->diffusion.caller != NULL) &&
           s->box.size[s->longest] * SAMPLED_BLOCKS[s->dimension - 1] > s->counted->length;
}

pum_status block_bound_compute(const struct counted_operator *counted,
                               const struct partition *partition, int block,
                               struct block_bound *bound, pum_error *error)
{
    struct block_data s = {.counted = counted,
                           .partition = partition,
                           .block = block,
                           .dimension = partition->mesh->dimension,
                           .box = partition_box(partition, block)};
    s.region = region_of_box(&s.box);
    for (int d = 1; d < 3; d++)
        s.longest = d < s.dimension && s.box.size[d] > s.box.size[s.longest] ? d : s.longest;
    measure_map(&s);
    const struct enclosure a = enclose(&s, &counted->coefficients->diffusion, 0);
    *bound =
        (struct block_bound){.split_axis = steepest_axis(&s, &a),
                             .volume = box_volume(&s.box, s.dimension) * interval_middle(s.density),
                             .diffusion = (1 - counted->reserve) * a.value.low};
    if (is_too_long_to_sample(&s))
        bound->split_axis = s.longest;
    if (!(a.value.low > 0) || is_too_long_to_sample(&s))
        return PUM_OK;
    share_loss(&s, &a, 1 - a.value.low / interval_middle(a.value), bound->kinetic_loss);
    for (int d = 0; d < s.dimension; d++)
        s.diffusion[d] = bound->diffusion * s.stretch[d];
    bound->split_axis = bound_potential(&s, bound);
    return bound_faces(&s, bound, error);
}
