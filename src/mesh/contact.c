#include "mesh/contact.h"

struct contact mesh_contact(const struct mesh *mesh, int cell, int number, int other)
{
    const int dimension = mesh->dimension, place = place_of_face(dimension, number / 2, number % 2);
    const struct node *near = &mesh->nodes[mesh->cells[cell]],
                      *far = &mesh->nodes[mesh->cells[other]];
    const int entity = mesh->hanging[cell] >> place & 1 ? mesh_entity_above(mesh, near, place)
                                                        : near->entity[place];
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
