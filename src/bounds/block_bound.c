#include "bounds/block_bound.h"

#include "bounds/mapped_block.h"
#include "bounds/pole.h"
#include "bounds/potential_range.h"
#include "coefficient/operator.h"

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

/* A block in its chart. */
struct block_data {
    const struct counted_operator *counted;
    const struct coefficients *coefficients; /* on the block */
    const struct partition *partition;
    int block, dimension, longest;
    struct box box;
    struct region region;
    struct mapped_block map;
    double diffusion[3]; /* what is left to spend, of a times the stretch */
    double level;        /* 0 under a weight, whose multiple is then part of the potential */
    bool on_axis;    /* the diffusion vanishes at a side, so a thinner block would fare no better */
    double alpha[6]; /* on each face of the boundary, in the chart */
};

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
    const double factor = charge * s->map.shrink / (s->dimension - 1),
                 price = NUCLEUS_SHARE * least_diffusion(s);
    double potential = -square(factor * (1 + sqrt(s->dimension))) * s->map.density.high / price;
    for (int d = 0; d < s->dimension; d++) {
        potential -= 2 * factor / s->box.size[d];
        s->diffusion[d] -= price;
    }
    return potential * s->map.density.high / s->map.density.low; /* from the chart to space */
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
    const double level = s->level, reserve = s->counted->reserve,
                 least = range->enclosure.value.low - level,
                 most = range->enclosure.value.high - level;
    const double slope =
        1 - reserve * (least >= 0 || isinf(most) ? 1 : real_max(most, 0) / (most - least));
    const double low = least > 0 ? slope * least : least, rms = slope * range->rms,
                 mean = reserve > 0 ? low + slope * (range->least_mean - level - least)
                                    : range->least_mean - level;
    const double waviness = sqrt((fabs(mean) + rms) / a) * s->box.size[s->longest] / PI;
    const double split = real_min(waviness, 1);
    if (rms > 0 && mean - rms * split > low)
        return (struct weights){mean - rms * split, low - rms / split};
    return (struct weights){low, low};
}

/* With a weight, V - level w takes the place of V. The mean of w is bounded as V's is. */
static void add_weight(const struct block_data *s, struct enclosure w, const struct region *region,
                       struct potential_range *range)
{
    const double level = s->counted->level;
    struct coefficients own = {.dimension = s->dimension, .reaction = s->coefficients->weight};
    const struct potential_range alone = potential_range(&own, region, w, 0, 0);
    double spread = 0;
    for (int d = 0; d < s->dimension; d++) {
        spread += interval_width(w.slope[d]) * interval_width(region->side[d]) / 8;
        range->enclosure.slope[d] = interval_add(
            range->enclosure.slope[d], interval_multiply(interval_of(-level), w.slope[d]));
    }
    const bool fills = s->box.map == NULL && spread < INFINITY;
    const double worst = level > 0
                             ? (fills ? fmin(alone.center + spread, w.value.high) : w.value.high)
                             : (fills ? alone.least_mean : w.value.low);
    range->enclosure.value =
        interval_add(range->enclosure.value, interval_multiply(interval_of(-level), w.value));
    range->center -= level * alone.center;
    range->least_mean -= level * worst;
    range->rms += fabs(level) * (fills ? alone.rms : interval_width(w.value) / 2);
}

/* At a pole it is sampled, as a potential is. */
static struct enclosure enclose_weight(const struct block_data *s, const struct region *region)
{
    const struct function *weight = &s->coefficients->weight;
    const struct enclosure own = function_enclose(weight, region);
    const struct region outer = region_nudged(s->region, 1);
    return s->partition->blocks[s->block].size[steepest_axis(s, &own)] > POLE_SIZE ||
                   function_enclose(weight, &outer).value.high < DBL_MAX
               ? own
               : function_enclose_by_samples(weight, region, POLE_INSET);
}

/* Halving along the steepest axis finds where the potential is low. That is of no use if the block
 * would be too long even as a plane across that axis. */
