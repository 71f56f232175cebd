#include "initial/ridges.h"

#include "base/memory.h"

/* An angle is singular from this many times the largest harmless one on. Milder corners need no
 * safety factor. By judgement. */
static const double SINGULAR_ANGLE = 1.05;

/* Straight faces that bend by an angle between these, in radians, seem to follow a curve: from a
 * heptagon's to one well above the rounding of a file's coordinates. By judgement. */
static const double LEAST_BEND = 2e-4, MOST_BEND = 0.96;

struct ridge {
    double angle, own_angle; /* of all cells around it, and of those of one material */
    int material;
    int walls, borders; /* the cells' faces there on the boundary, and beside another material */
};

/* A cell has 4 for each pair of axes. */
static int ridge_count(const struct mesh *mesh)
{
    return 2 * mesh->dimension * (mesh->dimension - 1);
}

static int ridge_entity(const struct mesh *mesh, int tree, int ridge, int faces[2])
{
    static const int pairs[3][2] = {{0, 1}, {0, 2}, {1, 2}};
    int place = place_count(mesh->dimension) - 1;
    for (int k = 0; k < 2; k++) {
        faces[k] = 2 * pairs[ridge / 4][k] + (ridge >> k & 1);
        place -= (SPANS - faces[k] % 2) * place_count(faces[k] / 2);
    }
    return mesh->nodes[tree].entity[place];
}

static int face_entity(const struct mesh *mesh, int tree, int face)
{
    return mesh->nodes[tree].entity[mesh_face_place(mesh, face)];
}

/* Of each entity of the coarse mesh. A face's `borders` is 1 if it parts two materials. */
static pum_status measure(const struct mesh *mesh, struct ridge **measured, pum_error *error)
{
    PUM_TRY(PUM_ALLOCATE(*measured, mesh->entity_count, error));
    struct ridge *all = *measured;
    for (int pass = 0; pass < 2; pass++)
        for (int tree = 0; tree < mesh->tree_count; tree++)
            for (int face = 0; face < 2 * mesh->dimension; face++) {
                struct ridge *own = &all[face_entity(mesh, tree, face)];
                own->borders |= pass == 1 && own->material != mesh->trees[tree].material;
                own->material = pass == 0 ? mesh->trees[tree].material : own->material;
            }
    for (int tree = 0; tree < mesh->tree_count; tree++)
        for (int ridge = 0; ridge < ridge_count(mesh); ridge++) {
            int faces[2];
            struct ridge *own = &all[ridge_entity(mesh, tree, ridge, faces)];
            double t[3] = {0.5, 0.5, 0.5}, normals[2][3];
            for (int k = 0; k < 2; k++)
                t[faces[k] / 2] = faces[k] % 2;
            for (int k = 0; k < 2; k++) {
                face_normal(&mesh->trees[tree], faces[k], t, normals[k]);
                own->walls += mesh_is_on_boundary(mesh, tree, faces[k]);
                own->borders += all[face_entity(mesh, tree, faces[k])].borders;
            }
            const double angle = acos(real_clamp(-point_dot(normals[0], normals[1]), -1, 1));
            own->material = own->angle == 0 ? mesh->trees[tree].material : own->material;
            own->angle += angle;
            own->own_angle += own->material == mesh->trees[tree].material ? angle : 0;
        }
    return PUM_OK;
}

/* Each face between two materials was counted from both sides. */
static bool is_singular(const struct ridge *ridge, bool jumps)
{
    const double widest = real_max(ridge->own_angle, ridge->angle - ridge->own_angle);
    if (ridge->walls > 0 && ridge->angle > SINGULAR_ANGLE * PI)
        return true;
    if (!jumps || ridge->borders == 0)
        return false;
    return ridge->walls > 0 ? ridge->borders > 2 || widest > SINGULAR_ANGLE * PI / 2
                            : ridge->borders > 4 || widest > SINGULAR_ANGLE * PI;
}

pum_status ridges_find_singular(const struct mesh *mesh, bool jumps, bool *singular,
                                pum_error *error)
{
    SCOPED struct ridge *all = NULL;
    PUM_TRY(measure(mesh, &all, error));
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (int ridge = 0; ridge < ridge_count(mesh); ridge++) {
            const struct node *node = &mesh->nodes[mesh->cells[cell]];
            int faces[2];
            singular[cell] |=
                is_singular(&all[ridge_entity(mesh, node->tree, ridge, faces)], jumps) &&
                node_is_on_tree_face(node, faces[0]) && node_is_on_tree_face(node, faces[1]);
        }
    return PUM_OK;
}

/* How many ridges of a coarse cell's walls and borders are slightly bent. */
static int bent_ridges(const struct mesh *mesh, const struct ridge *all, int tree)
{
    int count = 0;
    for (int ridge = 0; ridge < ridge_count(mesh); ridge++) {
        int faces[2];
        const struct ridge *own = &all[ridge_entity(mesh, tree, ridge, faces)];
        const double bend = fabs((own->walls > 0 ? own->angle : own->own_angle) - PI);
        for (int k = 0; k < 2 && bend > LEAST_BEND && bend < MOST_BEND; k++)
            count += own->walls > 0
                         ? mesh_is_on_boundary(mesh, tree, faces[k])
                         : own->borders == 4 && all[face_entity(mesh, tree, faces[k])].borders;
    }
    return count;
}

/* One bend is a corner. A curve has several of the user's cells with two each. */
pum_status ridges_note_curves(const struct mesh *mesh, const struct user_mesh *user_mesh,
                              struct notes *notes, pum_error *error)
{
    for (int tree = 0; tree < mesh->tree_count; tree++)
        if (box_is_curved(&mesh->trees[tree])) {
            notes_add(notes,
                      "the mesh's curved cells are taken as the exact shape; to see how much "
                      "they miss the one you mean, solve again on a finer mesh");
            return PUM_OK;
        }
    SCOPED struct ridge *all = NULL;
    PUM_TRY(measure(mesh, &all, error));
    PUM_SCRATCH(int, bends, mesh->tree_count, error); /* of each of the user's cells */
    const int needed = 2 << (mesh->dimension == 3 ? user_mesh->splits : 0);
    for (int tree = 0, found = 0; tree < mesh->tree_count; tree++) {
        int *own = &bends[user_mesh->parents[tree]];
        const bool short_of_it = *own < needed;
        *own += bent_ridges(mesh, all, tree);
        found += short_of_it && *own >= needed;
        if (found < 2)
            continue;
        double x[3];
        box_center(&mesh->trees[tree], x);
        notes_add(notes,
                  "straight cells seem to stand for a curve near (%.3g, %.3g, %.3g), and it is the "
                  "%s that was solved; for curved cells, mesh with 'gmsh -order 4'",
                  x[0], x[1], x[2], mesh->dimension == 3 ? "polyhedron" : "polygon");
        break;
    }
    return PUM_OK;
}
