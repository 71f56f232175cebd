#include "mesh/contact.h"

/* `entity` is the face that the two share. */
static struct contact contact_of(int dimension, const struct node *near, int number,
                                 const struct node *far, int entity)
{
    const int place = place_of_face(dimension, number / 2, number % 2);
    struct contact contact = {.number = number ^ 1};
    for (int tried = 0;
         tried < 2 * dimension &&
         far->entity[place_of_face(dimension, contact.number / 2, contact.number % 2)] != entity;
         tried++)
        contact.number = tried;

    /* Each sees the face against the entity's own axes. */
    const int
        mine = near->orientation[place],
        its = far->orientation[place_of_face(dimension, contact.number / 2, contact.number % 2)];
    contact.swapped = (mine ^ its) & SWAPPED;
    contact.axis[number / 2] = contact.number / 2;
    for (int rank = 0; rank < dimension - 1; rank++) {
        const int d = rank + (rank >= number / 2), beyond = rank ^ contact.swapped;
        contact.axis[d] = beyond + (beyond >= contact.number / 2);
        contact.backwards[d] = (mine >> d ^ its >> contact.axis[d]) & 1;
    }
    return contact;
}

struct contact mesh_contact(const struct mesh *mesh, int cell, int number, int other)
{
    const int place = place_of_face(mesh->dimension, number / 2, number % 2);
    const struct node *near = &mesh->nodes[mesh->cells[cell]];
    return contact_of(mesh->dimension, near, number, &mesh->nodes[mesh->cells[other]],
                      mesh->hanging[cell] >> place & 1 ? mesh_entity_above(mesh, near, place)
                                                       : near->entity[place]);
}

struct contact mesh_contact_of_trees(const struct mesh *mesh, int tree, int number, int other)
{
    const struct node *near = &mesh->nodes[tree];
    return contact_of(mesh->dimension, near, number, &mesh->nodes[other],
                      near->entity[place_of_face(mesh->dimension, number / 2, number % 2)]);
}
