/* The places around which a problem's solution lives or varies quickly, found before any mesh. */
#ifndef PUMICE_SOLVE_SITES_H
#define PUMICE_SOLVE_SITES_H

#include "base/numbers.h"
#include "solve/terrain.h"

/* A nucleus, a well of the potential, or a peak of the source. */
struct site {
    double point[3];
    double length[3]; /* over which the solution varies there; may be infinite */
    double floor;     /* the potential there; no state far below it needs the site */
    double energy;    /* the kinetic energy of a state that is confined to it */
    double cusp;      /* mu, if the solution goes as 1 - mu r there; else 0 */
    double power[3];  /* s, if the source goes as the distance to the -s along that axis; else 0 */
};

static inline double site_shortest(const struct site *site)
{
    return real_min(site->length[0], real_min(site->length[1], site->length[2]));
}

enum { MAX_PLANES = 256 };

struct sites {
    struct site *items;
    int count;
    size_t capacity;
    /* The coordinates of the interfaces that are planes across each axis. */
    double planes[3][MAX_PLANES];
    int plane_count[3];
    uint64_t flat_interfaces; /* a bit for each such interface */
};

pum_status sites_find(struct sites *sites, struct terrain terrain, pum_error *error);

pum_status sites_add(struct sites *sites, const struct site *site, pum_error *error);

/* Adds the peak of a state with these wavenumbers, unless a site is there already. */
pum_status sites_add_peak(struct sites *sites, const struct terrain *terrain, const double point[3],
                          const double wavenumber[3], pum_error *error);

#endif