static int axis_to_cure(const struct block_data *s, int steepest, double a)
{
    const struct enclosable potential = enclosable_potential(s->coefficients);
    struct region plane = region_nudged(s->region, -1);
    plane.side[steepest] = interval_of(interval_middle(plane.side[steepest]));
    const bool weighted = function_is_given(&s->coefficients->weight);
    const double depth = s->counted->level * (weighted ? enclose_weight(s, &plane).value.high : 1) -
                         potential.enclose(potential.context, &plane).value.low;
    return depth * square(s->box.size[s->longest] / PI) > a / 4 ? s->longest : steepest;
}

/* A block with a map fills only part of its region. There V is its value at the region's centre,
 * plus some slope of the range times the offset. */
static struct potential_range narrow_to_block(const struct block_data *s,
                                              struct potential_range range)
{
    const struct enclosure *own = &range.enclosure;
    double mean = range.center, rms = 0;
    for (int d = 0; d < s->dimension; d++) {
        const double offset = s->map.centroid[d] - interval_middle(s->region.side[d]);
        mean += interval_middle(own->slope[d]) * offset -
                interval_width(own->slope[d]) / 2 * sqrt(s->map.variance[d] + square(offset));
        rms += interval_magnitude(own->slope[d]) * sqrt(s->map.variance[d]);
    }
    range.least_mean = fmax(mean, own->value.low);
    range.rms = fmin(rms, interval_width(own->value) / 2);
    return range;
}

/* Where the count must be certain, a pole is bounded by its leading term. One that attracts as a
 * nucleus does is taken as one. */
static struct potential_range range_on_block(const struct block_data *s)
{
    const struct coefficients *coefficients = s->coefficients;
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
    return s->box.map == NULL
               ? potential_range(coefficients, &inner, own, near, JUMP_HALVINGS * s->dimension)
               : narrow_to_block(s, potential_range(coefficients, &inner, own, near, 0));
}

/* Sets the potential, and returns the axis to halve if that leaves too little diffusion. */
static int bound_potential(struct block_data *s, struct block_bound *bound)
{
    const double a = bound->diffusion, length = s->box.size[s->longest];
    struct potential_range range = range_on_block(s);
    if (function_is_given(&s->coefficients->weight)) {
        const struct region inner = region_nudged(s->region, -1);
        add_weight(s, enclose_weight(s, &inner), &inner, &range);
    }
    const struct weights weights = weigh_potential(s, &range, a);
    const double cusp = range.charge > 0 ? absorb_nuclei(s, range.charge) : 0;
    const double here = range.center - s->level + cusp;
    double kinetic = 0;
    for (int d = 0; d < s->dimension; d++) {
        const double poincare = square(s->box.size[d] / PI);
        s->diffusion[d] += real_min(weights.rest + cusp, 0) *
                           (s->box.map != NULL ? s->map.poincare * s->map.stretch[d] : poincare);
        kinetic += a / poincare;
        /* What the two-point flux misses of a wave, or of a decay. */
        bound->axial_loss[d] = fmin(fabs(here) * poincare / a, 1);
    }
    const double mean = real_min(weights.mean + cusp, HIGHEST_POTENTIAL * kinetic);
    bound->potential = mean * bound->volume;

    const struct enclosure *enclosure = &range.enclosure;
    const bool jumps = isinf(interval_magnitude(enclosure->slope[steepest_axis(s, enclosure)]));
    const double typical = weights.rest == weights.mean
                               ? interval_middle(enclosure->value)
                               : (jumps ? range.least_mean + ldexp(interval_width(enclosure->value),
                                                                   -1 - JUMP_HALVINGS)
                                        : range.center);
    const double excess = typical - s->level;
    share_loss(
        s, enclosure,
        fmin(fabs((excess > 0 ? 1 - s->counted->reserve : 1) * excess - weights.mean), kinetic),
        bound->potential_loss);
    bound->potential_loss[s->longest] -= cusp;

    if (range.charge * length > NUCLEUS_LENGTH * a)
        return s->longest;
    for (int d = 0; d < s->dimension; d++)
        if (!(s->diffusion[d] >= LEAST_SHARE * a * s->map.stretch[d]))
            return range.charge > 0 || s->on_axis ? s->longest
                                                  : axis_to_cure(s, steepest_axis(s, enclosure), a);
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
        if (!condition->natural || !(ownership.mixed || k == ownership.owner))
            continue;
        double least = 0;
        if (condition->alpha != NULL) {
            const struct function view = boundary_function_on(condition->alpha, &part);
            least = function_enclose(&view, &region).value.low;
        }
        *alpha = real_min(*alpha, least);
    }
    *alpha *= *alpha < 0 ? s->map.density.high * s->map.shrink
                         : sqrt(s->map.density.low * s->map.stretch[face / 2]);
    return PUM_OK;
}

