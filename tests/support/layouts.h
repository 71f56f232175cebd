/* Potentials and layouts whose parts a test sets by hand. */
#ifndef PUMICE_TESTS_LAYOUTS_H
#define PUMICE_TESTS_LAYOUTS_H

#include "initial/layout.h"
#include "support/scenario.h"

/* Within the description's box; or in all of space, if it has none. */
struct potential potential_of(const char *description);

/* With no sites. The reach is the description's box. */
struct layout *bare_layout(const char *description, double digits);

/* Adds a well of that length along every axis. */
struct site *add_site(struct layout *layout, const double point[3], double length);

#endif
