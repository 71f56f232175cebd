/* How cells meet: across faces that they share, and where they should not. */
#ifndef PUMICE_DOMAIN_CONTACTS_H
#define PUMICE_DOMAIN_CONTACTS_H

#include "domain/draft.h"

/* Lists the faces with their holders. Two that share one must lie on its two sides. */
pum_status contacts_list_faces(struct draft *draft, pum_error *error);

/* Refuses cells that overlap, and finds a place where cells touch without sharing a face. */
pum_status contacts_check_boundary(const struct draft *draft, pum_error *error);

#endif
