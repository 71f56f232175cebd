/* Which column of a table tells the mesh size, and which hold errors: by what the user says, by
 * their headings, and else by their numbers. */
#ifndef PUMICE_TABLES_COLUMNS_H
#define PUMICE_TABLES_COLUMNS_H

#include "tables/headings.h"
#include "tables/table.h"

/* What a user says of a table. */
struct table_hints {
    int dimension; /* or 0 */
    int count;     /* of the roles, or 0 */
    enum role roles[MAX_COLUMNS];
};

/* From words such as "skip,h,error". */
pum_status hints_read_roles(struct table_hints *hints, const char *words, pum_error *error);

struct columns {
    enum role roles[MAX_COLUMNS];
    int size;
    double power; /* h is that column to this power */
    int errors[MAX_COLUMNS], count;
};

/* With `values`, the results need not fall as the mesh does. It may find the table's header. A
 * table that could mean two things is refused. */
pum_status columns_assign(struct columns *columns, struct table_rows *table,
                          const struct table_hints *hints, bool values, pum_error *error);

/* In words, for the caller to free. */
pum_status columns_describe(const struct columns *columns, const struct table_rows *table,
                            bool values, char **words, pum_error *error);

#endif
