/* What the numbers of a table's columns say of them, whatever their headings do. */
#ifndef PUMICE_TABLES_SURVEY_H
#define PUMICE_TABLES_SURVEY_H

#include "tables/table.h"

struct column_traits {
    bool numeric;       /* somewhere */
    bool whole;         /* all its numbers are integers */
    bool index;         /* and follow each other */
    bool rate;          /* it has the orders, or the ratios, of a column before it */
    double least, most; /* of its numbers */
    double first, last; /* in the two rows that have the least and the most of the table's key */
};

pum_status survey_columns(const struct table_rows *table, struct column_traits traits[MAX_COLUMNS],
                          pum_error *error);

#endif
