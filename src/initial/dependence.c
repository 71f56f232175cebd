#include "initial/dependence.h"

#include "base/numbers.h"

/* More cells than this would seldom change the note, and cost time. By judgement. */
enum { SAMPLES = MAX_DEGREE + 2, MOST_TESTED = 64 };

/* At even steps along an axis of a box, off its middle. */
static void sample_line(const struct function *function, const struct box *box, int axis, int count,
                        double *values)
{
    double points[3 * SAMPLES];
    for (int i = 0; i < count; i++) {
        double t[3] = {OFF_CENTER[0], OFF_CENTER[1], OFF_CENTER[2]}, x[3];
        t[axis] = (i + OFF_CENTER[axis]) / count;
        box_point(box, t, x);
        for (int d = 0; d < 3; d++)
            points[d * count + i] = x[d];
    }
    function_sample(function, count, points, JET_VALUE, values);
}

/* Its differences of the next order vanish along each axis. */
static bool is_polynomial(const struct function *function, const struct box *box, int dimension,
                          int degree)
{
    for (int axis = 0; axis < dimension; axis++) {
        double values[SAMPLES], largest = 0;
        sample_line(function, box, axis, degree + 2, values);
        for (int i = 0; i < degree + 2; i++)
            largest = fmax(largest, fabs(values[i]));
        for (int left = degree + 1; left > 0; left--)
            for (int i = 0; i < left; i++)
                values[i] = (values[i + 1] - values[i]) / 2;
        if (!(fabs(values[0]) <= ROUNDING_OF_TENS * largest))
            return false;
    }
    return true;
}

static bool are_proportional(const struct function *f, const struct function *g,
                             const struct box *box, int dimension)
{
    double a[3 * SAMPLES] = {0}, b[3 * SAMPLES] = {0}, products[3] = {0};
    for (int axis = 0; axis < dimension; axis++) {
        sample_line(f, box, axis, SAMPLES, a + axis * SAMPLES);
        sample_line(g, box, axis, SAMPLES, b + axis * SAMPLES);
    }
    for (int i = 0; i < dimension * SAMPLES; i++) {
        products[0] += a[i] * a[i];
        products[1] += a[i] * b[i];
        products[2] += b[i] * b[i];
    }
    return products[1] != 0 &&
           square(products[1]) >= (1 - ROUNDING_OF_TENS) * products[0] * products[2];
}

/* Whether enrichment k is, on all of its first cells, a polynomial; or with `other`, a multiple of
 * that on all that they share. */
static bool repeats(const struct basis *basis, int k, int other)
{
    const struct mesh *mesh = basis->mesh;
    const struct function *function = basis->components[k].function;
    int tested = 0;
    for (int cell = 0; cell < mesh->cell_count && tested < MOST_TESTED; cell++) {
        const uint8_t *degrees = basis_degrees(basis, mesh->cells[cell]);
        const struct box *tree = &mesh->trees[mesh->nodes[mesh->cells[cell]].tree];
        if (degrees[k] == 0 || degrees[other] == 0)
            continue;
        tested++;
        if (other == 0 ? !is_polynomial(function, tree, mesh->dimension, degrees[0])
                       : !are_proportional(function, basis->components[other].function, tree,
                                           mesh->dimension))
            return false;
    }
    return tested > 0;
}

void dependence_note(const struct basis *basis, int count, struct notes *notes)
{
    for (int k = 1; k <= count && notes->count < MAX_NOTES; k++)
        for (int other = 0; other < k; other++) {
            if (!repeats(basis, k, other))
                continue;
            notes_add(notes,
                      "%s is a dependent enrichment: it is %s%s, and what the space has twice "
                      "counts once",
                      basis->components[k].function->name,
                      other == 0 ? "a polynomial of the space" : "a multiple of ",
                      other == 0 ? "" : basis->components[other].function->name);
            break;
        }
}
