#include "domain/contacts.h"

#include "base/memory.h"

/* As shares of a cell: how far within a face another cell counts as an overlap, and how far beyond
 * it as touching. The second also tells a point on a cell's side from one in it. Both are above the
 * rounding of nodes that were saved with few digits. By judgement. */
static const double OVERLAP_DEPTH = 1e-3, TOUCHING = 1e-6;

static bool face_each_other(const struct user_mesh *mesh, const int faces[2])
{
    double normals[2][3];
    for (int k = 0; k < 2; k++) {
        double t[3] = {0.5, 0.5, 0.5};
        t[faces[k] % 6 / 2] = faces[k] % 2;
        memcpy(normals[k], box_slopes(&mesh->boxes[faces[k] / 6], t).inverse[faces[k] % 6 / 2],
               sizeof *normals);
    }
    return (faces[0] % 2 == faces[1] % 2) != (point_dot(normals[0], normals[1]) > 0);
}

static pum_status add_face(struct draft *draft, int face, pum_error *error)
{
    int vertices[4], number;
    const int before = draft->faces.count, count = draft_face_vertices(draft, face, vertices);
    PUM_TRY(vertex_sets_add(&draft->faces, vertex_set_of(count, vertices), &number, error));
    int *holders = draft->holders[number];
    if (number == before) {
        holders[0] = face;
        holders[1] = NONE;
        return PUM_OK;
    }
    const bool third = holders[1] != NONE;
    holders[1] = face;
    if (!third && face_each_other(draft->mesh, holders))
        return PUM_OK;
    return draft_refuse(draft, face / 6,
                        "is tangled: it overlaps a cell that it shares a face with; move its "
                        "vertices, or mesh again",
                        error);
}

pum_status contacts_list_faces(struct draft *draft, pum_error *error)
{
    const int dimension = draft->mesh->dimension, cells = draft->mesh->cell_count;
    PUM_TRY(PUM_ALLOCATE(draft->holders, 2 * dimension * cells, error));
    PUM_TRY(vertex_sets_reserve(&draft->faces, (size_t)(dimension * cells + cells / 8), error));
    for (int cell = 0; cell < cells; cell++)
        for (int face = 0; face < 2 * dimension; face++)
            PUM_TRY(add_face(draft, 6 * cell + face, error));
    return PUM_OK;
}

/* The other cell, or a negative number, at that depth behind a point of a face. */
static int cell_behind(const struct user_mesh *mesh, int face, const double on_face[3],
                       double depth, double x[3], double t[3])
{
    double own[3] = {on_face[0], on_face[1], on_face[2]};
    own[face % 6 / 2] = face % 2 ? 1 - depth : depth;
    box_point(&mesh->boxes[face / 6], own, x);
    return hulls_find(&mesh->hulls, x, face / 6, t);
}

/* Where cells overlap at all, some part of the boundary lies within a cell. It is sought near the
 * centre and near each corner of a face. */
static bool is_overlapped(const struct user_mesh *mesh, int face)
{
    for (int c = 0; c <= 1 << mesh->dimension; c++) {
        double at[3], x[3], t[3];
        for (int d = 0; d < 3; d++) {
            const double near =
                c >> d & 1 ? 1 - square(OFF_CENTER[d]) / 4 : square(OFF_CENTER[d]) / 4;
            at[d] = c >> mesh->dimension ? OFF_CENTER[d] : near;
        }
        bool inside =
            !(c >> face % 6 / 2 & 1) && cell_behind(mesh, face, at, OVERLAP_DEPTH, x, t) >= 0;
        for (int d = 0; inside && d < mesh->dimension; d++)
            inside = fabs(t[d] - 0.5) < 0.5 - TOUCHING;
        if (inside)
            return true;
    }
    return false;
}

/* How one of the user's vertices lies towards a cell that a face of its own touches. */
static enum slit slit_at(const struct draft *draft, int vertex, int other, double x[3])
{
    const int dimension = draft->mesh->dimension;
    double t[3];
    raw_vertex(draft->tensor, vertex, x);
    box_fractions(&draft->mesh->boxes[other], dimension, x, t);
    int corner = 0, ends = 0;
    for (int d = 0; d < dimension; d++) {
        if (fabs(t[d] - 0.5) > 0.5 + 2 * TOUCHING)
            return NO_SLIT;
        corner |= (t[d] > 0.5) << d;
        ends += fabs(t[d] - 0.5) > 0.5 - 2 * TOUCHING;
    }
    const int its = draft->cells[other].corners[corner];
    if (ends < dimension || its >= draft->given->vertex_count)
        return SLIT_HANGING;
    return its == vertex ? NO_SLIT : SLIT_UNMERGED;
}

static void offer_slit(struct user_mesh *mesh, enum slit slit, const double x[3])
{
    if (slit > mesh->slit) {
        mesh->slit = slit;
        memcpy(mesh->slit_point, x, sizeof mesh->slit_point);
    }
}

static void look_for_slit(const struct draft *draft, int face)
{
    double x[3], t[3];
    int vertices[4];
    const int other = cell_behind(draft->mesh, face, OFF_CENTER, -TOUCHING, x, t),
              count = draft_face_vertices(draft, face, vertices);
    if (other < 0)
        return;
    offer_slit(draft->mesh, SLIT_OF_FACES, x);
    for (int k = 0; k < count; k++)
        if (vertices[k] < draft->given->vertex_count)
            offer_slit(draft->mesh, slit_at(draft, vertices[k], other, x), x);
}

pum_status contacts_check_boundary(const struct draft *draft, pum_error *error)
{
    for (int number = 0; number < draft->faces.count; number++) {
        const int face = draft->holders[number][0];
        if (draft->holders[number][1] != NONE)
            continue;
        if (is_overlapped(draft->mesh, face))
            return draft_refuse(draft, face / 6,
                                "overlaps another cell; in Gmsh, cut the shapes with "
                                "BooleanFragments or Coherence before meshing them",
                                error);
        look_for_slit(draft, face);
    }
    return PUM_OK;
}
