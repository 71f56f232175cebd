/* The parts of a residual, for fields whose integrals are known. */
#include "algebra/sparse.h"
#include "flux/dual_bound.h"
#include "support/scenario.h"

struct measured {
    struct scenario *s;
    struct skeleton skeleton;
    struct loads loads;
};

/* On one cell, every field is set to that constant, unless it is NaN; and every eigenvalue to 0. */
static struct measured *measure(const char *description, double constant)
{
    struct measured *m = SCRATCH(struct measured, 1);
    m->s = scenario_solve(text("domain.cells = 1 | stop.cycles = 1 | %s", description));
    struct discretisation *own = &m->s->run.discretisation;
    const struct fields *fields = &m->s->run.solution.fields;
    for (size_t at = 0; !isnan(constant) && at < own->space->start[1].local * (size_t)fields->count;
         at++)
        fields->coefficients[at] = constant;
    CHECK_OK(skeleton_create(&m->skeleton, &m->s->problem.coefficients, own->space, &error));
    const double *levels = SCRATCH(double, fields->count);
    CHECK_OK(loads_create(&m->loads, &m->skeleton, &own->integrator, fields,
                          m->s->problem.coefficients.eigenproblem ? levels : NULL, &error));
    return m;
}

static void release(struct measured *m)
{
    loads_destroy(&m->loads);
    skeleton_destroy(&m->skeleton);
    scenario_destroy(m->s);
}

#define FREE "boundary.z.where = 1 | boundary.z.type = neumann"

Test(loads, take_the_diffusion_as_constant_where_it_jumps)
{
    struct measured *m =
        measure("problem.equation = poisson | problem.diffusion = if(x < 0.25, 1, 2) | "
                "problem.source = 1 | domain.box = 0 1 | method.degree = 2",
                NAN);
    const double peak = field_value(&m->s->run.solution.fields, 0, 0, NONE, MIDDLE_OF_CELL);
    CHECK_NEAR(m->loads.modal[0], 2 * 8 * peak - 1, 1e-12);
    CHECK_NEAR(m->loads.rests->misfit, 16 * peak * peak * 7 / 48, 1e-12);
    release(m);
}

/* With v = 1, R is -1 / r, and the integral of 1 / r on the unit square is 2 asinh 1. */
Test(loads, weigh_the_residual_at_a_nucleus_in_the_plane)
{
    struct measured *m = measure("problem.nucleus = 1 0 0 | domain.box = 0 1, 0 1 | " FREE, 1);
    const double polynomial = vector_dot((int)m->skeleton.size, m->loads.modal, m->loads.modal);
    CHECK_NEAR(m->loads.modal[0], -2 * asinh(1), 1e-8);
    CHECK_NEAR(sqrt(m->loads.rests->near_nucleus), sqrt(2 * asinh(1)) + sqrt(sqrt(2) * polynomial),
               1e-8);
    CHECK_EQUAL(m->loads.rests->volume, 0);
    release(m);
}

/* The data are a Legendre polynomial beyond the flux's degree, whose square has the mean 1 / 11. */
Test(loads, add_up_the_rests_of_two_opposite_faces)
{
    struct measured *m =
        measure("problem.equation = poisson | problem.source = 0 | problem.reaction = 1 | "
                "domain.box = -1 1, 0 1 | boundary.a.where = abs(y - 0.5) > 0.5 - 1e-9 | "
                "boundary.a.type = neumann | "
                "boundary.a.value = (63*x^5 - 70*x^3 + 15*x) / 8",
                0);
    CHECK_NEAR(m->loads.rests->faces[1], square(2 * 2) / 11 * 1.5, 1e-10);
    CHECK_EQUAL(m->loads.rests->faces[0], 0);
    release(m);
}

