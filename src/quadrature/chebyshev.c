/* A Gauss rule with k extra points errs by about the function's Chebyshev coefficient of degree 2k.
 * Coefficients 4 to 7 are measured, and their decay is carried on. The samples include the ends of
 * the piece, so that a jump or a peak cannot hide between the last point and the edge. */
#include "quadrature/chebyshev.h"

#include "base/numbers.h"
#include "base/vectorised.h"
#include "quadrature/hidden_feature.h"

enum { ALL_POINTS = SIDE_POINTS * SIDE_POINTS * SIDE_POINTS };

/* Of the Chebyshev coefficients, as a share of the samples. It matters beside a pole. By judgement.
 */
static const double TRANSFORM_ROUNDING = 4e-15;

/* The search behind the samples stays this share of a piece inside it, clear of poles on its edges.
 * By judgement. */
static const double SEARCH_INSET = 1e-4;

/* The samples stay these shares inside: a plain piece, a pyramid, and a piece with a pole on its
 * edge, where a sample exceeds POLE_HEIGHT times the mean. Wider insets could hide a feature, and
 * narrower ones read rounding. No error below UNDERFLOW counts. By judgement. */
static const double EDGE_INSET = 1e-10, APEX_INSET = 1e-5, POLE_INSET = 1e-3, POLE_HEIGHT = 1e6,
                    UNDERFLOW = 1e-290;

void chebyshev_initialise(struct chebyshev *chebyshev)
{
    const int last = SIDE_POINTS - 1;
    for (int i = 0; i <= last; i++) {
        const bool end = i == 0 || i == last;
        chebyshev->point[i] = (1 - cos(PI * i / last)) / 2;
        chebyshev->weight[i] = end ? 0 : PI / 2 / last * sin(PI * i / last);
        for (int term = 0; term < TAIL_TERMS; term++) {
            const int k = SIDE_POINTS - TAIL_TERMS + term;
            chebyshev->transform[i * TAIL_TERMS + term] =
                (end ? 1.0 : 2.0) / (k == last ? 2 * last : last) * cos(PI * i * k / last);
        }
    }
}

static pum_status evaluate(const struct coefficients *coefficients, const struct function *function,
                           int n, const double *points, double *values, pum_error *error)
{
    return function == NULL ? source_evaluate(coefficients, n, points, values, error)
                            : function_evaluate(function, n, points, JET_VALUE, values, error);
}

/* The samples stay just inside the piece: a function may jump or be infinite on its very edge. */
static void sample_line(const struct chebyshev *chebyshev, double start, double length,
                        double inset, double *line)
{
    inset = real_min(WIDEST_INSET, inset);
    for (int i = 0; i < SIDE_POINTS; i++)
        line[i] = start + length * (inset + (1 - 2 * inset) * chebyshev->point[i]);
}

/* For a pyramid along `axis`, the samples' first index is the radius, given in `radius`. */
static void sample_points(const struct chebyshev *chebyshev, int dimension, const struct box *cell,
                          const struct piece *piece, int axis, double inset, double *points,
                          double *radius)
{
    double line[3][SIDE_POINTS] = {{0}}, start[3], length[3];
    int n[3];
    tensor_extents(dimension, SIDE_POINTS, n);
    for (int d = 0; d < dimension; d++) {
        start[d] = cell->origin[d] + cell->size[d] * piece->origin[d];
        length[d] = cell->size[d] * piece->extent[d];
        const double rounding =
            ROUNDING_OF_TENS * (box_coordinate_scale(cell, d) + fabs(start[d])) / fabs(length[d]);
        if (piece->apex)
            sample_line(chebyshev, 0, 1, real_max(APEX_INSET, rounding), line[d]);
        else
            sample_line(chebyshev, start[d], length[d], real_max(inset, rounding), line[d]);
    }
    grid_spread(n, (const double *const[3]){line[0], line[1], line[2]}, points);
    const int size = n[0] * n[1] * n[2];
    for (int i = 0; piece->apex && i < size; i++) {
        const double along[3] = {1, points[size + i], points[2 * size + i]};
        radius[i] = points[i];
        for (int k = 0, d = axis; k < dimension; k++, d = (d + 1) % dimension)
            points[d * size + i] = start[d] + length[d] * radius[i] * along[k];
    }
}

/* The mean sizes, over all lines along an axis, of coefficients 4 and 5, and of 6 and 7. */
VECTORISED static void measure_tail(const struct chebyshev *chebyshev, int outer, int inner,
                                    const double *values, double tail[2])
{
    double terms[ALL_POINTS / SIDE_POINTS * TAIL_TERMS], early = 0, late = 0;
    tensor_apply_axis((struct table){chebyshev->transform, TAIL_TERMS, SIDE_POINTS, TAIL_TERMS},
                      outer, inner, 1.0 / (outer * inner), values, false, terms);
    const int count = outer * inner * TAIL_TERMS;
#pragma omp simd reduction(+ : early, late)
    for (int i = 0; i < count; i++) { /* `inner` is a power of two */
        early += i & 2 * inner ? 0 : fabs(terms[i]);
        late += i & 2 * inner ? fabs(terms[i]) : 0;
    }
    tail[0] = early;
    tail[1] = late;
}

