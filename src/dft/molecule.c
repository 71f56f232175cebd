#include "dft/molecule.h"

#include "algebra/sparse.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "element/grid.h"
#include "space/field.h"

void molecule_sum(const struct molecule *molecule, bool densities, int n, const double *points,
                  double *out)
{
    enum { RUN = 256 };
    double x[3 * RUN], own[RUN];
    memset(out, 0, (size_t)n * sizeof *out);
    for (int first = 0; first < n; first += RUN) {
        const int count = int_min(RUN, n - first);
        batch_take(n, points, first, count, x);
        for (int k = 0; k < molecule->nucleus_count; k++) {
            const struct atom *atom = molecule_atom(molecule, k);
            radial_evaluate(densities ? &atom->density : &atom->potential,
                            molecule->nuclei[k].position, count, x, JET_VALUE, own);
            vector_add(count, 1, own, out + first);
        }
    }
}

/* The attraction of the nuclei, and exchange. */
static int energy_density(size_t count, const double *points, double *values, void *context)
{
    const struct molecule *molecule = context;
    for (size_t i = 0; i < count; i++) {
        double density = 0, attraction = 0;
        for (int k = 0; k < molecule->nucleus_count; k++) {
            const double r = point_distance(points + 3 * i, molecule->nuclei[k].position);
            density += radial_value(&molecule_atom(molecule, k)->density, r);
            attraction += molecule->nuclei[k].charge / (r + TINY);
        }
        values[i] = density * (attraction + cbrt(density));
    }
    return 0;
}

pum_status molecule_create(struct molecule *molecule, const struct coefficients *coefficients,
                           double electrons, const struct functional *functional, pum_error *error)
{
    *molecule = (struct molecule){.nuclei = coefficients->nuclei,
                                  .nucleus_count = coefficients->nucleus_count,
                                  .electrons = electrons,
                                  .functional = functional,
                                  .highest = -INFINITY};
    double protons = 0;
    for (int k = 0; k < molecule->nucleus_count; k++)
        protons += molecule->nuclei[k].charge;
    for (int k = 0; k < molecule->nucleus_count; k++) {
        const double charge = molecule->nuclei[k].charge;
        struct atom **atom = &molecule->atoms[(int)charge];
        if (*atom == NULL) {
            PUM_TRY(PUM_ALLOCATE(*atom, 1, error));
            PUM_TRY(atom_solve(*atom, functional, charge, charge * real_min(1, electrons / protons),
                               error));
        }
        for (const struct shell *shell = (*atom)->shells;
             shell < (*atom)->shells + (*atom)->shell_count; shell++) {
            molecule->binding -= shell->occupation * shell->energy;
            molecule->lowest = real_min(molecule->lowest, shell->energy);
            molecule->highest = real_max(molecule->highest, shell->energy);
        }
    }
    PUM_TRY(function_call(&molecule->energy_density,
                          (struct callback){energy_density, NULL, molecule}, 3, error));
    return span_copy(span_of("the atoms' density"), &molecule->energy_density.name, error);
}

void molecule_destroy(struct molecule *molecule)
{
    for (int charge = 0; charge <= HEAVIEST_ATOM; charge++)
        free(molecule->atoms[charge]);
    function_destroy(&molecule->energy_density);
    *molecule = (struct molecule){0};
}

struct bounds molecule_box(const struct molecule *molecule, double energy, double dilation)
{
    struct bounds box = EMPTY_BOUNDS;
    for (int k = 0; k < molecule->nucleus_count; k++) {
        const struct atom *atom = molecule_atom(molecule, k);
        double radius = 0;
        for (int j = 0; j < atom->shell_count; j++)
            radius = real_max(radius, dilation * shell_reach(atom, &atom->shells[j], energy));
        bounds_include(&box, molecule->nuclei[k].position, radius);
    }
    return box;
}

void molecule_confine(struct molecule *molecule, const struct bounds *box)
{
    for (int charge = 0; charge <= HEAVIEST_ATOM; charge++) {
        double radius = INFINITY;
        for (int k = 0; k < molecule->nucleus_count; k++)
            for (int d = 0; molecule->nuclei[k].charge == charge && d < 3; d++) {
                const double x = molecule->nuclei[k].position[d];
                radius = real_min(radius, real_min(x - box->low[d], box->high[d] - x));
            }
        if (molecule->atoms[charge] != NULL)
            atom_confine(molecule->atoms[charge], radius);
    }
}

double molecule_repulsion(const struct molecule *molecule)
{
    const struct nucleus *nuclei = molecule->nuclei;
    double energy = 0;
    for (int k = 0; k < molecule->nucleus_count; k++)
        for (int j = 0; j < k; j++)
            energy += nuclei[j].charge * nuclei[k].charge /
                      point_distance(nuclei[j].position, nuclei[k].position);
    return energy;
}

/* A shell's table is multiplied by the coordinate along each axis from *first to before *end, or by
 * 1 for NO_AXIS. */
static void list_axes(const struct atom *atom, int shell, int *first, int *end)
{
    *first = atom->shells[shell].l == 0 ? NO_AXIS : 0;
    *end = atom->shells[shell].l > 0 || shell == atom->shell_count - 1 ? 3 : 0;
}

int molecule_guess_count(const struct molecule *molecule)
{
    int count = 0;
    for (int k = 0; k < molecule->nucleus_count; k++)
        for (int shell = 0, first, end; shell < molecule_atom(molecule, k)->shell_count; shell++) {
            list_axes(molecule_atom(molecule, k), shell, &first, &end);
            count += end - first;
        }
    return count;
}

static int find_component(const struct basis *basis, const struct radial *table,
                          const double center[3])
{
    for (int k = 1; k < basis->component_count; k++) {
        const struct function *function = basis->components[k].function;
        if (function->table != NULL && function->table->terms[0][0] == table->terms[0][0] &&
            point_distance(function->center, center) == 0)
            return k;
    }
    return 0;
}

static void guess(const struct space *space, const struct radial *table, const double center[3],
                  int axis, double *vector)
{
    const int component = find_component(space->basis, table, center);
    for (int index = 0; index < space->cell_count; index++) {
        const struct box box = space_cell(space, index).box;
        double corners[8], x[3];
        for (int c = 0; c < 8; c++) {
            box_point(&box, CORNER_OF_CELL(c), x);
            corners[c] = (axis == NO_AXIS ? 1 : x[axis] - center[axis]) *
                         (component > 0 ? 1 : radial_value(table, point_distance(x, center)));
        }
        fields_set_linear(space, index, component, corners, vector);
    }
}

void molecule_guess(const struct molecule *molecule, const struct space *space, double *vectors)
{
    for (int k = 0; k < molecule->nucleus_count; k++) {
        const struct atom *atom = molecule_atom(molecule, k);
        for (int shell = 0, axis, end; shell < atom->shell_count; shell++)
            for (list_axes(atom, shell, &axis, &end); axis < end;
                 axis++, vectors += space->unknown_count)
                guess(space, &atom->shells[shell].orbital, molecule->nuclei[k].position, axis,
                      vectors);
    }
}
