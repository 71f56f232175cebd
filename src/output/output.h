/* The files of a solution. */
#ifndef PUMICE_OUTPUT_OUTPUT_H
#define PUMICE_OUTPUT_OUTPUT_H

#include "output/sink.h"
#include "solve/history.h"

/* As pum_solution_write(). */
pum_status output_write(const struct history *history, const char *folder, pum_error *error);

/* The contents of each. */
pum_status write_vtu(struct sink *sink, const struct history *history, pum_error *error);
pum_status write_cube(struct sink *sink, const struct history *history, int field,
                      pum_error *error);
pum_status write_report(struct sink *sink, const struct history *history, pum_error *error);

/* "u", or "psi_1" and so on. */
struct field_name {
    char text[24];
};

struct field_name field_name(const struct history *history, int field);

#endif
