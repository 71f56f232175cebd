/* Gives each cell its chart and its map, and refuses one that the map folds. */
#ifndef PUMICE_DOMAIN_CHARTS_H
#define PUMICE_DOMAIN_CHARTS_H

#include "domain/draft.h"

pum_status charts_create(const struct draft *draft, pum_error *error);

#endif