VECTORISED static double mean_size(const struct chebyshev *chebyshev, int size,
                                   const double *values)
{
    double line[SIDE_POINTS] = {0}, mean = 0;
    for (int row = 0; row < size / SIDE_POINTS; row++) {
        const double weight = (size > SIDE_POINTS ? chebyshev->weight[row % SIDE_POINTS] : 1) *
                              (size == ALL_POINTS ? chebyshev->weight[row / SIDE_POINTS] : 1);
        for (int i = 0; i < SIDE_POINTS; i++)
            /* NOLINTNEXTLINE(clang-analyzer-core.CallAndMessage): size is whole rows */
            line[i] += weight * fabs(values[row * SIDE_POINTS + i]);
    }
    for (int i = 0; i < SIDE_POINTS; i++)
        mean += chebyshev->weight[i] * line[i];
    return mean;
}

/* Unlike mean_size(), with the samples on the edges. */
VECTORISED static double mean_of_all(int size, const double *values)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int i = 0; i < size; i++)
        sum += fabs(values[i]);
    return sum / size;
}

static void assess_axis(const double tail[2], double size, double allowed, bool piecewise, int axis,
                        struct demand *demand)
{
    int extra = tail[0] <= allowed ? 2 : 3;
    if (tail[1] > allowed) {
        /* For each further point. Across a jump, the last step alone may be steep by chance. */
        const double decay = real_max(tail[1] / tail[0], piecewise ? cbrt(tail[1] / size) : 0);
        const double more = decay < 0.5 ? log(allowed / tail[1]) / log(decay) : INFINITY;
        extra = 3 + (int)ceil(real_min(more, MAX_EXTRA));
        if (extra > MAX_EXTRA) {
            demand->rough |= piecewise;
            demand->deficit = real_max(demand->deficit, tail[1] / allowed);
        }
    }
    demand->extra[axis] = int_max(demand->extra[axis], extra);
}

/* Returns the error that the values may have. */
static double assess(const struct chebyshev *chebyshev, int size, const double *values,
                     double volume, double noise, struct integrand *integrand, int power,
                     struct demand *demand)
{
    double *scale = &integrand->scale[power];
    const double own = volume * mean_size(chebyshev, size, values);
    const double allowed =
        real_max(integrand->tolerance * real_max(*scale, own) / volume,
                 noise + TRANSFORM_ROUNDING * mean_of_all(size, values) + UNDERFLOW);
    if (integrand->integrable || volume == 1)
        *scale = real_max(*scale, own);
    for (int axis = 0, inner = 1; inner < size; axis++, inner *= SIDE_POINTS) {
        double tail[2];
        measure_tail(chebyshev, size / inner / SIDE_POINTS, inner, values, tail);
        assess_axis(tail, own / volume, allowed, integrand->piecewise, axis, demand);
    }
    return allowed;
}

struct samples {
    int size;
    double chart[3 * ALL_POINTS], radius[ALL_POINTS], values[ALL_POINTS];
};

/* The trace of the diffusion that a map makes of 1, or the density alone. */
static void sample_metric(const struct map *map, bool trace, struct samples *s)
{
    enum { RUN = SIDE_POINTS * SIDE_POINTS };
    double chart[3 * RUN], metric[METRIC_BEND * RUN];
    memset(s->values, 0, sizeof s->values);
    for (int first = 0; first < s->size; first += RUN) {
        const int n = int_min(RUN, s->size - first);
        batch_take(s->size, s->chart, first, n, chart);
        map_metric(map, n, chart, false, metric);
        if (!trace)
            memcpy(s->values + first, metric + METRIC_DENSITY * n, (size_t)n * sizeof *metric);
        for (int k = 0; trace && k < 3 * map->dimension; k++)
            for (int i = 0; i < n; i++)
                s->values[first + i] +=
                    metric[METRIC_DENSITY * n + i] * square(metric[(METRIC_INVERSE + k) * n + i]);
    }
}

static pum_status sample(const struct coefficients *coefficients, const struct box *cell,
                         const struct integrand *integrand, struct samples *s, pum_error *error)
{
    if (integrand->metric) {
        sample_metric(cell->map, integrand->metric == MAP_TRACE, s);
        return PUM_OK;
    }
    double placed[3 * ALL_POINTS];
    if (cell->map != NULL)
        box_place(cell, s->size, memcpy(placed, s->chart, 3 * (size_t)s->size * sizeof *placed));
    PUM_TRY(evaluate(coefficients, integrand->function, s->size,
                     cell->map != NULL ? placed : s->chart, s->values, error));
    for (int i = 0; integrand->ceiling < INFINITY && i < s->size; i++)
        s->values[i] = real_min(s->values[i], integrand->ceiling);
    return PUM_OK;
}

