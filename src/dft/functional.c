#include "dft/functional.h"

#ifdef PUMICE_WITH_LIBXC

#include "base/memory.h"
#include "base/print.h"

#include <xc.h>
#include <xc_funcs.h>

/* libxc would exit if it were asked for what a functional lacks. */
static const char *objection(const xc_func_info_type *info)
{
    const int needed = XC_FLAGS_HAVE_EXC | XC_FLAGS_HAVE_VXC | XC_FLAGS_3D;
    if (info->family != XC_FAMILY_LDA)
        return "it is no local density approximation";
    if (info->kind == XC_KINETIC || (info->flags & needed) != needed)
        return "it is no energy of exchange or correlation in three dimensions";
    return NULL;
}

static pum_status add_number(struct functional *functional, int number, struct span name,
                             pum_error *error)
{
    if (functional->terms == NULL)
        PUM_TRY(
            PUM_ALLOCATE_BYTES(functional->terms, MAX_FUNCTIONALS * sizeof(xc_func_type), error));
    if (functional->count == MAX_FUNCTIONALS)
        return PUM_BAD_INPUT(error, "at most %d functionals can be added up", MAX_FUNCTIONALS);
    xc_func_type *term = (xc_func_type *)functional->terms + functional->count;
    const bool known = number > 0 && xc_func_init(term, number, XC_UNPOLARIZED) == 0;
    const char *why = known ? objection(term->info) : "libxc has none of that name";
    functional->count += known;
    return why == NULL ? PUM_OK
                       : PUM_BAD_INPUT(error,
                                       "the functional '%.*s' is not supported, as %s; give lda, "
                                       "or names such as lda_x lda_c_pw",
                                       SPAN_ARGUMENTS(name), why);
}

pum_status functional_add(struct functional *functional, struct span name, pum_error *error)
{
    if (span_equals(name, "lda")) {
        PUM_TRY(add_number(functional, XC_LDA_X, name, error));
        return add_number(functional, XC_LDA_C_VWN, name, error);
    }
    char text[96] = "";
    print_into(text, sizeof text, "%.*s", SPAN_ARGUMENTS(name));
    return add_number(functional, xc_functional_get_number(text), name, error);
}

void functional_destroy(struct functional *functional)
{
    for (int k = 0; k < functional->count; k++)
        xc_func_end((xc_func_type *)functional->terms + k);
    free(functional->terms);
    *functional = (struct functional){0};
}

double functional_apply(const struct functional *functional, size_t n, const double *density,
                        const double *weights, double *potential)
{
    enum { RUN = 512 };
    double each[RUN], slope[RUN], energy = 0;
    for (size_t first = 0; first < n; first += RUN)
        for (int k = 0; k < functional->count; k++) {
            const size_t some = n - first < RUN ? n - first : RUN;
            xc_lda_exc_vxc((const xc_func_type *)functional->terms + k, some, density + first, each,
                           slope);
            for (size_t i = 0; i < some; i++) {
                potential[first + i] += slope[i];
                energy += weights != NULL ? weights[first + i] * density[first + i] * each[i] : 0;
            }
        }
    return energy;
}

#else

pum_status functional_add(struct functional *functional, struct span name, pum_error *error)
{
    (void)functional;
    return PUM_BAD_INPUT(error,
                         "the functional '%.*s' needs libxc, and this Pumice was built without it; "
                         "install libxc-dev, and build with -DPUMICE_WITH_LIBXC=ON",
                         SPAN_ARGUMENTS(name));
}

void functional_destroy(struct functional *functional)
{
    (void)functional;
}

/* The sum of no terms. */
double functional_apply(const struct functional *functional, size_t n, const double *density,
                        const double *weights, double *potential)
{
    (void)functional, (void)n, (void)density, (void)weights, (void)potential;
    return 0;
}

#endif
