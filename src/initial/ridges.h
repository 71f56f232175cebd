/* The angles at which the coarse cells meet. A ridge is where two faces of a cell meet: a vertex in
 * 2D, and an edge in 3D. */
#ifndef PUMICE_INITIAL_RIDGES_H
#define PUMICE_INITIAL_RIDGES_H

#include "base/notes.h"
#include "domain/user_mesh.h"
#include "mesh/normal.h"

/* Flags the cells at a re-entrant ridge; and if `jumps`, at a corner of a material. */
pum_status ridges_find_singular(const struct mesh *mesh, bool jumps, bool *singular,
                                pum_error *error);

/* Says so where the cells of a user's mesh only come near the shape that is meant. */
pum_status ridges_note_curves(const struct mesh *mesh, const struct user_mesh *user_mesh,
                              struct notes *notes, pum_error *error);

#endif
