/* The points of all cells' rules in one list, for coefficients that are known only there.
 *
 * Sampling a field and integrating against the basis are transposes of each other, so an energy and
 * its potential agree exactly, however rough the rule. */
#ifndef PUMICE_ASSEMBLE_CLOUD_H
#define PUMICE_ASSEMBLE_CLOUD_H

#include "assemble/integrator.h"
#include "space/field.h"

struct cloud {
    struct integrator *integrator;
    const struct space *space; /* whose cells have no maps, and whose rules these are */
    size_t *start;             /* of each cell's points */
    size_t size;
};

/* The integrator must be prepared for the space. */
pum_status cloud_create(struct cloud *cloud, struct integrator *integrator,
                        const struct space *space, pum_error *error);
void cloud_destroy(struct cloud *cloud);

/* One grid of a cell. The workspace's sampler is on it, with the values of the enrichments. */
struct patch {
    struct workspace *workspace;
    size_t first; /* of its points */
    double volume;
};
typedef pum_status (*patch_task)(const void *context, const struct patch *patch, pum_error *error);

/* Runs the task on each grid of a cell, which may be that of another space on the same mesh. */
pum_status cloud_visit_cell(const struct cloud *cloud, const struct space *space,
                            const struct cell *cell, struct workspace *workspace,
                            struct table_need need, patch_task task, const void *context,
                            pum_error *error);

/* The same on all cells, in parallel. The tables are for fields, or else for loads. */
pum_status cloud_visit(const struct cloud *cloud, const struct space *space, bool for_fields,
                       patch_task task, const void *context, pum_error *error);

/* Writes the weights of a patch's points. */
void patch_weights(const struct patch *patch, const struct reference *reference, double *weights);

/* Adds the first field to the values. */
pum_status cloud_add_field(const struct cloud *cloud, const struct fields *fields, double *values,
                           pum_error *error);

/* Sets the moments of the values on each cell, as moments_add_source() has them, and laid out as a
 * field's coefficients. */
pum_status cloud_moments(const struct cloud *cloud, const struct space *space, const double *values,
                         double *moments, pum_error *error);

#endif
