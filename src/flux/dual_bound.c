#include "flux/dual_bound.h"

#include "algebra/sparse.h"
#include "flux/equilibrate.h"
#include "flux/mean_loads.h"

/* The norms of the residuals are raised by this factor, for their quadrature and their rounding.
 * Their rules are those that give the matrices all digits. By judgement. */
static const double NORM_ALLOWANCE = 1.01;

struct cube_form cube_form_of(const struct cell_range *range, int dimension,
                              struct positive_form form)
{
    struct cube_form cube = {
        .mass = range->volume.low *
                (form.share * real_max(range->reaction.low - form.level, 0) + form.mass)};
    for (int d = 0; d < dimension; d++)
        cube.stiffness[d] = form.share * range->diffusion.low * range->stretch[d].low;
    return cube;
}

/* Along each line, a hyperbolic cosine has the least energy. */
double cube_form_conductance(const struct cube_form *form, int axis)
{
    const double stiffness = form->stiffness[axis], rate = sqrt(form->mass / stiffness);
    return stiffness > 0 ? stiffness * rate * tanh(rate) : 0;
}

/* A rest acts only on w, which is what u lacks of a polynomial along the same axes. On a face,
 * |w|^2 is at most that in the cell, and twice |w| |dw/dn|. */
double rest_bound(const struct load_rest *rest, const struct cube_form *form, int dimension,
                  int degree, int face_degree)
{
    const double softest = cube_form_softest(form, dimension);
    double bound = 0;
    for (int d = 0; d < dimension; d++) {
        double along = INFINITY;
        for (int e = 0; e < dimension; e++)
            along = e != d ? real_min(along, form->stiffness[e]) : along;
        const double stiffness = along * legendre_stiffness(face_degree) + form->mass;
        bound += sqrt(rest->faces[d] * (1 / stiffness + 1 / sqrt(stiffness * form->stiffness[d])));
    }
    return bound + sqrt(rest->volume / (softest * legendre_stiffness(degree) + form->mass));
}

/* The integral of w^2 / r over a rectangle is at most sum_d 2 / h_d |w|^2 + 2 (1 + sqrt 2) |w|
 * |grad w|, as in bounds/block_bound.c; and |grad w|^2 <= (Q + 5) / 4 |grad u|^2. */
static double nucleus_bound(const struct load_rest *rest, const struct box *box, double diffusion,
                            int degree)
{
    if (rest->near_nucleus == 0)
        return 0;
    const double length = box_longest_side(box) / sqrt(legendre_stiffness(degree));
    return sqrt(rest->near_nucleus / diffusion *
                ((2 / box->size[0] + 2 / box->size[1]) * square(length) +
                 (1 + sqrt(2)) * length * sqrt(degree + 5)));
}

struct job {
    const struct skeleton *skeleton;
    struct positive_form form;
    const struct cube_form *forms;
    const struct loads *loads;
    const double *fluxes;
    const double *carried; /* [cell][field], as mean_loads_carry() gives them */
};

/* Adds the inner products of `count` vectors that lie that far apart to G; and to `own`, its
 * diagonal. */
static void add_gram(struct dual_bound *bound, int length, const double *vectors, ptrdiff_t apart,
                     double weight, double *own)
{
    for (ptrdiff_t j = 0; j < bound->count; j++)
        for (ptrdiff_t k = 0; k <= j; k++) {
            const double product = square(NORM_ALLOWANCE) * weight *
                                   vector_dot(length, vectors + j * apart, vectors + k * apart);
            bound->gram[k * bound->count + j] = bound->gram[j * bound->count + k] += product;
            own[j] += k == j ? product : 0;
        }
}

