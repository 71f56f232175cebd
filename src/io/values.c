#include "io/values.h"

#include <math.h>

bool list_next(struct span *list, char separator, struct span *item)
{
    size_t begin = 0;
    while (begin < list->length && (is_space(list->start[begin]) || list->start[begin] == ','))
        begin++;
    size_t end = begin;
    for (int depth = 0; end < list->length; end++) {
        const char c = list->start[end];
        if (depth <= 0 && (c == ',' || (separator == ' ' && is_space(c))))
            break;
        depth += (c == '(') - (c == ')');
    }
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

static pum_status parse(const struct reading *reading, const struct setting *setting,
                        struct span text, struct formula *formula)
{
    const pum_status status = formula_parse(formula, text, &reading->scope, reading->error);
    return error_locate(reading->error, error_locate(reading->error, status, setting->key),
                        setting->place);
}

pum_status value_part_number(const struct reading *reading, const struct setting *setting,
                             struct span text, double *number)
{
    struct formula formula;
    const pum_status status = parse(reading, setting, text, &formula);
    *number = status == PUM_OK && formula.degree == 0 ? formula_constant(&formula) : NAN;
    formula_destroy(&formula);
    PUM_TRY(status);
    return isfinite(*number) ? PUM_OK
                             : REFUSE(reading, setting, "needs a finite number, not '%.*s'",
                                      SPAN_ARGUMENTS(text));
}

pum_status value_part_numbers(const struct reading *reading, const struct setting *setting,
                              struct span text, int count, const char *form, double *numbers)
{
    if (list_length(text, ' ') != count)
        return REFUSE(reading, setting, "must have the form '%s'", form);
    struct span item;
    for (int k = 0; list_next(&text, ' ', &item); k++)
        PUM_TRY(value_part_number(reading, setting, item, &numbers[k]));
    return PUM_OK;
}

pum_status value_part_integer(const struct reading *reading, const struct setting *setting,
                              struct span text, int least, int most, int *integer)
{
    double number = 0;
    PUM_TRY(value_part_number(reading, setting, text, &number));
    if (number != floor(number) || number < least || number > most)
        return REFUSE(reading, setting, "must be a whole number from %d to %d, not '%.*s'", least,
                      most, SPAN_ARGUMENTS(text));
    *integer = (int)number;
    return PUM_OK;
}

pum_status value_point(const struct reading *reading, const struct setting *setting, double x[3])
{
    static const char *const forms[] = {"x", "x y", "x y z"};
    const int dimension = reading->scope.dimension;
    return setting == NULL ? PUM_OK
                           : value_part_numbers(reading, setting, span_of(setting->value),
                                                dimension, forms[dimension - 1], x);
}

pum_status value_positive(const struct reading *reading, const struct setting *setting,
                          double *number)
{
    if (setting == NULL)
        return PUM_OK;
    PUM_TRY(value_part_number(reading, setting, span_of(setting->value), number));
    return *number > 0 ? PUM_OK : REFUSE(reading, setting, "must be positive, not %g", *number);
}

pum_status value_integer(const struct reading *reading, const struct setting *setting, int least,
                         int most, int *integer)
{
    if (setting == NULL)
        return PUM_OK;
    return value_part_integer(reading, setting, span_of(setting->value), least, most, integer);
}

pum_status value_keyword(const struct reading *reading, const struct setting *setting,
                         const char *const *words, int *index)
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
    return REFUSE(reading, setting, "must be %s, not '%.*s'", list, SPAN_ARGUMENTS(value));
}

pum_status value_function(const struct reading *reading, const struct setting *setting,
                          struct function *function)
{
    if (setting == NULL)
        return PUM_OK;
    PUM_TRY(text_format(&function->name, reading->error, "%s: '%s'", setting->place, setting->key));
    if (callback_is_given(&setting->callback))
        return function_call(function, setting->callback, reading->scope.dimension, reading->error);
    PUM_TRY(parse(reading, setting, span_of(setting->value), &function->formula));
    if (function->formula.faces && setting->section != SECTION_BOUNDARY &&
        setting->section != SECTION_CONSTANTS)
        return REFUSE(reading, setting,
                      "uses nx, ny or nz, which only a [boundary.NAME] has; for a constant of that "
                      "name, define it in [constants]");
    return PUM_OK;
}

pum_status value_default(const struct reading *reading, const char *key, const char *text,
                         struct function *function)
{
    if (function_is_given(function))
        return PUM_OK;
    PUM_TRY(text_format(&function->name, reading->error, "%s: '%s'",
                        reading_place(reading, SECTION_PROBLEM), key));
    return formula_parse(&function->formula, span_of(text), &reading->scope, reading->error);
}

pum_status value_refuse_decimal_comma(const struct reading *reading, const struct setting *setting)
{
    int depth = 0;
    for (const char *c = setting->value; *c != '\0'; c++) {
        depth += (*c == '(') - (*c == ')');
        if (depth == 0 && is_digit(c[0]) && c[1] == ',' && is_digit(c[2]))
            return REFUSE(reading, setting,
                          "has a comma between digits; write decimals with a point, and part "
                          "numbers with spaces");
    }
    return PUM_OK;
}

pum_status value_answer(const struct reading *reading, const struct setting *setting, bool *answer)
{
    static const char *const answers[] = {"no", "yes", "false", "true", NULL};
    int index = *answer;
    PUM_TRY(value_keyword(reading, setting, answers, &index));
    *answer = index % 2 == 1;
    return PUM_OK;
}