/* A wall that attracts is paid for what u varies along it: on a face across axis n,
 * |u - m_F|^2 <= h_n |du/dx_n|^2 + 2 / h_n sum_t (h_t / pi)^2 |du/dx_t|^2. The wall's mean then
 * needs |alpha| h_n < 2 a. Returns the axis to halve if too little is left. */
static int absorb_wall(struct block_data *s, int axis, double alpha, double a)
{
    const double thickness = s->box.size[axis];
    int split = -alpha * thickness > LEAST_SHARE * a * s->map.stretch[axis] ? axis : NONE;
    for (int d = 0; s->dimension > 1 && d < s->dimension; d++) {
        s->diffusion[d] +=
            alpha * (d == axis ? thickness : 2 * square(s->box.size[d] / PI) / thickness);
        if (split == NONE && s->diffusion[d] < LEAST_SHARE * a * s->map.stretch[d])
            split = d;
    }
    return split;
}

static pum_status absorb_walls(struct block_data *s, struct block_bound *bound, pum_error *error)
{
    const double a = bound->diffusion;
    for (int face = 0; s->counted->boundary != NULL && face < 2 * s->dimension; face++) {
        bool mixed = false;
        if (partition_is_on_boundary(s->partition, s->block, face))
            PUM_TRY(least_alpha(s, face, &s->alpha[face], &mixed, error));
        if (s->alpha[face] < 0 && bound->split_axis == NONE)
            bound->split_axis = absorb_wall(s, face / 2, s->alpha[face], a);
        for (int d = 0; mixed && d < s->dimension; d++)
            bound->potential_loss[d] += a / square(s->box.size[s->longest]);
    }
    return PUM_OK;
}

static double face_area(const struct block_data *s, int axis)
{
    return box_volume(&s->box, s->dimension) / s->box.size[axis];
}

/* Leaves the resistances between all the faces in s->map. Under a map, what was spent along any
 * axis is lost along all, and the fluxes miss more as the density varies. */
static void find_resistances(struct block_data *s, struct block_bound *bound)
{
    double(*resistance)[6] = s->map.resistance, left = INFINITY, squares = 0;
    for (int d = 0; d < s->dimension; d++) {
        left = real_min(left, s->diffusion[d] / s->map.stretch[d]);
        squares += square(s->box.size[d]);
    }
    for (int k = 0; s->box.map != NULL && k < 6 * 6; k++)
        resistance[k / 6][k % 6] /= left;
    for (int d = 0; d < s->dimension; d++) {
        double *low = &resistance[2 * d][2 * d], *high = &resistance[2 * d + 1][2 * d + 1];
        if (s->box.map == NULL) {
            *low = *high = bound->resistance[d] =
                s->box.size[d] / (2 * s->diffusion[d] * face_area(s, d));
            bound->axial_loss[d] += 1 - s->diffusion[d] / bound->diffusion;
            continue;
        }
        bound->resistance[d] = (*low + *high) / 2 - low[1]; /* half of that from side to side */
        bound->kinetic_loss[d] +=
            (1 - left / bound->diffusion + s->map.distortion) * square(s->box.size[d]) / squares;
    }
}

