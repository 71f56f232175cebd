/* A text of rows and columns, however it was saved: parted by commas, semicolons, tabs, bars or
 * spaces, with or without quotes, and with decimal points or commas. */
#ifndef PUMICE_TABLES_SHEET_H
#define PUMICE_TABLES_SHEET_H

#include "tables/entry.h"

enum { MAX_COLUMNS = 64 };

struct row {
    int line, count;    /* of entries, up to the last that is not blank */
    int numbers, words; /* a dash is neither */
    bool comment, overlong;
    struct entry entries[MAX_COLUMNS];
};

struct sheet {
    const char *next; /* the start of the first unread line, or NULL */
    int line;
    char separator; /* ' ' for any run of spaces, '\n' for two or more */
};

/* With the separator that makes the most numbers of the text. */
struct sheet sheet_open(const char *text);

/* Reads the next line that is not blank or a rule. False at the end. */
bool sheet_next(struct sheet *sheet, struct row *row);

#endif
