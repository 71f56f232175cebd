/* Pictures of a plane through the mesh, a field and the potential. */
#ifndef PUMICE_OUTPUT_SLICE_H
#define PUMICE_OUTPUT_SLICE_H

#include "driver/history.h"
#include "output/extent.h"
#include "output/picture.h"

/* A density is drawn by its logarithm, or nothing but the heaviest core would show. */
enum { DENSITY_DECADES = 5 };

/* Of the planes through the field's peak, the one that shows the most of it. */
pum_status slice_choose(const struct result *result, int field, const struct extent *extent,
                        struct plane *plane, pum_error *error);

pum_status slice_mesh(struct sink *sink, const struct result *result, const struct plane *plane,
                      pum_error *error);

/* `largest` is the field's, in size. */
pum_status slice_field(struct sink *sink, const struct result *result, int field, const char *name,
                       const struct plane *plane, double largest, pum_error *error);
pum_status slice_potential(struct sink *sink, const struct history *history,
                           const struct plane *plane, pum_error *error);

#endif
