/* Joins the faces that a mesh's periodic links pair. */
#ifndef PUMICE_DOMAIN_PERIODIC_H
#define PUMICE_DOMAIN_PERIODIC_H

#include "domain/draft.h"

/* Sets the masters, and takes those faces off the boundary. Cells are glued by the masters of their
 * corners, which fails where a period is only a cell or two long. *crowded is such a cell, or NONE.
 */
pum_status periodic_join(struct draft *draft, int *crowded, pum_error *error);

#endif