static void add_cell(struct dual_bound *bound, const struct job *job, int index, double *weights)
{
    const struct skeleton *skeleton = job->skeleton;
    const struct skeleton_cell *own = &skeleton->cells[index];
    const struct cell cell = space_cell(skeleton->primal, index);
    const struct cube_form *form = &job->forms[index];
    const int dimension = skeleton->primal->dimension, count = bound->count,
              size = tensor_size(dimension, own->modes->count),
              degree = cell_highest_degree(&cell) + FLUX_DEGREES;
    double *shares = vector_at(bound->shares, count, index),
           *loads = loads_on_cell(job->loads, skeleton, index, 0);

    flux_modes_weigh(own->modes, dimension, form, weights);
    weights[0] = holds_its_mean(dimension, form) ? 1 / form->mass : 0;
    for (int at = 0; at < size; at++)
        for (ptrdiff_t field = 0; field < count; field++)
            loads[field * size + at] *= sqrt(weights[at]);
    add_gram(bound, size, loads, size, 1, shares);
    for (const struct skeleton_face *face = own->faces; face < own->faces + 2 * dimension; face++) {
        int degrees[MOST_PORT_UNKNOWNS][2];
        if (face->conductance > 0)
            add_gram(bound, port_unknowns(dimension, face->degree, degrees),
                     job->fluxes + face->first, skeleton->ports.unknown_count,
                     1 / face->conductance, shares);
    }

    for (int field = 0; field < count; field++) {
        const struct load_rest *rest = load_rest_of(job->loads, index, field);
        const double more =
            NORM_ALLOWANCE *
            (rest_bound(rest, form, dimension, degree, own->modes->degree) +
             nucleus_bound(rest, &cell.box, job->form.share * own->range.diffusion.low, degree) +
             sqrt(rest->misfit / job->form.share) + job->carried[(ptrdiff_t)index * count + field]);
        bound->rests[field] += square(more);
        shares[field] = square(sqrt(shares[field]) + more);
    }
}

static pum_status list_forms(const struct skeleton *skeleton, struct positive_form form,
                             struct cube_form **forms, pum_error *error)
{
    const struct space *space = skeleton->primal;
    PUM_TRY(PUM_ALLOCATE(*forms, space->cell_count, error));
    for (int index = 0; index < space->cell_count; index++)
        (*forms)[index] = cube_form_of(&skeleton->cells[index].range, space->dimension, form);
    return PUM_OK;
}

pum_status dual_bound_of_fluxes(struct dual_bound *bound, const struct skeleton *skeleton,
                                struct positive_form form, struct loads *loads, int count,
                                const double *fluxes, pum_error *error)
{
    const struct space *space = skeleton->primal;
    const size_t entries = (size_t)space->cell_count * (size_t)count;
    *bound = (struct dual_bound){.count = count};
    PUM_TRY(PUM_ALLOCATE(bound->gram, (size_t)count * ((size_t)count + 1), error));
    PUM_TRY(PUM_ALLOCATE(bound->shares, entries, error));
    bound->rests = vector_at(bound->gram, count, count);
    PUM_TRY(PUM_ALLOCATE(bound->adrift, space->cell_count, error));

    SCOPED struct cube_form *forms = NULL;
    PUM_TRY(list_forms(skeleton, form, &forms, error));
    PUM_SCRATCH(double, carried, entries, error);
    PUM_SCRATCH(double, weights, tensor_size(space->dimension, MOST_FLUX_MODES), error);
    PUM_TRY(fluxes_apply(skeleton, fluxes, count, loads, error));
    PUM_TRY(mean_loads_carry(skeleton, forms, loads, count, carried, bound->adrift, error));
    const struct job job = {skeleton, form, forms, loads, fluxes, carried};
    for (int index = 0; index < space->cell_count; index++)
        add_cell(bound, &job, index, weights);
    for (int field = 0; field < count; field++)
        bound->rests[field] = sqrt(bound->rests[field]);
    return PUM_OK;
}

pum_status dual_bound_create(struct dual_bound *bound, struct skeleton *skeleton,
                             struct positive_form form, struct loads *loads, int count,
                             const struct budget *budget, pum_error *error)
{
    SCOPED struct cube_form *forms = NULL;
    PUM_TRY(list_forms(skeleton, form, &forms, error));
    PUM_TRY(skeleton_number(skeleton, error));
    PUM_SCRATCH(double, fluxes, (size_t)skeleton->ports.unknown_count *(size_t)count, error);
    PUM_TRY(equilibrate(skeleton, forms, loads, count, *budget, fluxes, error));
    return dual_bound_of_fluxes(bound, skeleton, form, loads, count, fluxes, error);
}

void dual_bound_destroy(struct dual_bound *bound)
{
    free(bound->gram);
    free(bound->shares);
    free(bound->adrift);
    *bound = (struct dual_bound){0};
}
