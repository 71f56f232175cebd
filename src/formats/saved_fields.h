/* The mesh, the enrichments and the fields of a saved solution. */
#ifndef PUMICE_FORMATS_SAVED_FIELDS_H
#define PUMICE_FORMATS_SAVED_FIELDS_H

#include "formats/binary.h"
#include "space/snapshot.h"

/* Refuses one that cannot be saved. */
pum_status saved_fields_check(const struct snapshot *snapshot, pum_error *error);

/* Writes it, or reads it into a zeroed one. */
void saved_fields_pass(struct binary *binary, struct snapshot *snapshot);

/* One with code, whose dimension is set. */
void saved_formula_pass(struct binary *binary, struct formula *formula);

#endif
