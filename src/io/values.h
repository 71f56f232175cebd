/* Reads the value of a setting as a number, a list, a keyword or a function. Wherever a number
 * stands, so may a constant formula. A NULL setting leaves the result as it is; a failure names the
 * place. */
#ifndef PUMICE_IO_VALUES_H
#define PUMICE_IO_VALUES_H

#include "io/reading.h"

/* Takes the next item off a list: up to a separator that is outside all brackets. With ' ', items
 * are parted by spaces and commas. False if nothing is left. */
bool list_next(struct span *list, char separator, struct span *item);
int list_length(struct span list, char separator);

/* These read part of a setting's value. The second wants exactly `count` numbers, and `form` says
 * how they are written. */
pum_status value_part_number(const struct reading *reading, const struct setting *setting,
                             struct span text, double *number);
pum_status value_part_numbers(const struct reading *reading, const struct setting *setting,
                              struct span text, int count, const char *form, double *numbers);
pum_status value_part_integer(const struct reading *reading, const struct setting *setting,
                              struct span text, int least, int most, int *integer);

pum_status value_point(const struct reading *reading, const struct setting *setting, double x[3]);
pum_status value_positive(const struct reading *reading, const struct setting *setting,
                          double *number);
pum_status value_integer(const struct reading *reading, const struct setting *setting, int least,
                         int most, int *integer);

/* The index of the value among `words`, which end in NULL. */
pum_status value_keyword(const struct reading *reading, const struct setting *setting,
                         const char *const *words, int *index);

/* `yes` or `no`. */
pum_status value_answer(const struct reading *reading, const struct setting *setting, bool *answer);

/* In a list of numbers, "0,5" might be one or two. */
pum_status value_refuse_decimal_comma(const struct reading *reading, const struct setting *setting);

pum_status value_function(const struct reading *reading, const struct setting *setting,
                          struct function *function);

/* Gives a key of [problem] that formula, unless it has a function. */
pum_status value_default(const struct reading *reading, const char *key, const char *text,
                         struct function *function);

#endif
