#include "mesh/mesh.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>

void mesh_destroy(struct mesh *mesh)
{
    free(mesh->trees);
    free(mesh->nodes);
    free(mesh->entities);
    free(mesh->cells);
    *mesh = (struct mesh){0};
}

static void list_subtree(struct mesh *mesh, int index)
{
    const struct node *node = &mesh->nodes[index];
    if (node->first_child != NONE) {
        for (int child = 0; child < 1 << mesh->dimension; child++)
            list_subtree(mesh, node->first_child + child);
        return;
    }
    const int places = place_count(mesh->dimension);
    for (int place = 0; place < places; place++) {
        int *holder = mesh->entities[node->entity[place]].holder;
        holder[holder[0] != NONE] = mesh->cell_count;
    }
    mesh->cells[mesh->cell_count++] = index;
}

pum_status mesh_list_cells(struct mesh *mesh, int cell_count, pum_error *error)
{
    PUM_TRY(PUM_RESERVE(mesh->cells, mesh->cell_capacity, cell_count, error));
    for (int e = 0; e < mesh->entity_count; e++)
        mesh->entities[e].holder[0] = mesh->entities[e].holder[1] = NONE;
    mesh->cell_count = 0;
    for (int tree = 0; tree < mesh->tree_count; tree++)
        list_subtree(mesh, tree);
    return PUM_OK;
}

struct box mesh_node_box(const struct mesh *mesh, int node)
{
    const struct node *cell = &mesh->nodes[node];
    const double fraction = 1.0 / (1 << cell->level);
    struct box box = mesh->trees[cell->tree];
    for (int d = 0; d < 3; d++) {
        box.size[d] *= fraction;
        box.origin[d] += box.size[d] * cell->coordinate[d];
    }
    return box;
}

int node_parent_place(const struct node *node, int dimension, int place)
{
    int parent_place = 0;
    for (int d = dimension - 1; d >= 0; d--)
        parent_place = 3 * parent_place +
                       tree_parent_digit(tree_half(node->coordinate[d]), place_digit(place, d));
    return parent_place;
}

int mesh_hanging_place(const struct mesh *mesh, const struct node *node, int place)
{
    if (node->parent == NONE)
        return NONE;
    const int above = node_parent_place(node, mesh->dimension, place);
    const int entity = mesh->nodes[node->parent].entity[above];
    /* A vertex is the same entity on every level, and does not hang on itself. */
    return entity != node->entity[place] && mesh->entities[entity].holder[0] != NONE ? above : NONE;
}

int mesh_neighbour(const struct mesh *mesh, int cell, int axis, int side)
{
    const struct node *node = &mesh->nodes[mesh->cells[cell]];
    const int place = place_of_face(mesh->dimension, axis, side);
    const int *holder = mesh->entities[node->entity[place]].holder;
    if (holder[1] != NONE)
        return holder[holder[0] == cell];
    const int above = mesh_hanging_place(mesh, node, place);
    return above == NONE ? NONE : mesh->entities[mesh->nodes[node->parent].entity[above]].holder[0];
}

double box_volume(const struct box *box, int dimension)
{
    double volume = 1;
    for (int d = 0; d < dimension; d++)
        volume *= box->size[d];
    return volume;
}

double box_diameter(const struct box *box)
{
    return sqrt(square(box->size[0]) + square(box->size[1]) + square(box->size[2]));
}
