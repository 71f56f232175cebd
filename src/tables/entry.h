/* One entry of a table, and the ways in which programs and people write a number there. */
#ifndef PUMICE_TABLES_ENTRY_H
#define PUMICE_TABLES_ENTRY_H

#include "base/text.h"

struct entry {
    struct span text;
    double number;
    bool numeric;
    char decimal; /* '.' or ',' if the number has one */
};

/* Beside 1.5e-3 it reads 1,5e-3, 1.5D-03, 1.5-103, 1.5x10^-3, 1/8, 2^-3 and pi/8; and a number with
 * a percent sign, or with a rate in brackets after it. */
struct entry entry_read(struct span text);

/* Whether it is a word, with no digit in it. */
bool entry_is_wordy(struct entry entry);

/* Whether it is what programs and spreadsheets write in place of a number that they lack. */
bool entry_is_missing(struct span text);

#endif
