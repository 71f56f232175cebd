/* The first mesh of `refinement = auto`. Its sizes and rates of growth are those that cost least
 * over a dozen molecules, wells and sources in 3D. They bear on the time alone, and not on the
 * promise. */
#include "solve/layout.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <string.h>

enum { MAX_LINES = 4096, DEEPEST_FIRST_LEVEL = 24 };

struct axis {
    const struct layout *layout;
    int d, count;
    double coarseness; /* above 1 if a grid through every site would have too many cells */
    double *lines;
};

/* Less is no singularity of the source. */
static const double LEAST_POWER = 0.01;

static bool is_on_a_singular_line(const struct layout *layout, const struct site *site)
{
    int axes = 0;
    for (int d = 0; d < layout->problem->domain.dimension; d++)
        axes += site->power[d] > LEAST_POWER;
    return axes == 1;
}

/* The size of the cells at a site. An enriched cusp bears large ones. Where the source goes as x^-s
 * across a line or a plane, the squared error is as h^(3 - 2s), and splits would be too dear. */
static double first_size(const struct layout *layout, const struct site *site, int d)
{
    const double finer = real_max(0, layout->digits - 6);
    if (is_on_a_singular_line(layout, site) && site->power[d] > LEAST_POWER)
        return site->length[d] *
               real_max(1e-9, real_min(1, 10 * pow(10, -layout->digits /
                                                           real_max(3 - 2 * site->power[d], 0.1))));
    if (!layout->problem->coefficients.eigenproblem)
        return site->length[d] * 2.6 / (1 + 0.25 * real_max(0, layout->digits - 4));
    return site->length[d] * (site->cusp != 0 ? 2.8 / (1 + 0.15 * finer) : 2.6);
}

/* Along a re-entrant edge, the error falls only as h^(4/3). Isotropic splits would be too dear
 * there, but at the corners of a plane domain they do best. */
static double edge_size(const struct layout *layout, int d)
{
    const double side = layout->box.high[d] - layout->box.low[d];
    return layout->problem->domain.dimension < 3
               ? INFINITY
               : side * real_min(0.2, pow(10, 0.6 - 0.75 * layout->digits));
}

/* Without an enrichment for the tails, cells must grow more slowly. */
static bool in_wells(const struct layout *layout)
{
    for (int k = 0; k < layout->sites.count; k++)
        if (layout->sites.items[k].cusp == 0 && layout_needs(layout, &layout->sites.items[k]))
            return true;
    return false;
}

static double cell_size(const struct axis *axis, double t)
{
    const struct layout *layout = axis->layout;
    const struct domain *domain = &layout->problem->domain;
    const int d = axis->d;
    const double growth = (in_wells(layout) ? 3 : 4) * axis->coarseness,
                 factor = log(growth) / (growth - 1);
    double size = INFINITY;
    for (int k = 0; k < layout->sites.count; k++) {
        const struct site *site = &layout->sites.items[k];
        if (layout_needs(layout, site))
            size = real_min(size, axis->coarseness * first_size(layout, site, d) +
                                      (growth - 1) * fabs(t - site->point[d]));
    }
    for (int k = 0; k < 2 * domain->cut_count; k++) {
        const double edge = k % 2 ? domain->cuts[k / 2].high[d] : domain->cuts[k / 2].low[d];
        if (edge > layout->box.low[d] && edge < layout->box.high[d])
            size = real_min(size, axis->coarseness * edge_size(layout, d) +
                                      (growth - 1) * fabs(t - edge));
    }
    const double fewest =
        isfinite(layout->energy) && in_wells(layout) ? real_max(2, 0.6 * layout->digits) : 2;
    return real_min(factor * size, (layout->reach.box.high[d] - layout->reach.box.low[d]) / fewest);
}

/* Adds a line, unless there is one within `gap`. */
static void add_line(struct axis *axis, double t, double gap)
{
    const double *lines = axis->lines;
    gap = real_max(gap, 1e-11 * (lines[axis->count - 1] - lines[0]));
    int at = 0;
    while (at < axis->count && lines[at] < t - gap)
        at++;
    if (at == 0 || at == axis->count || lines[at] <= t + gap || axis->count == MAX_LINES)
        return;
    memmove(axis->lines + at + 1, lines + at, (size_t)(axis->count++ - at) * sizeof *lines);
    axis->lines[at] = t;
}

/* Walks from `low` in units of the local cell size, until `cells` of them or `high`. */
static double advance(const struct axis *axis, double *t, double high, double cells)
{
    double done = 0;
    while (*t < high && done < cells) {
        const double part = real_min(0.05, cells - done), least = 1e-12 * (fabs(*t) + fabs(high));
        const double step =
            real_max(least, part * cell_size(axis, *t + part / 2 * cell_size(axis, *t)));
        done += *t + step < high ? part : part * (high - *t) / step;
        *t = real_min(*t + step, high);
    }
    return done;
}

