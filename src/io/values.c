#include "io/values.h"

#include <math.h>

static bool separates(char c, char separator)
{
    return c == ',' || (separator == ' ' && is_space(c));
}

bool list_next(struct span *list, char separator, struct span *item)
{
    size_t begin = 0;
    while (begin < list->length && (is_space(list->start[begin]) || list->start[begin] == ','))
        begin++;
    size_t end = begin;
    for (int depth = 0;
         end < list->length && (depth > 0 || !separates(list->start[end], separator)); end++)
        depth += (list->start[end] == '(') - (list->start[end] == ')');
    *item = (struct span){list->start + begin, end - begin};
    *list = (struct span){list->start + end, list->length - end};
    return item->length > 0;
}

int list_length(struct span list, char separator)
{
    int length = 0;
    for (struct span item; list_next(&list, separator, &item);)
        length++;
    return length;
}

static pum_status parse(const struct setting *setting, struct span text, const struct scope *scope,
                        struct formula *formula, pum_error *error)
{
    const pum_status status = formula_parse(formula, text, scope, error);
    return error_locate(error, error_locate(error, status, setting->key), setting->place);
}

pum_status value_part_number(const struct setting *setting, struct span text,
                             const struct scope *scope, double *number, pum_error *error)
{
    struct formula formula;
    const pum_status status = parse(setting, text, scope, &formula, error);
    *number = status == PUM_OK && formula.degree == 0 ? formula_constant(&formula) : NAN;
    formula_destroy(&formula);
    PUM_TRY(status);
    return isfinite(*number) ? PUM_OK
                             : SETTING_REFUSE(setting, error, "needs a finite number, not '%.*s'",
                                              SPAN_ARGUMENTS(text));
}

pum_status value_part_numbers(const struct setting *setting, struct span text,
                              const struct scope *scope, int count, const char *form,
                              double *numbers, pum_error *error)
{
    if (list_length(text, ' ') != count)
        return SETTING_REFUSE(setting, error, "must have the form '%s'", form);
    struct span item;
    for (int k = 0; list_next(&text, ' ', &item); k++)
        PUM_TRY(value_part_number(setting, item, scope, &numbers[k], error));
    return PUM_OK;
}

pum_status value_part_integer(const struct setting *setting, struct span text,
                              const struct scope *scope, int least, int most, int *integer,
                              pum_error *error)
{
    double number = 0;
    PUM_TRY(value_part_number(setting, text, scope, &number, error));
    if (number != floor(number) || number < least || number > most)
        return SETTING_REFUSE(setting, error, "must be a whole number from %d to %d, not '%.*s'",
                              least, most, SPAN_ARGUMENTS(text));
    *integer = (int)number;
    return PUM_OK;
}

pum_status value_positive(const struct setting *setting, const struct scope *scope, double *number,
                          pum_error *error)
{
    if (setting == NULL)
        return PUM_OK;
    PUM_TRY(value_part_number(setting, span_of(setting->value), scope, number, error));
    return *number > 0 ? PUM_OK
                       : SETTING_REFUSE(setting, error, "must be positive, not %g", *number);
}

pum_status value_integer(const struct setting *setting, const struct scope *scope, int least,
                         int most, int *integer, pum_error *error)
{
    if (setting == NULL)
        return PUM_OK;
    return value_part_integer(setting, span_of(setting->value), scope, least, most, integer, error);
}

pum_status value_keyword(const struct setting *setting, const char *const *words, int *index,
                         pum_error *error)
{
    if (setting == NULL)
        return PUM_OK;
    const struct span value = span_of(setting->value);
    for (int k = 0; words[k] != NULL; k++)
        if (span_equals(value, words[k])) {
            *index = k;
            return PUM_OK;
        }
    char list[WORD_LIST_SIZE];
    text_list_words(words, "or", list);
    return SETTING_REFUSE(setting, error, "must be %s, not '%.*s'", list, SPAN_ARGUMENTS(value));
}

pum_status value_function(const struct setting *setting, const struct scope *scope,
                          struct function *function, pum_error *error)
{
    if (setting == NULL)
        return PUM_OK;
    PUM_TRY(text_format(&function->name, error, "%s: '%s'", setting->place, setting->key));
    if (callback_is_given(&setting->callback))
        return function_call(function, setting->callback, scope->dimension, error);
    return parse(setting, span_of(setting->value), scope, &function->formula, error);
}

pum_status value_refuse_decimal_comma(const struct setting *setting, pum_error *error)
{
    int depth = 0;
    for (const char *c = setting->value; *c != '\0'; c++) {
        depth += (*c == '(') - (*c == ')');
        if (depth == 0 && is_digit(c[0]) && c[1] == ',' && is_digit(c[2]))
            return SETTING_REFUSE(
                setting, error, "%s",
                "has a comma between digits; write decimals with a point, and part "
                "numbers with spaces");
    }
    return PUM_OK;
}

pum_status value_answer(const struct setting *setting, bool *answer, pum_error *error)
{
    static const char *const answers[] = {"no", "yes", "false", "true", NULL};
    int index = *answer;
    PUM_TRY(value_keyword(setting, answers, &index, error));
    *answer = index % 2 == 1;
    return PUM_OK;
}
