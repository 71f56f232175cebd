/* Which boundary condition holds where.
 *
 * A point of the boundary goes to the first condition that claims it, but for slivers round a
 * corner. A face on which that changes is *mixed*; interval arithmetic finds such faces. */
#ifndef PUMICE_SPACE_BOUNDARY_H
#define PUMICE_SPACE_BOUNDARY_H

#include "coefficient/range.h"
#include "domain/user_mesh.h"
#include "space/sides.h"

/* A condition on the faces of a group, or wherever `where` is not zero, or else everywhere. */
struct boundary {
    const struct function *where;
    const struct function *value; /* NULL is zero */
    const struct group *group;
    bool natural; /* a du/dn + alpha u = value, and not u = value */
    bool derived; /* natural, and `value` is the solution, from which the data follow */
    const struct function *alpha; /* NULL is zero */
};

/* Who has a face. A mixed one counts as its first Dirichlet condition's, if it has one. */
struct ownership {
    int owner; /* NONE for an inner face, or one that none claims */
    bool mixed;
};

struct boundary_use {
    bool claims;   /* any part of the boundary */
    double sliver; /* the widest that it was denied, as a share of its side */
};

struct boundary_map {
    const struct mesh *mesh;
    const struct boundary *conditions;
    int count;
    struct boundary_use *uses; /* of each condition */
    struct ownership *faces;   /* of each coarse face; NULL if there are no conditions */
    struct domain_sides sides;
    int branches; /* that the scan of a face may take */
};

/* The mesh and the conditions are borrowed. */
pum_status boundary_map_create(struct boundary_map *map, const struct mesh *mesh,
                               const struct boundary *conditions, int count, pum_error *error);
void boundary_map_destroy(struct boundary_map *map);

/* Whether any Dirichlet condition has a value other than 0. */
bool boundary_has_dirichlet_data(const struct boundary_map *map);

/* Whether the condition changes within a face of a coarse cell. */
bool boundary_has_mixed_faces(const struct boundary_map *map);

/* Part of face `number`, 2 * axis + side, of a coarse cell: a box of its chart, flat across it. */
struct face_part {
    int tree, number;
    struct box box;
};

static inline struct face_part face_of_node(const struct mesh *mesh, int node, int number)
{
    const struct box box = mesh_node_box(mesh, node);
    return (struct face_part){mesh->nodes[node].tree, number, box_face(&box, number)};
}

/* Views of a condition's function that know the normal: at a point of the part, or else for its
 * enclosure over all of it. */
struct function boundary_function_at(const struct function *function, const struct face_part *part,
                                     const double point[3]);
struct function boundary_function_on(const struct function *function, const struct face_part *part);

pum_status boundary_on_part(const struct boundary_map *map, const struct face_part *part,
                            struct ownership *ownership, pum_error *error);

/* The condition at a point of that part, or NONE. */
pum_status boundary_at_point(const struct boundary_map *map, const struct face_part *part,
                             const double point[3], int *found, pum_error *error);

/* A box's hull, as a region. */
struct region region_of_box(const struct box *box);
struct region region_of_bounds(const struct bounds *bounds, int dimension);

/* Is told of each plane across an axis at which the condition changes within a side of a domain
 * whose cells have no maps; perhaps more than once. A junction joins a Dirichlet condition to a
 * natural one. */
struct border_listener {
    void (*hear)(void *context, int axis, int normal, const double point[3], bool junction);
    void *context;
    bool data; /* it wants the jumps of natural data too */
};

pum_status boundary_find_borders(const struct boundary_map *map, struct border_listener listener,
                                 pum_error *error);

#endif
