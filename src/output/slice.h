/* Pictures of a plane through the mesh and through a field, as HTML figures. */
#ifndef PUMICE_OUTPUT_SLICE_H
#define PUMICE_OUTPUT_SLICE_H

#include "output/extent.h"
#include "output/sink.h"

/* A density is drawn by its logarithm, or nothing but the heaviest core would show. */
enum { DENSITY_DECADES = 5 };

/* In 1D, the mesh is a strip. */
pum_status slice_mesh(struct sink *sink, const struct result *result, const struct extent *extent,
                      pum_error *error);
pum_status slice_field(struct sink *sink, const struct result *result, int field, const char *name,
                       const struct extent *extent, pum_error *error);

#endif