static bool has_pole_on_edge(const struct chebyshev *chebyshev, const struct samples *s)
{
    double largest = 0;
    for (int i = 0; i < s->size; i++)
        largest = real_max(largest, fabs(s->values[i]));
    return largest > POLE_HEIGHT * mean_size(chebyshev, s->size, s->values);
}

/* The shape functions cancel a 1 / x or 1 / x^2 at a wall. */
static void cancel_poles(const struct box *cell, int dimension, int walls, struct samples *s)
{
    for (int face = 0; face < 2 * dimension; face++)
        for (int i = 0, d = face / 2; (walls >> face & 1) && i < s->size; i++)
            s->values[i] *=
                square((s->chart[d * s->size + i] - cell->origin[d]) / cell->size[d] - face % 2);
}

struct box piece_box(const struct box *cell, const struct piece *piece, double inset)
{
    struct box box = *cell;
    for (int d = 0; d < 3; d++) {
        box.origin[d] += cell->size[d] * (piece->origin[d] + inset * piece->extent[d]);
        box.size[d] *= (1 - 2 * inset) * piece->extent[d];
    }
    return box;
}

/* The formula of a coefficient, of which interval arithmetic can tell more; or NULL. */
static const struct function *formula_behind(const struct coefficients *coefficients,
                                             const struct piece *piece,
                                             const struct integrand *integrand)
{
    const struct function *function =
        integrand->function != NULL ? integrand->function : &coefficients->source;
    return !piece->apex && !integrand->squared && !integrand->metric && function->formula.length > 0
               ? function
               : NULL;
}

pum_status chebyshev_test(const struct chebyshev *chebyshev,
                          const struct coefficients *coefficients, const struct box *cell,
                          const struct piece *piece, struct integrand *integrand,
                          struct demand *demand, pum_error *error)
{
    const int dimension = coefficients->dimension;
    const struct function *formula = formula_behind(coefficients, piece, integrand);
    const struct box inner = piece_box(cell, piece, SEARCH_INSET);
    double weighted[ALL_POINTS], center[3], noise = 0, allowed = 0;
    box_center(&inner, center);
    if (integrand->function == NULL && !integrand->metric)
        noise = source_rounding(coefficients, center, box_diameter(&inner));
    else if (formula != NULL)
        noise = function_rounding(formula, center, 0);
    struct samples s;
    s.size = tensor_size(dimension, SIDE_POINTS);
    for (int axis = 0; axis < (piece->apex ? dimension : 1); axis++) {
        sample_points(chebyshev, dimension, cell, piece, axis, EDGE_INSET, s.chart, s.radius);
        PUM_TRY(sample(coefficients, cell, integrand, &s, error));
        if (integrand->walls != 0 && !piece->apex && has_pole_on_edge(chebyshev, &s)) {
            sample_points(chebyshev, dimension, cell, piece, axis, POLE_INSET, s.chart, s.radius);
            PUM_TRY(sample(coefficients, cell, integrand, &s, error));
            cancel_poles(cell, dimension, integrand->walls, &s);
            formula = NULL;
        }
        for (int power = 0; power <= integrand->squared; power++) {
            /* One factor of the Jacobian cancels a 1 / r, and leaves a narrow peak visible. */
            for (int i = 0; i < s.size; i++)
                weighted[i] =
                    s.values[i] * (power ? s.values[i] : 1) * (piece->apex ? s.radius[i] : 1);
            allowed = assess(chebyshev, s.size, weighted, piece_volume(piece), noise, integrand,
                             power, demand);
        }
    }
    const struct interval sampled =
        formula != NULL ? interval_of_samples(s.size, s.values) : WHOLE_LINE;
    const int axis = sampled.high < integrand->ceiling && demand->deficit == 0
                         ? hidden_feature_axis(formula, &inner, sampled, allowed)
                         : NONE;
    if (axis != NONE) {
        demand->extra[axis] = MAX_EXTRA + 1;
        demand->deficit = INFINITY;
    }
    return PUM_OK;
}

pum_status mean_over_mesh(const struct coefficients *coefficients, const struct function *function,
                          const struct mesh *mesh, double *mean, pum_error *error)
{
    double points[3 * ALL_POINTS], values[ALL_POINTS];
    mesh_random_points(mesh, ALL_POINTS, points);
    PUM_TRY(evaluate(coefficients, function, ALL_POINTS, points, values, error));
    *mean = 0;
    for (int i = 0; i < ALL_POINTS; i++)
        *mean += fabs(values[i]) / ALL_POINTS;
    return PUM_OK;
}
