/* The rows of numbers in a text, apart from its titles, headings and footers. */
#ifndef PUMICE_TABLES_TABLE_H
#define PUMICE_TABLES_TABLE_H

#include "base/error.h"
#include "tables/sheet.h"

struct table_rows {
    const char *path;  /* for messages */
    struct sheet data; /* at the first row of numbers */
    struct row typical;
    struct row header;  /* with a name for each column; or with none */
    struct row above;   /* the last line of words before the numbers, whether or not it is that */
    int key;            /* the first column of numbers */
    double least, most; /* of its entries */
    int rows;
};

/* The table borrows the text. */
pum_status table_find(struct table_rows *table, struct sheet sheet, const char *path,
                      pum_error *error);

/* Reads the next row of numbers; one with a mistake in it too. Start with the table's `data`. */
bool table_next(const struct table_rows *table, struct sheet *sheet, struct row *row);

static inline struct span table_heading(const struct table_rows *table, int column)
{
    return column < table->header.count ? table->header.entries[column].text : span_of("");
}

#endif
