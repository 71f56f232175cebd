#include "flux/mean_loads.h"

#include "flux/equilibrate.h"

enum { UNREACHED = -2 };

struct tree {
    const struct skeleton *skeleton;
    const struct cube_form *forms;
    int *start, *neighbours; /* of each cell */
    int *parent;             /* NONE for a root */
    int *order, reached;     /* parents come first */
};

bool holds_its_mean(int dimension, const struct cube_form *form)
{
    return form->mass >= least_cell_mass(dimension, form);
}

/* On the unit cube, |u - mean|^2 on a face is at most (1 / pi^2 + 2 / pi) |grad u|^2. So the mean
 * on a quarter of a face differs from the cell's by less than 2 |grad u|. */
static double crossing_cost(const struct tree *tree, int cell)
{
    return 2 / sqrt(cube_form_softest(&tree->forms[cell], tree->skeleton->primal->dimension));
}

/* What a unit load costs if it goes no farther than a cell, or one of its walls; may be infinite.
 */
static double holding_cost(const struct tree *tree, int cell)
{
    const struct space *space = tree->skeleton->primal;
    double cost = tree->forms[cell].mass > 0 ? 1 / sqrt(tree->forms[cell].mass) : INFINITY;
    for (int number = 0; number < 2 * space->dimension; number++) {
        const struct skeleton_face *face = &tree->skeleton->cells[cell].faces[number];
        if (face->owner && (space->sides[cell].fixed >> number & 1))
            cost = real_min(cost, crossing_cost(tree, cell));
        else if (face->conductance > 0)
            cost = real_min(cost, crossing_cost(tree, cell) + 1 / sqrt(face->conductance));
    }
    return cost;
}

/* The first pass counts them, and the second lists them. */
static void list_neighbours(struct tree *tree)
{
    const struct space *space = tree->skeleton->primal;
    const int faces = 2 * space->dimension;
    for (int pass = 0; pass < 2; pass++) {
        for (int at = 0; at < faces * space->cell_count; at++) {
            const int ends[2] = {at / faces,
                                 tree->skeleton->cells[at / faces].faces[at % faces].beyond};
            for (int k = 0; ends[1] != NONE && k < 2; k++)
                if (pass == 0)
                    tree->start[ends[k] + 2]++;
                else
                    tree->neighbours[tree->start[ends[k] + 1]++] = ends[1 - k];
        }
        for (int cell = 0; pass == 0 && cell < space->cell_count; cell++)
            tree->start[cell + 2] += tree->start[cell + 1];
    }
}

static void reach(struct tree *tree, int cell, int parent)
{
    if (tree->parent[cell] != UNREACHED)
        return;
    tree->parent[cell] = parent;
    tree->order[tree->reached++] = cell;
}

/* The roots are the cells that hold a load well; and in a body that has none, the best there is. */
static void grow(struct tree *tree)
{
    const struct space *space = tree->skeleton->primal;
    for (int cell = 0; cell < space->cell_count; cell++)
        tree->parent[cell] = UNREACHED;
    for (int cell = 0; cell < space->cell_count; cell++)
        if (square(holding_cost(tree, cell)) *
                    least_cell_mass(space->dimension, &tree->forms[cell]) <=
                1 ||
            holds_its_mean(space->dimension, &tree->forms[cell]))
            reach(tree, cell, NONE);
    for (int next = 0; next < space->cell_count; next++) {
        int best = NONE;
        for (int cell = 0; next == tree->reached && cell < space->cell_count; cell++)
            if (tree->parent[cell] == UNREACHED &&
                (best == NONE || holding_cost(tree, cell) < holding_cost(tree, best)))
                best = cell;
        if (best != NONE)
            reach(tree, best, NONE);
        const int cell = tree->order[next];
        for (int k = tree->start[cell]; k < tree->start[cell + 1]; k++)
            reach(tree, tree->neighbours[k], cell);
    }
}

pum_status mean_loads_carry(const struct skeleton *skeleton, const struct cube_form *forms,
                            const struct loads *loads, int count, double *costs, bool *adrift,
                            pum_error *error)
{
    const int dimension = skeleton->primal->dimension;
    const ptrdiff_t cells = skeleton->primal->cell_count;
    PUM_SCRATCH(int, lists, (3 + 4 * dimension) * cells + 2, error);
    PUM_SCRATCH(double, flows, cells, error);
    struct tree tree = {skeleton,      forms, lists + 2 * cells, lists + 3 * cells + 2, lists,
                        lists + cells, 0};
    list_neighbours(&tree);
    grow(&tree);
    for (int field = 0; field < count; field++) {
        memset(flows, 0, (size_t)cells * sizeof *flows);
        for (ptrdiff_t k = cells - 1; k >= 0; k--) {
            const int cell = tree.order[k], parent = tree.parent[cell];
            if (!holds_its_mean(dimension, &forms[cell]))
                flows[cell] += *loads_on_cell(loads, skeleton, cell, field);
            const double flow = fabs(flows[cell]), cost = parent == NONE
                                                              ? holding_cost(&tree, cell)
                                                              : crossing_cost(&tree, cell);
            if (isinf(cost))
                adrift[cell] = true;
            else
                costs[(ptrdiff_t)cell * count + field] += flow * cost;
            if (parent != NONE) {
                costs[(ptrdiff_t)parent * count + field] += flow * crossing_cost(&tree, parent);
                flows[parent] += flows[cell];
            }
        }
    }
    return PUM_OK;
}
