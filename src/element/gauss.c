#include "element/gauss.h"

#include <gsl/gsl_integration.h>

/* GSL has tables for these counts. For others it allocates, which can raise its error handler,
 * and iterates only to 1e-10. */
static int tabulated(int points)
{
    if (points <= MAX_POINTS)
        return points;
    return points <= 32 ? 32 : LONGEST_RULE;
}

void gauss_rule(int points, struct gauss *rule)
{
    if (points <= 1) {
        *rule = (struct gauss){1, {0.5}, {1}};
        return;
    }
    rule->n = tabulated(points);
    gsl_integration_glfixed_table *table = gsl_integration_glfixed_table_alloc((size_t)rule->n);
    for (int i = 0; i < rule->n; i++)
        gsl_integration_glfixed_point(0, 1, (size_t)i, &rule->point[i], &rule->weight[i], table);
    gsl_integration_glfixed_table_free(table);
}