static void draw_lines(struct axis *axis)
{
    const struct layout *layout = axis->layout;
    const struct domain *domain = &layout->problem->domain;
    const int d = axis->d;
    const double low = layout->reach.box.low[d], high = layout->reach.box.high[d];
    axis->lines[0] = layout->box.low[d];
    axis->lines[1] = layout->box.high[d];
    axis->count = 2;
    for (int k = 0; k < 2 * domain->cut_count; k++)
        add_line(axis, k % 2 ? domain->cuts[k / 2].high[d] : domain->cuts[k / 2].low[d], 0);
    for (int k = 0; k < domain->border_count[d]; k++)
        add_line(axis, domain->borders[d][k], 0);
    for (int k = 0; k < layout->sites.plane_count[d]; k++)
        add_line(axis, layout->sites.planes[d][k], 0);
    for (int k = 0; k < layout->sites.count; k++) {
        const struct site *site = &layout->sites.items[k];
        if (layout_needs(layout, site) && isfinite(site->length[d]))
            add_line(axis, site->point[d],
                     (site->cusp != 0 ? 0.8 : 1) * axis->coarseness *
                         cell_size(axis, site->point[d]));
    }
    add_line(axis, low, (high - low) / 6);
    add_line(axis, high, (high - low) / 6);

    /* Beyond the reach, one cell will do. */
    for (int k = axis->count - 2; k >= 0; k--) {
        const double end = axis->lines[k + 1];
        double t = axis->lines[k];
        if (end <= low || t >= high)
            continue;
        const double measure = advance(axis, &t, end, INFINITY), cells = ceil(measure - 0.3);
        t = axis->lines[k];
        for (int i = 1; i < cells; i++) {
            (void)advance(axis, &t, end, measure / cells);
            add_line(axis, t, 0);
        }
    }
}

static pum_status draw_grid(const struct layout *layout, double *lines, struct mesh *mesh,
                            pum_error *error)
{
    struct domain domain = layout->problem->domain;
    const double budget = 1200 + 60.0 * layout->sites.count;
    domain.box = layout->box;
    for (int attempt = 0; attempt < 12 && !layout->problem->cells_given; attempt++) {
        double cells = 1;
        for (int d = 0; d < domain.dimension; d++) {
            struct axis axis = {layout, d, 0, pow(1.5, attempt), NULL};
            axis.lines = domain.lines[d] = lines + d * MAX_LINES;
            draw_lines(&axis);
            domain.cells[d] = axis.count - 1;
            cells *= domain.cells[d];
        }
        if (cells <= budget)
            break;
    }
    return error_locate(error, domain_mesh(&domain, mesh, error), layout->problem->mesh_place);
}

static bool is_too_large(const struct layout *layout, const struct box *box)
{
    for (int k = 0; k < layout->sites.count; k++) {
        const struct site *site = &layout->sites.items[k];
        bool touches = layout_needs(layout, site), large = false;
        for (int d = 0; d < layout->problem->domain.dimension; d++) {
            touches &=
                fabs(box->origin[d] + box->size[d] / 2 - site->point[d]) <= 0.6 * box->size[d];
            large |= box->size[d] > 2.5 * first_size(layout, site, d) &&
                     box->size[d] > 1e-9 * fabs(box->origin[d]);
        }
        if (touches && large)
            return true;
    }
    return false;
}

/* Splits the cells at a site that the grid left too large, and all if the states need more room. */
static pum_status split_once(const struct layout *layout, struct mesh *mesh, bool *done,
                             pum_error *error)
{
    const bool crowded =
        mesh->cell_count * tensor_size(mesh->dimension, 2) < 3 * layout->problem->states + 8;
    bool *marked;
    PUM_TRY(PUM_ALLOCATE(marked, mesh->cell_count, error));
    *done = true;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const struct box box = mesh_cell_hull(mesh, cell);
        marked[cell] = crowded || (is_too_large(layout, &box) &&
                                   mesh->nodes[mesh->cells[cell]].level < DEEPEST_FIRST_LEVEL);
        *done &= !marked[cell];
    }
    const pum_status status = *done ? PUM_OK : mesh_refine(mesh, marked, error);
    free(marked);
    return status;
}

pum_status layout_mesh(const struct layout *layout, struct mesh *mesh, pum_error *error)
{
    double *lines;
    PUM_TRY(PUM_ALLOCATE(lines, 3 * MAX_LINES, error));
    const pum_status status = draw_grid(layout, lines, mesh, error);
    free(lines);
    PUM_TRY(status);
    for (bool done = false; !done;)
        PUM_TRY(split_once(layout, mesh, &done, error));
    return PUM_OK;
}
