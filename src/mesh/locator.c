#include "mesh/locator.h"

#include "base/memory.h"
#include "base/numbers.h"

static pum_status copy_map(struct locator *locator, struct box *box, pum_error *error)
{
    struct map *map = &locator->maps[locator->map_count++];
    const struct bulge *bulge = box->map->bulge;
    *map = *box->map;
    box->map = map;
    if (bulge == NULL)
        return PUM_OK;
    map->bulge = memory_duplicate(bulge, 1, bulge_bytes(bulge));
    return memory_check(map->bulge, true, error);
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
    for (int tree = 0; tree < trees; tree++)
        if (mesh->trees[tree].map != NULL)
            PUM_TRY(copy_map(locator, &locator->trees[tree], error));
    for (int node = 0; node < mesh->node_count; node++)
        locator->links[node] = mesh->nodes[node].first_child;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const struct node *node = &mesh->nodes[mesh->cells[cell]];
        const int64_t *at = node->coordinate;
        locator->cells[cell] = (struct leaf){node->tree, node->level, {at[0], at[1], at[2]}};
        locator->links[mesh->cells[cell]] = -1 - cell;
    }
    return hulls_create(&locator->hulls, mesh->dimension, trees, locator->trees, error);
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
    for (int tree = 0; fits && tree < locator->tree_count; tree++)
        fits = regrow(locator, tree, (struct leaf){.tree = tree}, &cells, &nodes);
    if (!fits || cells < locator->cell_count)
        return PUM_BAD_INPUT(error, "the cells do not fill the mesh");
    return hulls_create(&locator->hulls, locator->dimension, locator->tree_count, locator->trees,
                        error);
}

void locator_destroy(struct locator *locator)
{
    free(locator->trees);
    maps_destroy(locator->maps, locator->map_count);
    free(locator->links);
    free(locator->cells);
    hulls_destroy(&locator->hulls);
    *locator = (struct locator){0};
}

int locator_find(const struct locator *locator, const double x[3], double t[3])
{
    int node = hulls_find(&locator->hulls, x, NONE, t);
    if (node < 0)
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
