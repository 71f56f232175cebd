/* Reads the value of a setting as a number, a list, a keyword or a function. Wherever a number
 * stands, so may a constant formula. A NULL setting leaves the result as it is; a failure names the
 * place. */
#ifndef PUMICE_IO_VALUES_H
#define PUMICE_IO_VALUES_H

#include "formula/function.h"
#include "io/settings.h"

/* Fails with "place: 'key' ...". */
#define SETTING_REFUSE(setting, error, format, ...)                                                \
    PUM_BAD_INPUT(error, "%s: '%s' " format, (setting)->place, (setting)->key, __VA_ARGS__)

/* Takes the next item off a list: up to a separator that is outside all brackets. With ' ', items
 * are parted by spaces and commas. False if nothing is left. */
bool list_next(struct span *list, char separator, struct span *item);
int list_length(struct span list, char separator);

/* These read part of a setting's value. The second wants exactly `count` numbers, and `form` says
 * how they are written. */
pum_status value_part_number(const struct setting *setting, struct span text,
                             const struct scope *scope, double *number, pum_error *error);
pum_status value_part_numbers(const struct setting *setting, struct span text,
                              const struct scope *scope, int count, const char *form,
                              double *numbers, pum_error *error);
pum_status value_part_integer(const struct setting *setting, struct span text,
                              const struct scope *scope, int least, int most, int *integer,
                              pum_error *error);

pum_status value_positive(const struct setting *setting, const struct scope *scope, double *number,
                          pum_error *error);
pum_status value_integer(const struct setting *setting, const struct scope *scope, int least,
                         int most, int *integer, pum_error *error);

/* The index of the value among `words`, which end in NULL. */
pum_status value_keyword(const struct setting *setting, const char *const *words, int *index,
                         pum_error *error);

/* `yes` or `no`. */
pum_status value_answer(const struct setting *setting, bool *answer, pum_error *error);

/* In a list of numbers, "0,5" might be one or two. */
pum_status value_refuse_decimal_comma(const struct setting *setting, pum_error *error);

pum_status value_function(const struct setting *setting, const struct scope *scope,
                          struct function *function, pum_error *error);

#endif
