#include "mesh/locator.h"

#include "base/memory.h"
#include "base/numbers.h"

/* A point this share of a cell outside it counts as inside, since mesh generators place nodes to
 * about 1e-12 of the whole. By judgement. */
static const double HULL_SLACK = 1e-10;

static void enclose(struct locator *locator, int at, int begin, int end)
{
    struct bounds *hull = &locator->hulls[at];
    if (end - begin == 1) {
        const struct box box = box_hull(&locator->trees[begin]);
        for (int d = 0; d < 3; d++) {
            hull->low[d] = box.origin[d];
            hull->high[d] = box.origin[d] + box.size[d];
        }
        return;
    }
    enclose(locator, 2 * at, begin, (begin + end) / 2);
    enclose(locator, 2 * at + 1, (begin + end) / 2, end);
    *hull = locator->hulls[2 * at];
    bounds_include(hull, locator->hulls[2 * at + 1].low, 0);
    bounds_include(hull, locator->hulls[2 * at + 1].high, 0);
}

pum_status locator_create(struct locator *locator, const struct mesh *mesh, pum_error *error)
{
    const int trees = mesh->tree_count;
    int mapped = 0;
    for (int tree = 0; tree < trees; tree++)
        mapped += mesh->trees[tree].map != NULL;
    *locator = (struct locator){
        .dimension = mesh->dimension, .tree_count = trees, .cell_count = mesh->cell_count};
    PUM_TRY(PUM_DUPLICATE(locator->trees, mesh->trees, trees, error));
    PUM_TRY(PUM_ALLOCATE(locator->maps, mapped, error));
    PUM_TRY(PUM_ALLOCATE(locator->links, mesh->node_count, error));
    PUM_TRY(PUM_ALLOCATE(locator->cells, mesh->cell_count, error));
    PUM_TRY(PUM_ALLOCATE(locator->hulls, 4 * trees, error));
    for (int tree = 0, k = 0; tree < trees; tree++)
        if (mesh->trees[tree].map != NULL) {
            locator->maps[k] = *mesh->trees[tree].map;
            locator->trees[tree].map = &locator->maps[k++];
        }
    for (int node = 0; node < mesh->node_count; node++)
        locator->links[node] = mesh->nodes[node].first_child;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const struct node *node = &mesh->nodes[mesh->cells[cell]];
        const int64_t *at = node->coordinate;
        locator->cells[cell] = (struct leaf){node->tree, node->level, {at[0], at[1], at[2]}};
        locator->links[mesh->cells[cell]] = -1 - cell;
    }
    enclose(locator, 1, 0, trees);
    return PUM_OK;
}

/* Gives a node the next cells, and its children the next nodes. False if their levels do not fit.
 */
static bool regrow(struct locator *locator, int node, struct leaf place, int *cells, int *nodes)
{
    if (*cells == locator->cell_count || locator->cells[*cells].level < place.level)
        return false;
    if (locator->cells[*cells].level == place.level) {
        locator->links[node] = -1 - *cells;
        locator->cells[(*cells)++] = place;
        return true;
    }
    const int first = locator->links[node] = *nodes;
    *nodes += 1 << locator->dimension;
    for (int child = 0; child < 1 << locator->dimension; child++) {
        struct leaf own = {.tree = place.tree, .level = place.level + 1};
        for (int d = 0; d < 3; d++)
            own.coordinate[d] = 2 * place.coordinate[d] + (child >> d & 1);
        if (*nodes > 2 * locator->cell_count || !regrow(locator, first + child, own, cells, nodes))
            return false;
    }
    return true;
}

pum_status locator_rebuild(struct locator *locator, pum_error *error)
{
    int cells = 0, nodes = locator->tree_count;
    bool fits = locator->tree_count <= locator->cell_count;
    PUM_TRY(PUM_ALLOCATE(locator->links, 2 * locator->cell_count, error));
    PUM_TRY(PUM_ALLOCATE(locator->hulls, 4 * locator->tree_count, error));
    for (int tree = 0; fits && tree < locator->tree_count; tree++)
        fits = regrow(locator, tree, (struct leaf){.tree = tree}, &cells, &nodes);
    if (!fits || cells < locator->cell_count)
        return PUM_BAD_INPUT(error, "the cells do not fill the mesh");
    enclose(locator, 1, 0, locator->tree_count);
    return PUM_OK;
}

void locator_destroy(struct locator *locator)
{
    free(locator->trees);
    free(locator->maps);
    free(locator->links);
    free(locator->cells);
    free(locator->hulls);
    *locator = (struct locator){0};
}

static int find_tree(const struct locator *locator, int at, int begin, int end, const double x[3],
                     double t[3])
{
    const struct bounds *hull = &locator->hulls[at];
    double slack[3];
    for (int d = 0; d < locator->dimension; d++) {
        slack[d] =
            HULL_SLACK * (hull->high[d] - hull->low[d]) + ROUNDING_OF_TENS * fabs(hull->low[d]);
        if (!(x[d] >= hull->low[d] - slack[d] && x[d] <= hull->high[d] + slack[d]))
            return NONE;
    }
    if (end - begin > 1) {
        const int middle = (begin + end) / 2,
                  found = find_tree(locator, 2 * at, begin, middle, x, t);
        return found != NONE ? found : find_tree(locator, 2 * at + 1, middle, end, x, t);
    }
    const struct box *box = &locator->trees[begin];
    double nearest[3];
    box_fractions(box, locator->dimension, x, t);
    for (int d = 0; d < 3; d++)
        t[d] = real_clamp(t[d], 0, 1);
    box_point(box, t, nearest);
    for (int d = 0; d < locator->dimension; d++)
        if (!(fabs(nearest[d] - x[d]) <= 2 * slack[d]))
            return NONE;
    return begin;
}

int locator_find(const struct locator *locator, const double x[3], double t[3])
{
    int node = find_tree(locator, 1, 0, locator->tree_count, x, t);
    if (node == NONE)
        return NONE;
    while (locator->links[node] >= 0) {
        node = locator->links[node];
        for (int d = 0; d < locator->dimension; d++) {
            const int half = t[d] >= 0.5;
            node += half << d;
            t[d] = 2 * t[d] - half;
        }
    }
    return -1 - locator->links[node];
}
