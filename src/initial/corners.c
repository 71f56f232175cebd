#include "initial/corners.h"

#include "base/numbers.h"
#include "coefficient/operator.h"
#include "initial/ridges.h"
#include "mesh/normal.h"

/* A cell reaches a plane within this share of its size from its centre; a little over half takes in
 * rounding and maps. By judgement. */
static const double REACHING = 0.6;

/* A change of the condition is singular if the two normals have a cosine above this. Milder corners
 * need no safety factor. By judgement. */
static const double JUNCTION_COSINE = 0.2;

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
            face_normal(&cell.box, face, MIDDLE_OF_CELL, normal);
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
    if (problem->domain.user_mesh.cell_count > 0)
        PUM_TRY(ridges_find_singular(mesh, diffusion_degree(&problem->coefficients) != 0, singular,
                                     error));
    if (!problem->open)
        return PUM_OK;
    PUM_SCRATCH(double[4], sums, mesh->entity_count, error);
    find_junctions(discretisation->space, sums, singular);
    return PUM_OK;
}