Test(loads, give_the_forms_of_all_pairs_of_fields)
{
    struct measured *m =
        measure("domain.box = 0 2, 0 3 | problem.potential = 2 | problem.states = 2 | "
                "boundary.a.where = x < 1e-9 | boundary.a.type = robin | "
                "boundary.a.alpha = -1.5 | " FREE,
                1);
    for (int at = 0; at < 4; at++) {
        CHECK_NEAR(m->loads.energy[at], 12 - 4.5, 1e-12);
        CHECK_NEAR(m->loads.overlap[at], 6, 1e-12);
    }
    CHECK_NEAR(m->loads.size[1], 12 + 4.5, 1e-12);
    CHECK_NEAR(m->loads.barrier[1], 12, 1e-12);

    struct dual_bound bound;
    CHECK_OK(dual_bound_create(&bound, &m->skeleton, (struct positive_form){0.5, 0, 1}, &m->loads,
                               2, THREADS(1), &error));
    for (int at = 0; at < 4; at++) /* at least what the constant shows: r(1)^2 / P(1, 1) */
        CHECK_BETWEEN(bound.gram[at], fmax(square(7.5) / 12, bound.gram[0] - 1e-12),
                      bound.gram[0] + 1e-12);
    dual_bound_destroy(&bound);
    release(m);
}

Test(loads, give_symmetric_forms_that_are_the_solvers_for_true_states_at_a_robin_wall)
{
    enum { STATES = 4 };
    struct measured *m =
        measure("domain.box = 0 2, 0 3 | problem.potential = 2 + x * y | problem.states = 4 | "
                "method.degree = 3 | boundary.a.where = y > 3 - 1e-9 | boundary.a.type = robin | "
                "boundary.a.alpha = 1.5 + x",
                NAN);
    const int count = m->loads.count;
    for (int k = 0; k < STATES; k++) /* no term is negative */
        CHECK_RATIO(m->loads.size[k], eigenvalue(m->s, -1, k), 1e-9);
    const struct fields *fields = &m->s->run.solution.fields;
    for (int k = 1; k < STATES; k++) /* each becomes the sum of those up to it */
        vector_add((int)fields->space->start[1].local, 1, fields_on_cell(fields, k - 1, 0),
                   fields_on_cell(fields, k, 0));
    loads_destroy(&m->loads);
    CHECK_OK(loads_create(&m->loads, &m->skeleton, &m->s->run.discretisation.integrator, fields,
                          SCRATCH(double, count), &error));
    for (int at = 0; at < STATES * STATES; at++) {
        const int j = at / STATES, k = at % STATES;
        double energy = 0;
        for (int common = 0; common <= int_min(j, k); common++)
            energy += eigenvalue(m->s, -1, common);
        CHECK_NEAR(m->loads.overlap[j * count + k], 1 + int_min(j, k), 1e-9);
        CHECK_RATIO(m->loads.energy[j * count + k], energy, 1e-9);
    }
    release(m);
}

/* The other walls are free, so the solution is that of the interval above. */
Test(loads, count_the_misfit_of_a_jump_along_each_axis_of_a_solid)
{
    for (const char *axis = "xyz"; *axis != '\0'; axis++) {
        struct measured *m =
            measure(text("problem.equation = poisson | problem.diffusion = if(%c < 0.25, 1, 2) | "
                         "problem.source = 1 | domain.box = 0 1, 0 1, 0 1 | method.degree = 2 | "
                         "boundary.a.where = n%c == 0 | boundary.a.type = neumann",
                         *axis, *axis),
                    NAN);
        const double peak = field_value(&m->s->run.solution.fields, 0, 0, NONE, MIDDLE_OF_CELL);
        CHECK(peak > 0.05);
        CHECK_NEAR(m->loads.rests->misfit, 16 * peak * peak * 7 / 48, 1e-12);
        release(m);
    }
}

/* By the triangle inequality, the bounds of a cell's rests add up. */
Test(loads, that_are_no_polynomials_add_their_bounds_on_a_face_and_at_a_nucleus)
{
    double rests[4];
    for (int which = 1; which < 4; which++) {
        struct measured *m = measure("domain.box = 0 1, 0 1 | method.degree = 2", 0);
        struct dual_bound bound;
        m->loads.rests->faces[0] = which & 1;
        m->loads.rests->near_nucleus = which & 2;
        CHECK_OK(dual_bound_create(&bound, &m->skeleton, (struct positive_form){0.5, 0, 1},
                                   &m->loads, 1, THREADS(1), &error));
        rests[which] = bound.rests[0];
        dual_bound_destroy(&bound);
        release(m);
    }
    CHECK(rests[1] > 0 && rests[2] > 0);
    CHECK_NEAR(rests[3], rests[1] + rests[2], 1e-14);
}
