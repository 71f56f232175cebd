#include "initial/corners.h"

#include "base/numbers.h"

/* A cell reaches a plane within this share of its size from its centre; a little over half takes in
 * rounding and maps. By judgement. */
static const double REACHING = 0.6;

/* An inner angle is singular from this many times pi on, and a change of the condition if the two
 * normals have a cosine above that. Milder corners need no safety factor. By judgement. */
static const double REENTRANT_ANGLE = 1.05, JUNCTION_COSINE = 0.2;

static bool reaches_plane(const struct box *box, int d, double t)
{
    return fabs(box->origin[d] + box->size[d] / 2 - t) < REACHING * box->size[d];
}

static bool touches_corner(const struct problem *problem, const struct layout *layout,
                           const struct box *box)
{
    const struct domain *domain = &problem->domain;
    for (int k = 0; k < domain->cut_count; k++) {
        const struct bounds *cut = &domain->cuts[k];
        int faces = 0, beside = 0;
        for (int d = 0; d < domain->dimension; d++) {
            const bool face =
                (cut->low[d] > domain->box.low[d] && reaches_plane(box, d, cut->low[d])) ||
                (cut->high[d] < domain->box.high[d] && reaches_plane(box, d, cut->high[d]));
            faces += face;
            beside += face || (box->origin[d] < cut->high[d] &&
                               box->origin[d] + box->size[d] > cut->low[d]);
        }
        if (faces >= 2 && beside == domain->dimension)
            return true;
    }
    int planes = 0;
    const bool jumps = layout != NULL && problem->coefficients.diffusion_interfaces > 0;
    for (int d = 0; jumps && d < domain->dimension; d++) {
        bool reached = false;
        for (int k = 0; k < layout->sites.planes.count[d]; k++)
            reached |= reaches_plane(box, d, layout->sites.planes.at[d][k]);
        planes += reached;
    }
    return planes >= 2;
}

/* The unit normal out of a face, at those fractions of the box. */
static void normal_of(const struct box *box, int face, const double t[3], double normal[3])
{
    const struct slopes_of_map slopes = box_slopes(box, t);
    const double *across = slopes.inverse[face / 2];
    for (int d = 0; d < 3; d++)
        normal[d] = (face % 2 ? 1 : -1) * across[d] / point_length(across);
}

/* A ridge is where two faces of a cell meet: a vertex in 2D, and an edge in 3D. There are 4 for
 * each pair of axes. */
static int ridge_place(int dimension, int ridge, int faces[2])
{
    static const int pairs[3][2] = {{0, 1}, {0, 2}, {1, 2}};
    int place = place_count(dimension) - 1;
    for (int k = 0; k < 2; k++) {
        faces[k] = 2 * pairs[ridge / 4][k] + (ridge >> k & 1);
        place -= (SPANS - faces[k] % 2) * place_count(faces[k] / 2);
    }
    return place;
}

/* Adds up the angles of the coarse cells around each ridge, and counts the boundary faces there. */
static void add_angles(const struct mesh *mesh, int ridges, double (*sums)[4])
{
    for (int tree = 0; tree < mesh->tree_count; tree++)
        for (int ridge = 0; ridge < ridges; ridge++) {
            const int *entity = mesh->nodes[tree].entity;
            int faces[2];
            double *sum = sums[entity[ridge_place(mesh->dimension, ridge, faces)]],
                   t[3] = {0.5, 0.5, 0.5}, normals[2][3];
            for (int k = 0; k < 2; k++)
                t[faces[k] / 2] = faces[k] % 2;
            for (int k = 0; k < 2; k++) {
                normal_of(&mesh->trees[tree], faces[k], t, normals[k]);
                sum[1] += mesh_is_on_boundary(mesh, tree, faces[k]);
            }
            sum[0] += acos(real_clamp(-point_dot(normals[0], normals[1]), -1, 1));
        }
}

static void find_reentrant(const struct mesh *mesh, double (*sums)[4], bool *singular)
{
    const int ridges = 2 * mesh->dimension * (mesh->dimension - 1);
    add_angles(mesh, ridges, sums);
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (int ridge = 0; ridge < ridges; ridge++) {
            const struct node *node = &mesh->nodes[mesh->cells[cell]];
            int faces[2];
            const double *sum =
                sums[mesh->nodes[node->tree].entity[ridge_place(mesh->dimension, ridge, faces)]];
            singular[cell] |= sum[1] > 0 && sum[0] > REENTRANT_ANGLE * PI &&
                              node_is_on_tree_face(node, faces[0]) &&
                              node_is_on_tree_face(node, faces[1]);
        }
}

/* Visits the vertices of the Dirichlet faces, and leaves each its normal; or those of the natural
 * faces, and flags the ones at which the two meet at more than a right angle. */
static void visit_vertices(const struct space *space, bool natural, double (*sums)[4])
{
    const struct mesh *mesh = space->basis->mesh;
    for (int index = 0; index < mesh->cell_count; index++) {
        const struct cell cell = space_cell(space, index);
        for (int face = 0; face < 2 * mesh->dimension; face++) {
            double normal[3];
            if (!((natural ? cell.sides.natural : cell.sides.fixed) >> face & 1))
                continue;
            normal_of(&cell.box, face, MIDDLE_OF_CELL, normal);
            for (int place = 0; place < place_count(mesh->dimension); place++) {
                double *sum = sums[mesh->nodes[cell.node].entity[place]];
                if (place_dimension(place) > 0 || place_digit(place, face / 2) != face % 2)
                    continue;
                if (natural)
                    sum[3] += point_dot(sum, normal) > JUNCTION_COSINE;
                else
                    vector_add(3, 1, normal, sum);
            }
        }
    }
}

static void find_junctions(const struct space *space, double (*sums)[4], bool *singular)
{
    const struct mesh *mesh = space->basis->mesh;
    visit_vertices(space, false, sums);
    visit_vertices(space, true, sums);
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (int place = 0; place < place_count(mesh->dimension); place++)
            singular[cell] |= sums[mesh->nodes[mesh->cells[cell]].entity[place]][3] > 0;
}

pum_status corners_find(const struct discretisation *discretisation, bool *singular,
                        pum_error *error)
{
    const struct problem *problem = discretisation->problem;
    const struct mesh *mesh = &discretisation->mesh;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const struct box hull = mesh_cell_hull(mesh, cell);
        singular[cell] = touches_corner(problem, discretisation->layout, &hull);
    }
    PUM_SCRATCH(double[4], sums, 2 * (size_t)mesh->entity_count, error); /* for the two searches */
    if (problem->domain.user_mesh.cell_count > 0)
        find_reentrant(mesh, sums, singular);
    if (problem->open)
        find_junctions(discretisation->space, sums + mesh->entity_count, singular);
    return PUM_OK;
}
