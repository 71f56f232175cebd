#include "bounds/exterior.h"

#include "bounds/potential_range.h"

/* Each shell doubles the box. A slab of one may take that many lines of halving, which a quadratic
 * form needs if it is turned and far from round. The floor of a valley is sought in at most
 * MOST_STEPS that grow by that factor. More of each costs time. By judgement. */
enum { SHELLS = 16, BRANCHES = 4096, MOST_STEPS = 60 };
static const double LEVEL_GROWTH = 1.5;

static struct region scaled(const struct bounds *box, double factor)
{
    struct region region = {.blurred = 0};
    for (int d = 0; d < 3; d++) {
        const double more = (factor - 1) / 2 * (box->high[d] - box->low[d]);
        region.side[d] = (struct interval){box->low[d] - more, box->high[d] + more};
    }
    return region;
}

/* The part of a shell that lies beyond face 2 * axis + side of the box within it. */
static struct region slab(const struct bounds *box, int shell, int face)
{
    const struct region inner = scaled(box, ldexp(1, shell));
    struct region outer = scaled(box, ldexp(2, shell));
    for (int d = 0; d < face / 2; d++)
        outer.side[d] = inner.side[d];
    if (face % 2)
        outer.side[face / 2].low = inner.side[face / 2].high;
    else
        outer.side[face / 2].high = inner.side[face / 2].low;
    return outer;
}

static enum search_result search(const struct coefficients *coefficients,
                                 const struct region *region, double level, double point[3])
{
    const struct interval above = {level, INFINITY};
    return range_search(enclosable_potential(coefficients), region, above, BRANCHES, point);
}

/* Whether some cube about the point has a Dirichlet state below the level. */
static bool has_room(const struct coefficients *coefficients, const double point[3], double widest,
                     double level)
{
    const struct enclosable potential = enclosable_potential(coefficients);
    for (int halvings = 0; halvings < 2 * SHELLS; halvings++) {
        const double side = ldexp(widest, -halvings);
        struct region cube = region_of_point(point);
        for (int d = 0; d < coefficients->dimension; d++)
            cube.side[d] = (struct interval){point[d] - side / 2, point[d] + side / 2};
        if (potential.enclose(potential.context, &cube).value.high +
                function_enclose(&coefficients->diffusion, &cube).value.high *
                    coefficients->dimension * square(PI / side) <
            level)
            return true;
    }
    return false;
}

bool exterior_is_open(const struct coefficients *coefficients, const struct bounds *box,
                      double level, double point[3])
{
    for (int face = 0; face < 2 * coefficients->dimension; face++) {
        const struct region region = slab(box, SHELLS - 1, face);
        if (search(coefficients, &region, level, point) == SEARCH_FOUND &&
            has_room(coefficients, point, interval_width(region.side[face / 2]), level))
            return true;
    }
    return false;
}

static bool is_clear(const struct coefficients *coefficients, const struct bounds *box, int shell,
                     double level)
{
    for (int face = 0; face < 2 * coefficients->dimension; face++) {
        const struct region region = slab(box, shell, face);
        double point[3];
        if (search(coefficients, &region, level, point) != SEARCH_NONE)
            return false;
    }
    return true;
}

bool exterior_is_clear_beyond(const struct coefficients *coefficients, const struct bounds *box,
                              double level)
{
    double narrowest = INFINITY;
    for (int d = 0; d < coefficients->dimension; d++)
        narrowest = real_min(narrowest, box->high[d] - box->low[d]);
    bool clear = true;
    for (int shell = SHELLS; clear && ldexp(narrowest, shell - 2) < MAX_COORDINATE; shell++)
        clear = is_clear(coefficients, box, shell, level);
    return clear;
}

/* A level a little below the floor of the valleys at the far end, or minus infinity. */
static double below_the_valleys(const struct coefficients *coefficients, const struct bounds *box,
                                double level)
{
    const struct region inside = scaled(box, 1);
    double step =
        function_enclose_by_samples(&coefficients->diffusion, &inside, SAMPLE_INSET).value.low /
        square(point_distance(box->low, box->high));
    for (int k = 0; k < MOST_STEPS; k++, step *= LEVEL_GROWTH)
        if (is_clear(coefficients, box, SHELLS - 1, level - step))
            return level - LEVEL_GROWTH * step;
    return -INFINITY;
}

/* Valleys that run off are taken to hold no state, but any well below their floor is included. */
struct exterior exterior_enclose(const struct coefficients *coefficients, const struct bounds *box,
                                 double level)
{
    struct exterior exterior = {*box, is_clear(coefficients, box, SHELLS - 1, level)};
    if (!exterior.bounded)
        level = below_the_valleys(coefficients, box, level);
    int shell = SHELLS - 2;
    while (shell >= 0 && is_clear(coefficients, box, shell, level))
        shell--;
    const struct region around = scaled(box, ldexp(4, shell)); /* with room for tails */
    for (int d = 0; shell >= 0 && d < coefficients->dimension; d++) {
        exterior.box.low[d] = around.side[d].low;
        exterior.box.high[d] = around.side[d].high;
    }
    return exterior;
}
