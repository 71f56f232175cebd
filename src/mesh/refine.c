/* Splitting cells, and the one-level rule. */
#include "mesh/mesh.h"

#include "base/memory.h"
#include "base/numbers.h"

/* A cell that is to be split forces a split of the edges and faces of its parent that it touches:
 * any cell that still has one would end up two levels coarser. Going from fine to coarse, one sweep
 * is enough. */
static void close_marks(const struct mesh *mesh, bool *marked, bool *must_split)
{
    const int interior = place_count(mesh->dimension) - 1;
    int deepest = 0;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        deepest = int_max(deepest, mesh->nodes[mesh->cells[cell]].level);
    for (int level = deepest; level >= 0; level--)
        for (int cell = 0; cell < mesh->cell_count; cell++) {
            const struct node *node = &mesh->nodes[mesh->cells[cell]];
            if (node->level != level)
                continue;
            for (int place = 0; place < interior; place++)
                marked[cell] |= must_split[node->entity[place]];
            for (int place = 0; marked[cell] && place < interior; place++)
                if (mesh->hanging[cell] >> place & 1)
                    must_split[mesh_entity_above(mesh, node, place)] = true;
        }
}

/* The piece of the parent's entity that is this place of the child. Pieces are numbered along the
 * entity's own axes, so every cell around it finds the same one. */
static int find_piece(struct mesh *mesh, const struct node *parent, int above,
                      const struct node *child, int place)
{
    const int spanned = place_dimension(above), orientation = parent->orientation[above];
    if (spanned == 0)
        return parent->entity[above];
    struct entity *whole = &mesh->entities[parent->entity[above]];
    if (whole->first_piece == NONE) {
        whole->first_piece = mesh->entity_count;
        for (int k = 0; k < place_count(spanned); k++) /* a piece spans what it does not halve */
            mesh->entities[mesh->entity_count++] =
                (struct entity){NONE, {NONE, NONE}, whole->boundary && place_dimension(k) == 0};
    }
    const bool swapped = spanned == 2 && (orientation & SWAPPED);
    int piece = 0;
    for (int d = 0, rank = 0; d < mesh->dimension; d++) {
        if (place_digit(above, d) != SPANS)
            continue;
        piece += place_count(swapped ? 1 - rank : rank) *
                 tree_piece(tree_half(child->coordinate[d]), place_digit(place, d),
                            orientation >> d & 1);
        rank++;
    }
    return whole->first_piece + piece;
}

static pum_status split(struct mesh *mesh, int index, pum_error *error)
{
    enum { MOST_PIECES = 125 };
    const int dimension = mesh->dimension, children = 1 << dimension;
    PUM_TRY(PUM_RESERVE(mesh->nodes, mesh->node_capacity, mesh->node_count + children, error));
    PUM_TRY(PUM_RESERVE(mesh->entities, mesh->entity_capacity, mesh->entity_count + MOST_PIECES,
                        error));
    struct node *parent = &mesh->nodes[index];
    parent->first_child = mesh->node_count;
    for (int number = 0; number < children; number++) {
        struct node *child = &mesh->nodes[mesh->node_count++];
        *child = (struct node){.parent = index,
                               .first_child = NONE,
                               .tree = parent->tree,
                               .level = parent->level + 1,
                               .child = (uint8_t)number};
        for (int d = 0; d < dimension; d++)
            child->coordinate[d] = tree_child_coordinate(parent->coordinate[d], number >> d & 1);
        for (int place = 0; place < place_count(dimension); place++) {
            const int above = mesh->parent_place[number][place];
            child->entity[place] = find_piece(mesh, parent, above, child, place);
            child->orientation[place] = parent->orientation[above];
        }
    }
    return PUM_OK;
}

/* Whether the cell's children could still be told apart, by integers and by doubles. */
static bool can_split(const struct mesh *mesh, int node)
{
    const struct box box = mesh_node_box(mesh, node);
    for (int d = 0; d < mesh->dimension; d++)
        if (box.size[d] < SAME * box_coordinate_scale(&box, d))
            return false;
    return mesh->nodes[node].level < MAX_LEVEL;
}

pum_status mesh_refine(struct mesh *mesh, bool *marked, pum_error *error)
{
    PUM_SCRATCH(bool, must_split, mesh->entity_count, error);
    close_marks(mesh, marked, must_split);

    int cells = mesh->cell_count;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        if (!marked[cell])
            continue;
        if (!can_split(mesh, mesh->cells[cell]))
            return PUM_FAIL(error, PUM_ERROR_LIMIT,
                            "a cell that was split %d times is too small to split again",
                            mesh->nodes[mesh->cells[cell]].level);
        cells += (1 << mesh->dimension) - 1;
    }
    if (cells > MAX_CELLS)
        return PUM_FAIL(error, PUM_ERROR_LIMIT, "the next mesh would have more than %d cells",
                        MAX_CELLS);
    for (int cell = 0; cell < mesh->cell_count; cell++)
        if (marked[cell])
            PUM_TRY(split(mesh, mesh->cells[cell], error));
    return mesh_list_cells(mesh, cells, error);
}
