#include "mesh/mesh.h"

#include "base/memory.h"
#include "base/random.h"

void mesh_destroy(struct mesh *mesh)
{
    free(mesh->trees);
    free(mesh->wraps);
    free(mesh->nodes);
    free(mesh->entities);
    free(mesh->cells);
    free(mesh->hanging);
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

/* A place hangs if the parent's entity that holds it is also a cell's; but a vertex is the same
 * entity on every level, and does not hang on itself. */
static uint32_t hanging_places(const struct mesh *mesh, const struct node *node)
{
    uint32_t places = 0;
    for (int place = 0; node->parent != NONE && place < place_count(mesh->dimension); place++) {
        const int above = mesh_entity_above(mesh, node, place);
        places |=
            (uint32_t)(above != node->entity[place] && mesh->entities[above].holder[0] != NONE)
            << place;
    }
    return places;
}

pum_status mesh_list_cells(struct mesh *mesh, int cell_count, pum_error *error)
{
    PUM_TRY(PUM_RESERVE(mesh->cells, mesh->cell_capacity, cell_count, error));
    PUM_TRY(PUM_RESERVE(mesh->hanging, mesh->hanging_capacity, cell_count, error));
    for (int e = 0; e < mesh->entity_count; e++)
        mesh->entities[e].holder[0] = mesh->entities[e].holder[1] = NONE;
    mesh->cell_count = 0;
    for (int tree = 0; tree < mesh->tree_count; tree++)
        list_subtree(mesh, tree);
    for (int cell = 0; cell < cell_count; cell++)
        mesh->hanging[cell] = hanging_places(mesh, &mesh->nodes[mesh->cells[cell]]);
    return PUM_OK;
}

int mesh_neighbour(const struct mesh *mesh, int cell, int axis, int side)
{
    const struct node *node = &mesh->nodes[mesh->cells[cell]];
    const int place = place_of_face(mesh->dimension, axis, side);
    const int *holder = mesh->entities[node->entity[place]].holder;
    if (holder[1] != NONE)
        return holder[holder[0] == cell];
    return mesh->hanging[cell] >> place & 1
               ? mesh->entities[mesh_entity_above(mesh, node, place)].holder[0]
               : NONE;
}

void mesh_random_points(const struct mesh *mesh, int count, double *points)
{
    uint64_t seed = 1;
    for (int i = 0; i < count; i++) {
        const struct box *box = &mesh->trees[(int)(random_uniform(&seed) * mesh->tree_count)];
        double t[3], x[3];
        for (int d = 0; d < 3; d++)
            t[d] = random_uniform(&seed);
        box_point(box, t, x);
        for (int d = 0; d < 3; d++)
            points[d * count + i] = x[d];
    }
}

double mesh_bytes(const struct mesh *mesh)
{
    return (double)sizeof(struct node) * mesh->node_count +
           (double)sizeof(struct entity) * mesh->entity_count +
           (double)sizeof(struct box) * mesh->tree_count;
}
