#include "domain/domain.h"

#include "base/memory.h"
#include "base/numbers.h"

struct tensor_grid {
    double *lines[3];
    int cells[3];

    uint8_t *wraps;
};

/* A line that rounding alone keeps from the position is moved onto it. */
static void add_line(double *lines, int *cells, double position)
{
    const double slack = SAME * (lines[*cells] - lines[0]);
    if (position < lines[0] + slack || position > lines[*cells] - slack)
        return;
    int at = 1;
    while (lines[at] < position - slack)
        at++;
    if (lines[at] > position + slack) {
        (*cells)++;
        memmove(lines + at + 1, lines + at, (size_t)(*cells - at) * sizeof *lines);
    }
    lines[at] = position;
}

static pum_status place_lines(const struct domain *domain, int d, struct tensor_grid *grid,
                              pum_error *error)
{
    const bool used = d < domain->dimension;
    const int cells = grid->cells[d] = used ? domain->cells[d] : 1;
    PUM_TRY(PUM_ALLOCATE(grid->lines[d],
                         cells + 2 + 2 * domain->cut_count + domain->border_count[d], error));
    for (int i = 0; used && i <= cells; i++) /* this form keeps a symmetric box symmetric */
        grid->lines[d][i] =
            domain->lines[d] != NULL
                ? domain->lines[d][i]
                : (domain->box.low[d] * (cells - i) + domain->box.high[d] * i) / cells;
    grid->lines[d][0] = used ? domain->box.low[d] : 0; /* the sides are exact */
    grid->lines[d][cells] = used ? domain->box.high[d] : 0;
    for (int k = 0; k < domain->border_count[d]; k++)
        add_line(grid->lines[d], &grid->cells[d], domain->borders[d][k]);
    for (int k = 0; used && k < domain->cut_count; k++) {
        add_line(grid->lines[d], &grid->cells[d], domain->cuts[k].low[d]);
        add_line(grid->lines[d], &grid->cells[d], domain->cuts[k].high[d]);
    }
    if (used && domain->periodic[d] && grid->cells[d] == 1) /* no cell may be its own neighbour */
        add_line(grid->lines[d], &grid->cells[d], (domain->box.low[d] + domain->box.high[d]) / 2);
    return PUM_OK;
}

static bool is_cut(const struct domain *domain, const struct box *box)
{
    for (int k = 0; k < domain->cut_count; k++) {
        bool inside = true;
        for (int d = 0; d < domain->dimension; d++) {
            const double center = box->origin[d] + box->size[d] / 2;
            inside &= domain->cuts[k].low[d] < center && center < domain->cuts[k].high[d];
        }
        if (inside)
            return true;
    }
    return false;
}

/* Places are the points of a grid of half cells, whose last line is the first if it is periodic. */
static void name_places(const struct domain *domain, struct tensor_grid *grid, const int at[3],
                        int cell, int *names)
{
    names += (size_t)cell * (size_t)place_count(domain->dimension);
    names[0] = 0;
    for (int d = 0, known = 1, stride = 1; d < domain->dimension; d++, known *= 3) {
        const int lines = 2 * grid->cells[d] + !domain->periodic[d];
        const int line[3] = {[LOW] = 2 * at[d],
                             [HIGH] = 2 * at[d] + 2 < lines ? 2 * at[d] + 2 : 0,
                             [SPANS] = 2 * at[d] + 1};
        for (int digit = 2; digit >= 0; digit--)
            for (int k = 0; k < known; k++)
                names[digit * known + k] = names[k] + line[digit] * stride;
        stride *= lines;
    }
    for (int face = 0; face < 2 * domain->dimension; face++)
        if (domain->periodic[face / 2] && at[face / 2] == face % 2 * (grid->cells[face / 2] - 1))
            grid->wraps[cell] |= (uint8_t)(1 << face);
}

static pum_status make_cells(const struct domain *domain, struct tensor_grid *grid,
                             struct mesh *mesh, pum_error *error)
{
    const int dimension = domain->dimension, *n = grid->cells;
    for (int d = 0; d < 3; d++)
        PUM_TRY(place_lines(domain, d, grid, error));
    if ((double)n[0] * n[1] * n[2] > MAX_CELLS)
        return PUM_BAD_INPUT(error, "the first mesh would have more than %d cells", MAX_CELLS);
    const int total = n[0] * n[1] * n[2];
    PUM_SCRATCH(struct box, boxes, total, error);
    PUM_SCRATCH(int, names, total *place_count(dimension), error);
    PUM_TRY(PUM_ALLOCATE(grid->wraps, total, error));

    int kept = 0;
    for (int cell = 0; cell < total; cell++) {
        const int at[3] = {cell % n[0], cell / n[0] % n[1], cell / n[0] / n[1]};
        struct box *box = &boxes[kept];
        for (int d = 0; d < 3; d++) {
            box->origin[d] = grid->lines[d][at[d]];
            box->size[d] = grid->lines[d][at[d] + 1] - box->origin[d];
        }
        if (!is_cut(domain, box))
            name_places(domain, grid, at, kept++, names);
    }
    if (kept == 0)
        return PUM_BAD_INPUT(error, "the cuts leave nothing of the box");
    return mesh_create(mesh, dimension, kept, names, true, boxes, error);
}

pum_status domain_mesh(const struct domain *domain, struct mesh *mesh, pum_error *error)
{
    const struct user_mesh *own = &domain->user_mesh;
    if (own->cell_count > 0) {
        PUM_TRY(mesh_create(mesh, own->dimension, own->cell_count, own->corners, false, own->boxes,
                            error));
        return own->wraps != NULL ? PUM_DUPLICATE(mesh->wraps, own->wraps, own->cell_count, error)
                                  : PUM_OK;
    }
    struct tensor_grid grid = {0};
    const pum_status status = make_cells(domain, &grid, mesh, error);
    for (int d = 0; d < 3; d++)
        free(grid.lines[d]);
    if (status == PUM_OK && (domain->periodic[0] || domain->periodic[1] || domain->periodic[2]))
        mesh->wraps = grid.wraps;
    else
        free(grid.wraps);
    return status;
}
