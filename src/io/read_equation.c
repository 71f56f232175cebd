/* The [problem] section. */
#include "formats/elements.h"
#include "io/reading.h"

#include "base/numbers.h"
#include "formats/textfile.h"
#include "formats/xyz.h"

#include <math.h>

static const struct setting *find(const struct reading *reading, const char *key)
{
    return reading_find(reading, SECTION_PROBLEM, key);
}

static pum_status read_function(const struct reading *reading, const char *key,
                                const char *otherwise, struct function *function)
{
    const struct setting *setting = find(reading, key);
    if (setting != NULL)
        return value_function(setting, &reading->scope, function, reading->error);
    PUM_TRY(text_format(&function->name, reading->error, "%s: '%s'",
                        reading_place(reading, SECTION_PROBLEM), key));
    return formula_parse(&function->formula, span_of(otherwise), &reading->scope, reading->error);
}

static pum_status read_nucleus(const struct reading *reading, const struct setting *setting,
                               struct nucleus *nucleus)
{
    pum_error *error = reading->error;
    const int dimension = reading->scope.dimension;
    if (dimension == 1)
        return SETTING_REFUSE(
            setting, error, "%s",
            "needs 2 or 3 dimensions, as -1/|x| has no ground state in 1D; use 'potential'");
    PUM_TRY(value_refuse_decimal_comma(setting, reading->error));
    PUM_TRY(text_format(&nucleus->name, error, "%s: the nucleus", setting->place));
    struct span rest = span_of(setting->value), first;
    list_next(&rest, ' ', &first);
    PUM_TRY(value_part_numbers(setting, rest, &reading->scope, dimension,
                               dimension == 3 ? "SYMBOL-or-CHARGE x y z" : "SYMBOL-or-CHARGE x y",
                               nucleus->position, error));
    nucleus->charge = element_number(first);
    if (nucleus->charge > 0)
        return PUM_OK;
    const pum_status status =
        value_part_number(setting, first, &reading->scope, &nucleus->charge, error);
    if (status == PUM_ERROR_MEMORY || (status == PUM_OK && nucleus->charge > 0))
        return status;
    return SETTING_REFUSE(setting, error,
                          "must start with an element's symbol or a positive charge, not '%.*s'",
                          SPAN_ARGUMENTS(first));
}

static pum_status read_molecule(const struct reading *reading, const struct setting *setting)
{
    struct problem *problem = reading->problem;
    if (reading->scope.dimension != 3)
        return SETTING_REFUSE(setting, reading->error, "needs 3 dimensions, and the domain has %d",
                              reading->scope.dimension);
    char *path = NULL, *text = NULL;
    pum_status status = settings_path(reading->settings, setting, &path, reading->error);
    if (status == PUM_OK)
        status = error_locate(reading->error, textfile_read(path, &text, reading->error),
                              setting->place);
    if (status == PUM_OK)
        status = xyz_parse(text, path, &problem->coefficients, &problem->notes, reading->error);
    free(path);
    free(text);
    return status;
}

struct seat {
    double position[3];
    int index;
};

static int compare_seats(const void *left, const void *right)
{
    const struct seat *a = left, *b = right;
    for (int d = 0; d < 3; d++)
        if (a->position[d] != b->position[d])
            return compare_reals(&a->position[d], &b->position[d]);
    return a->index - b->index;
}

static pum_status refuse_coinciding(const struct coefficients *coefficients, pum_error *error)
{
    struct seat *seats;
    PUM_TRY(PUM_ALLOCATE(seats, coefficients->nucleus_count, error));
    for (int k = 0; k < coefficients->nucleus_count; k++) {
        memcpy(seats[k].position, coefficients->nuclei[k].position, sizeof seats->position);
        seats[k].index = k;
    }
    qsort(seats, (size_t)coefficients->nucleus_count, sizeof *seats, compare_seats);
    pum_status status = PUM_OK;
    for (int k = 1; status == PUM_OK && k < coefficients->nucleus_count; k++)
        if (point_distance(seats[k - 1].position, seats[k].position) == 0)
            status = PUM_BAD_INPUT(
                error, "%s lies on nucleus %d; move it, or give one nucleus with both charges",
                coefficients->nuclei[seats[k].index].name, seats[k - 1].index + 1);
    free(seats);
    return status;
}

static pum_status read_nuclei(const struct reading *reading)
{
    struct coefficients *coefficients = &reading->problem->coefficients;
    const struct setting *setting = find(reading, "nucleus"), *molecule = find(reading, "molecule");
    const int count = reading_count(reading, SECTION_PROBLEM, "nucleus");
    if (count > MAX_NUCLEI)
        return SETTING_REFUSE(setting, reading->error, "is given more than %d times", MAX_NUCLEI);
    PUM_TRY(PUM_ALLOCATE(coefficients->nuclei, count, reading->error));
    for (; setting != NULL; setting = reading_again(reading, setting))
        PUM_TRY(
            read_nucleus(reading, setting, &coefficients->nuclei[coefficients->nucleus_count++]));
    if (molecule != NULL)
        PUM_TRY(read_molecule(reading, molecule));
    return refuse_coinciding(coefficients, reading->error);
}