/* A wall is a further resistance, in series. */
static void bound_faces(struct block_data *s, struct block_bound *bound, struct block_form *form)
{
    find_resistances(s, bound);
    if (form != NULL) {
        *form = block_form_of_resistance(2 * s->dimension, s->map.resistance);
        form->entries[BLOCK_MEAN][BLOCK_MEAN] += bound->potential;
    }
    for (int face = 0; face < 2 * s->dimension; face++) {
        const double conductance = s->alpha[face] * face_area(s, face / 2);
        if (conductance != 0)
            bound->wall[face / 2] += 1 / (bound->resistance[face / 2] + 1 / conductance);
        if (form != NULL && partition_is_on_boundary(s->partition, s->block, face) &&
            !block_form_close_face(form, face, conductance) && bound->split_axis == NONE)
            bound->split_axis = face / 2;
    }
}

static bool is_too_long_to_sample(const struct block_data *s)
{
    const struct coefficients *coefficients = s->coefficients;
    return (coefficients->reaction.caller != NULL || coefficients->diffusion.caller != NULL ||
            coefficients->weight.caller != NULL) &&
           s->box.size[s->longest] * SAMPLED_BLOCKS[s->dimension - 1] > s->counted->length;
}

/* Lengths of vectors are those in the weight, and losses are for each unit of that length. */
static void measure_by_weight(const struct block_data *s, struct block_bound *bound)
{
    double center[3];
    box_point(&s->box, OFF_CENTER, center);
    const double weight = weight_sample(s->coefficients, center);
    bound->volume *= weight;
    bound->diffusion /= weight;
    for (int d = 0; d < s->dimension; d++)
        bound->potential_loss[d] /= weight;
}

pum_status block_bound_compute(const struct counted_operator *counted,
                               const struct partition *partition, int block,
                               struct block_bound *bound, struct block_form *form, pum_error *error)
{
    struct block_data s = {.counted = counted,
                           .partition = partition,
                           .block = block,
                           .dimension = partition->mesh->dimension,
                           .box = partition_box(partition, block)};
    s.coefficients = coefficients_in(counted->coefficients, s.box.material);
    s.level = function_is_given(&s.coefficients->weight) ? 0 : counted->level;
    s.region = region_of_box(&s.box);
    for (int d = 1; d < 3; d++)
        s.longest = d < s.dimension && s.box.size[d] > s.box.size[s.longest] ? d : s.longest;
    s.map = mapped_block_of(&s.box, s.dimension);
    const struct enclosure a = enclose(&s, &s.coefficients->diffusion, 0);
    *bound = (struct block_bound){.split_axis = steepest_axis(&s, &a),
                                  .volume = s.map.volume,
                                  .diffusion = (1 - counted->reserve) * a.value.low};
    if (is_too_long_to_sample(&s))
        bound->split_axis = s.longest;
    /* Where the diffusion vanishes at a side, rounding may have left it a little. */
    const bool vanishes = a.value.low < NEGLIGIBLE * a.value.high &&
                          partition->blocks[block].size[bound->split_axis] > POLE_SIZE;
    if (!(a.value.low > 0) || vanishes || is_too_long_to_sample(&s))
        return PUM_OK;
    s.on_axis = a.sampled && s.coefficients->diffusion.caller == NULL;
    share_loss(&s, &a, 1 - a.value.low / interval_middle(a.value), bound->kinetic_loss);
    for (int d = 0; d < s.dimension; d++)
        s.diffusion[d] = bound->diffusion * s.map.stretch[d];
    bound->split_axis = bound_potential(&s, bound);
    PUM_TRY(absorb_walls(&s, bound, error));
    bound_faces(&s, bound, form);
    if (function_is_given(&s.coefficients->weight))
        measure_by_weight(&s, bound);
    return PUM_OK;
}
