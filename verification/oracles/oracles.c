#include "oracles/oracles.h"

#include "support/check.h"

#include <stdio.h>

static double radius_of(const double x[3])
{
    return sqrt(x[0] * x[0] + x[1] * x[1] + x[2] * x[2]);
}

double hydrogen_1s(const double x[3])
{
    return exp(-radius_of(x)) / sqrt(PI);
}

double hydrogen_2s(const double x[3])
{
    return (2 - radius_of(x)) * exp(-radius_of(x) / 2) / sqrt(32 * PI);
}

double hydrogen_2p(const double x[3])
{
    return x[0] * exp(-radius_of(x) / 2) / sqrt(32 * PI);
}

double oscillator_0(const double x[3])
{
    return exp(-square(radius_of(x)) / 2) / sqrt(PI * sqrt(PI));
}

double oscillator_1(const double x[3])
{
    return sqrt(2) * x[0] * oscillator_0(x);
}

double density(double sigma, const double x[3])
{
    const double r = radius_of(x);
    return exp(-2 * r) / PI - exp(-square(r / sigma)) / (PI * sqrt(PI) * pow(sigma, 3));
}

double potential(double sigma, const double x[3])
{
    const double r = radius_of(x);
    return -exp(-2 * r) * (1 + 1 / r) + 1 / r - erf(r / sigma) / r;
}

static void parse_row(char *line, struct oracle_row *row)
{
    char *state = NULL, *word = strtok_r(line, " \n", &state);
    *row = (struct oracle_row){.value = NAN};
    (void)snprintf(row->name, sizeof row->name, "%s", word);
    for (int k = 0; (word = strtok_r(NULL, " \n", &state)) != NULL && *word != '='; k++) {
        CHECK(k < COUNT_OF(row->arguments));
        row->arguments[k] = strtod(word, NULL);
    }
    word = strtok_r(NULL, " \n", &state);
    CHECK(word != NULL && strchr(word, '.') != NULL);
    row->value = strtod(word, NULL);
    row->radius = 0.5 * pow(10, -(double)strlen(strchr(word, '.') + 1));
}

bool oracle_row(int index, struct oracle_row *row)
{
    FILE *file = fopen(SOURCE_DIR "/verification/oracles/table.txt", "r");
    char line[256];
    CHECK(file != NULL);
    while (index >= 0 && fgets(line, sizeof line, file) != NULL)
        index -= line[0] != '#' && line[0] != '\n';
    CHECK(fclose(file) == 0);
    if (index < 0)
        parse_row(line, row);
    return index < 0;
}

double oracle(const char *name, double first, double second)
{
    struct oracle_row row;
    for (int index = 0; oracle_row(index, &row); index++)
        if (strcmp(row.name, name) == 0 && row.arguments[0] == first && row.arguments[1] == second)
            return row.value;
    check_failed(__FILE__, __LINE__, "the table has no row %s %g %g", name, first, second);
}