static pum_status read_eigenvalues(const struct reading *reading)
{
    struct problem *problem = reading->problem;
    const struct setting *setting = find(reading, "eigenvalues");
    if (setting == NULL)
        return PUM_OK;
    PUM_TRY(value_refuse_decimal_comma(setting, reading->error));
    const int count = list_length(span_of(setting->value), ' ');
    PUM_TRY(PUM_ALLOCATE(problem->eigenvalues, count, reading->error));
    PUM_TRY(value_part_numbers(setting, span_of(setting->value), &reading->scope, count, "",
                               problem->eigenvalues, reading->error));
    problem->eigenvalue_count = count;
    for (int k = 1; k < count; k++)
        if (problem->eigenvalues[k] < problem->eigenvalues[k - 1])
            return SETTING_REFUSE(setting, reading->error,
                                  "must come lowest first, but %g follows %g",
                                  problem->eigenvalues[k], problem->eigenvalues[k - 1]);
    return PUM_OK;
}

static pum_status read_schrodinger(const struct reading *reading)
{
    struct problem *problem = reading->problem;
    struct coefficients *coefficients = &problem->coefficients;
    PUM_TRY(
        reading_forbid(reading, SECTION_PROBLEM,
                       (const char *const[]){"source", "density", "diffusion", "reaction", NULL},
                       "applies only with equation = poisson"));
    coefficients->eigenproblem = true;
    PUM_TRY(value_integer(find(reading, "states"), &reading->scope, 1, MAX_STATES, &problem->states,
                          reading->error));
    PUM_TRY(read_function(reading, "potential", "0", &coefficients->reaction));
    PUM_TRY(read_function(reading, "mass", "1", &coefficients->diffusion));
    PUM_TRY(function_rescale(&coefficients->diffusion, 0.5, -1, reading->error));
    PUM_TRY(read_nuclei(reading));
    PUM_TRY(read_eigenvalues(reading));
    if (reading->use == USE_VERIFY && find(reading, "states") == NULL)
        problem->states = int_max(1, int_min(problem->eigenvalue_count, MAX_STATES));
    return PUM_OK;
}

static pum_status read_poisson(const struct reading *reading)
{
    struct coefficients *coefficients = &reading->problem->coefficients;
    PUM_TRY(reading_forbid(reading, SECTION_PROBLEM,
                           (const char *const[]){"states", "potential", "mass", "nucleus",
                                                 "molecule", "eigenvalues", NULL},
                           "does not apply to equation = poisson"));
    PUM_TRY(read_function(reading, "diffusion", "1", &coefficients->diffusion));
    PUM_TRY(read_function(reading, "reaction", "0", &coefficients->reaction));
    if (find(reading, "density") != NULL) {
        PUM_TRY(reading_forbid(reading, SECTION_PROBLEM, (const char *const[]){"source", NULL},
                               "and 'density' both give the right-hand side; keep one of them"));
        PUM_TRY(read_function(reading, "density", "0", &coefficients->source));
        return function_rescale(&coefficients->source, 4 * PI, 1, reading->error);
    }
    if (find(reading, "source") == NULL && function_is_given(&coefficients->exact))
        return PUM_OK;
    return read_function(reading, "source", "0", &coefficients->source);
}

pum_status read_equation(const struct reading *reading)
{

    struct problem *problem = reading->problem;
    struct coefficients *coefficients = &problem->coefficients;
    const struct setting *setting = find(reading, "equation");
    const char *names[MOST_NAMES] = {NULL};
    int index = 0;
    for (int k = 0; EQUATIONS[k] != NULL; k++)
        names[k] = EQUATIONS[k]->name;
    PUM_TRY(value_keyword(setting, names, &index, reading->error));
    const struct equation_type *equation = problem->equation = EQUATIONS[index];
    if (!equation->electrons)
        PUM_TRY(reading_forbid(reading, SECTION_PROBLEM,
                               (const char *const[]){"charge", "functional", NULL},
                               "applies only with equation = kohn-sham"));

    PUM_TRY(span_copy(span_of(reading_place(reading, SECTION_PROBLEM)), &problem->place,
                      reading->error));

    problem->states = 1;
    coefficients->dimension = reading->scope.dimension;
    coefficients->diffusion.positive = true;
    PUM_TRY(value_function(find(reading, "exact"), &reading->scope, &coefficients->exact,
                           reading->error));
    PUM_TRY(equation->eigenproblem ? read_schrodinger(reading) : read_poisson(reading));
    if (equation->electrons)
        PUM_TRY(read_electrons(reading, setting));
    return coefficients_find_features(coefficients, reading->error);
}
