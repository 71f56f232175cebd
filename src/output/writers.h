/* The contents of each output file, and the names of the fields in them. */
#ifndef PUMICE_OUTPUT_WRITERS_H
#define PUMICE_OUTPUT_WRITERS_H

#include "base/print.h"
#include "driver/history.h"
#include "output/sink.h"

pum_status write_vtu(struct sink *sink, const struct history *history, pum_error *error);
pum_status write_cube(struct sink *sink, const struct history *history, int field,
                      pum_error *error);
pum_status write_report(struct sink *sink, const struct history *history, pum_error *error);

/* "u", or "psi_1" and so on. */
struct field_name {
    char text[24];
};

static inline struct field_name field_name(const struct history *history, int field)
{
    struct field_name name = {"u"};
    if (history->states > 0)
        print_into(name.text, sizeof name.text, "psi_%d", field + 1);
    if (field == PUM_DENSITY)
        name = (struct field_name){"density"};
    return name;
}

#endif
