#include "mesh/orientation.h"

/* `entity` is the face that the two share. */
static struct orientation orient(const struct mesh *mesh, const struct node *near, int number,
                                 const struct node *far, int entity)
{
    const int place = mesh_face_place(mesh, number);
    struct orientation orientation = {.number = number ^ 1};
    for (int tried = 0; tried < 2 * mesh->dimension &&
                        far->entity[mesh_face_place(mesh, orientation.number)] != entity;
         tried++)
        orientation.number = tried;

    /* Each sees the face against the entity's own axes. */
    const int mine = near->orientation[place],
              its = far->orientation[mesh_face_place(mesh, orientation.number)];
    orientation.swapped = (mine ^ its) & SWAPPED;
    orientation.axis[number / 2] = orientation.number / 2;
    for (int rank = 0; rank < mesh->dimension - 1; rank++) {
        const int d = rank + (rank >= number / 2), beyond = rank ^ orientation.swapped;
        orientation.axis[d] = beyond + (beyond >= orientation.number / 2);
        orientation.backwards[d] = (mine >> d ^ its >> orientation.axis[d]) & 1;
    }
    return orientation;
}

struct orientation mesh_orientation(const struct mesh *mesh, int cell, int number, int other)
{
    const int place = mesh_face_place(mesh, number);
    const struct node *near = &mesh->nodes[mesh->cells[cell]];
    return orient(mesh, near, number, &mesh->nodes[mesh->cells[other]],
                  mesh->hanging[cell] >> place & 1 ? mesh_entity_above(mesh, near, place)
                                                   : near->entity[place]);
}

struct orientation mesh_orientation_of_trees(const struct mesh *mesh, int tree, int number,
                                             int other)
{
    const struct node *near = &mesh->nodes[tree];
    return orient(mesh, near, number, &mesh->nodes[other],
                  near->entity[mesh_face_place(mesh, number)]);
}
