/* The places around which a problem's solution lives or varies quickly, found before any mesh. */
#ifndef PUMICE_INITIAL_SITES_H
#define PUMICE_INITIAL_SITES_H

#include "initial/planes.h"

struct sites {
    struct site *items;
    int count;
    size_t capacity;
    struct planes planes;
};

pum_status sites_find(struct sites *sites, struct potential potential, pum_error *error);

pum_status sites_add(struct sites *sites, const struct site *site, pum_error *error);

/* Adds the peak of a state with these wavenumbers, unless a site is there already. */
pum_status sites_add_peak(struct sites *sites, const struct potential *potential,
                          const double point[3], const double wavenumber[3], pum_error *error);

#endif
