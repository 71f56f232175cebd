#include "tables/survey.h"

#include "base/memory.h"
#include "base/numbers.h"

/* So many rows tell enough, and bound the work. */
enum { MOST_ROWS = 32 };

/* A printed rate may be off by this much, and by that share: it has two decimals, and comes from
 * errors of which two or three digits are printed. By judgement. */
static const double RATE_ROUNDING = 0.03, RATE_SHARE = 0.02;

/* The rows that have all their columns. What is no number is NaN. */
struct numbers {
    double at[MOST_ROWS][MAX_COLUMNS];
    int rows;
};

/* A way to make a rate of the errors in one column: their ratio, if there is no factor; or else its
 * logarithm over that factor, and over the logarithm of another column's ratio, or of 2. */
struct rate_rule {
    int error, size;
    double factor;
};

static double rate_between(const double *before, const double *after, struct rate_rule rule)
{
    const double ratio = fabs(before[rule.error] / after[rule.error]),
                 step = rule.size != NONE ? before[rule.size] / after[rule.size] : 2;
    return rule.factor == 0 ? fmax(ratio, 1 / ratio) : fabs(log(ratio) / log(step) / rule.factor);
}

/* A rate stands in the finer of its two rows, which comes first if the table runs backwards. */
static bool follows(const struct numbers *numbers, int column, struct rate_rule rule)
{
    for (int back = 0; back < 2; back++) {
        int matches = 0, misses = 0;
        for (int row = 1; row < numbers->rows; row++) {
            const double rate = rate_between(numbers->at[row - 1], numbers->at[row], rule),
                         printed = fabs(numbers->at[row - back][column]);
            const bool close = fabs(printed - rate) <= RATE_ROUNDING + RATE_SHARE * rate;
            matches += close && rate > 2 * RATE_ROUNDING;
            misses += !close && isfinite(rate);
        }
        /* One match may be chance, unless the other row has no rate. */
        const double other = numbers->at[back ? numbers->rows - 1 : 0][column];
        if (misses == 0 && matches >= (isnan(other) || other == 0 ? 1 : 3))
            return true;
    }
    return false;
}

static bool is_rate(const struct numbers *numbers, int column)
{
    enum { MOST_DIMENSIONS = 3 };
    for (int error = 1; error < column; error++)
        for (int size = NONE; size < error; size++)
            for (int dimension = 0; dimension <= MOST_DIMENSIONS; dimension++)
                if (follows(numbers, column,
                            (struct rate_rule){error, size, dimension > 0 ? 1.0 / dimension : 0}))
                    return true;
    return false;
}

static struct column_traits traits_of(const struct numbers *numbers, int column, int key)
{
    struct column_traits own = {.whole = true, .least = INFINITY, .most = -INFINITY};
    int first = 0, last = 0;
    for (int row = 0; row < numbers->rows; row++) {
        const double number = numbers->at[row][column];
        own.numeric |= !isnan(number);
        own.whole &= number == floor(number);
        own.least = fmin(own.least, number);
        own.most = fmax(own.most, number);
        first = numbers->at[row][key] < numbers->at[first][key] ? row : first;
        last = numbers->at[row][key] > numbers->at[last][key] ? row : last;
    }
    own.index = own.whole && numbers->rows > 1 && own.most - own.least == numbers->rows - 1;
    own.rate = is_rate(numbers, column);
    own.first = numbers->at[first][column];
    own.last = numbers->at[last][column];
    return own;
}

pum_status survey_columns(const struct table_rows *table, struct column_traits traits[MAX_COLUMNS],
                          pum_error *error)
{
    PUM_SCRATCH(struct numbers, numbers, 1, error);
    const int count = table->typical.count;
    struct row row;
    for (struct sheet sheet = table->data;
         numbers->rows < MOST_ROWS && table_next(table, &sheet, &row);) {
        if (row.count != count && sheet.separator == ' ')
            continue;
        for (int k = 0; k < count; k++)
            numbers->at[numbers->rows][k] =
                k < row.count && row.entries[k].numeric ? row.entries[k].number : NAN;
        numbers->rows++;
    }
    for (int k = 0; k < count; k++)
        traits[k] = traits_of(numbers, k, table->key);
    return PUM_OK;
}
