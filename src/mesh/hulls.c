#include "mesh/hulls.h"

#include "base/memory.h"

/* A point this share of a cell outside it counts as inside, since mesh generators place nodes to
 * about 1e-12 of the whole. By judgement. */
static const double HULL_SLACK = 1e-10;

/* A node, and its cells. */
struct run_of_cells {
    int node, begin, end;
};

static struct run_of_cells half_of(struct run_of_cells run, int side)
{
    const int middle = (run.begin + run.end) / 2;
    return side ? (struct run_of_cells){run.node + 2 * (middle - run.begin), middle, run.end}
                : (struct run_of_cells){run.node + 1, run.begin, middle};
}

static void enclose(struct hulls *hulls, struct run_of_cells run)
{
    struct bounds *hull = &hulls->nodes[run.node];
    if (run.end - run.begin == 1) {
        const struct box box = box_hull(&hulls->cells[run.begin]);
        for (int d = 0; d < 3; d++) {
            hull->low[d] = box.origin[d];
            hull->high[d] = box.origin[d] + box.size[d];
        }
        return;
    }
    *hull = EMPTY_BOUNDS;
    for (int side = 0; side < 2; side++) {
        const struct run_of_cells half = half_of(run, side);
        enclose(hulls, half);
        bounds_include(hull, hulls->nodes[half.node].low, 0);
        bounds_include(hull, hulls->nodes[half.node].high, 0);
    }
}

pum_status hulls_create(struct hulls *hulls, int dimension, int count, const struct box *cells,
                        pum_error *error)
{
    *hulls = (struct hulls){dimension, count, cells, NULL};
    PUM_TRY(PUM_ALLOCATE(hulls->nodes, 2 * count - 1, error));
    enclose(hulls, (struct run_of_cells){0, 0, count});
    return PUM_OK;
}

void hulls_destroy(struct hulls *hulls)
{
    free(hulls->nodes);
    *hulls = (struct hulls){0};
}

static int find(const struct hulls *hulls, struct run_of_cells run, const double x[3], int skipped,
                double t[3])
{
    const struct bounds *hull = &hulls->nodes[run.node];
    double slack[3];
    for (int d = 0; d < hulls->dimension; d++) {
        slack[d] =
            HULL_SLACK * (hull->high[d] - hull->low[d]) + ROUNDING_OF_TENS * fabs(hull->low[d]);
        if (!(x[d] >= hull->low[d] - slack[d] && x[d] <= hull->high[d] + slack[d]))
            return -1;
    }
    if (run.end - run.begin > 1) {
        const int found = find(hulls, half_of(run, 0), x, skipped, t);
        return found >= 0 ? found : find(hulls, half_of(run, 1), x, skipped, t);
    }
    if (run.begin == skipped)
        return -1;
    const struct box *box = &hulls->cells[run.begin];
    double nearest[3];
    box_fractions(box, hulls->dimension, x, t);
    for (int d = 0; d < 3; d++)
        t[d] = real_clamp(t[d], 0, 1);
    box_point(box, t, nearest);
    for (int d = 0; d < hulls->dimension; d++)
        if (!(fabs(nearest[d] - x[d]) <= 2 * slack[d]))
            return -1;
    return run.begin;
}

int hulls_find(const struct hulls *hulls, const double x[3], int skipped, double t[3])
{
    return find(hulls, (struct run_of_cells){0, 0, hulls->count}, x, skipped, t);
}
