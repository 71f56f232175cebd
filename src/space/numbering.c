#include "space/numbering.h"

#include "base/memory.h"
#include "base/numbers.h"
#include <limits.h>

/* Whether place `part` lies in the closure of place `whole`. */
static bool lies_in(int part, int whole)
{
    for (int d = 0; d < 3; d++)
        if (place_digit(whole, d) != SPANS && place_digit(whole, d) != place_digit(part, d))
            return false;
    return true;
}

/* For each place, a bit for each place in its closure. */
static void list_closures(uint32_t closure[MAX_PLACES])
{
    for (int whole = 0; whole < MAX_PLACES; whole++) {
        closure[whole] = 0;
        for (int part = 0; part < MAX_PLACES; part++)
            closure[whole] |= (uint32_t)lies_in(part, whole) << part;
    }
}

/* The places of a cell's parent whose unknowns reach the given hanging places of the cell. */
static uint32_t masters_of(const struct mesh *mesh, const struct node *node, uint32_t places,
                           const uint32_t *closure)
{
    uint32_t masters = 0;
    for (int place = 0; places >> place != 0; place++)
        masters |= (places >> place & 1) * closure[mesh->parent_place[node->child][place]];
    return masters;
}

/* Where two boundaries meet, the first has the entity. */
static void claim(int *owner, const struct node *node, uint32_t places, int boundary)
{
    for (int place = 0; places >> place != 0; place++) {
        int *current = &owner[node->entity[place]];
        if ((places >> place & 1) && (*current == NONE || boundary < *current))
            *current = boundary;
    }
}

static pum_status mark_boundaries(struct numbering *numbering, const struct basis *basis,
                                  const uint32_t *closure, pum_error *error)
{
    const struct mesh *mesh = basis->mesh;
    for (int e = 0; e < mesh->entity_count; e++)
        numbering->boundary[e] = NONE;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face < 2 * mesh->dimension; face++) {
            const struct node *node = &mesh->nodes[mesh->cells[cell]];
            const int place = mesh_face_place(mesh, face);
            int boundary = NONE;
            PUM_TRY(basis_find_boundary(basis, mesh->cells[cell], face, &boundary, error));
            if (boundary == NONE || basis->boundary.conditions[boundary].natural)
                continue;
            claim(numbering->boundary, node, closure[place], boundary);
            /* On a re-entrant edge, the larger cell may have no boundary face of its own. */
            const uint32_t masters =
                masters_of(mesh, node, closure[place] & mesh->hanging[cell], closure);
            if (masters != 0)
                claim(numbering->boundary, &mesh->nodes[node->parent], masters, boundary);
        }
    return PUM_OK;
}

static void limit_degrees(struct modes *modes, const struct node *node, uint32_t places, int degree)
{
    for (; places != 0; places &= places - 1) {
        struct modes *own = &modes[node->entity[__builtin_ctz(places)]];
        own->degree = (int16_t)int_min(own->degree, degree);
    }
}

/* The places of a node that lie on a periodic side. */
static uint32_t periodic_places(const struct mesh *mesh, const struct node *node,
                                const uint32_t *closure)
{
    uint32_t places = 0;
    for (int face = 0; mesh->wraps != NULL && face < 2 * mesh->dimension; face++)
        if ((mesh->wraps[node->tree] >> face & 1) && node_is_on_tree_face(node, face))
            places |= closure[mesh_face_place(mesh, face)];
    return places;
}

/* An entity takes the lowest degree of all the cells that its shape functions reach. Those of a
 * hanging face's edges reach all its small cells, even the ones that do not touch the edge. */
static void choose_degrees(struct numbering *numbering, const struct basis *basis,
                           const uint32_t *closure)
{
    const struct mesh *mesh = basis->mesh;
    const uint32_t all = closure[place_count(mesh->dimension) - 1];
    for (int k = 0; k < basis->component_count; k++)
        for (int e = 0; e < mesh->entity_count; e++)
            numbering_modes(numbering, k)[e] =
                (struct modes){NONE, basis->components[k].tied ? 1 : MAX_DEGREE, 0};
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const struct node *node = &mesh->nodes[mesh->cells[cell]];
        const uint8_t *degrees = basis_degrees(basis, mesh->cells[cell]);
        const uint32_t masters = masters_of(mesh, node, mesh->hanging[cell], closure);
        for (int k = 0; k < basis->component_count; k++) {
            limit_degrees(numbering_modes(numbering, k), node, all, degrees[k]);
            if (basis->components[k].aperiodic)
                limit_degrees(numbering_modes(numbering, k), node,
                              periodic_places(mesh, node, closure), 0);
            if (masters != 0)
                limit_degrees(numbering_modes(numbering, k), &mesh->nodes[node->parent], masters,
                              degrees[k]);
        }
    }
}

/* How many tuples of that many non-negative integers have at most this sum. */
static int simplex_size(int length, int sum)
{
    const int pairs = (sum + 1) * (sum + 2) / 2;
    return sum < 0
               ? 0
               : (length == 0
                      ? 1
                      : (length == 1 ? sum + 1 : (length == 2 ? pairs : pairs * (sum + 3) / 3)));
}

/* The same, for integers below `side`, by inclusion and exclusion. */
static int count_tuples(int length, int side, int sum)
{
    int count = 0;
    for (int k = 0, ways = 1; k <= length; ways = -ways * (length - k) / (k + 1), k++)
        count += ways * simplex_size(length, sum - k * side);
    return count;
}

/* Notes the count so far for the ranks from *rank on that begin at this cell. */
static void note_cuts(struct numbering *numbering, const struct basis *basis, int component,
                      int cell, int *rank)
{
    for (; numbering->cuts != NULL && *rank <= basis->team->size &&
           numbering->first_cells[*rank] == cell;
         ++*rank)
        numbering->cuts[component * (basis->team->size + 1) + *rank] = numbering->unknown_count;
}

/* Numbers the free unknowns of a component, or else the fixed ones. */
static pum_status number(struct numbering *numbering, const struct basis *basis, int component,
                         bool fixed, pum_error *error)
{
    const struct mesh *mesh = basis->mesh;
    const int places = place_count(mesh->dimension);
    int shared = NONE, rank = fixed ? INT_MAX : 0;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        note_cuts(numbering, basis, component, cell, &rank);
        const struct node *node = &mesh->nodes[mesh->cells[cell]];
        const int degree = basis_degrees(basis, mesh->cells[cell])[component];
        for (int place = 0; degree > 0 && place < places; place++) {
            const int spanned = place_dimension(place);
            if ((spanned > 0 && degree == 1) || (mesh->hanging[cell] >> place & 1))
                continue;
            const int boundary = numbering->boundary[node->entity[place]];
            struct modes *modes = &numbering_modes(numbering, component)[node->entity[place]];
            const bool wanted = boundary == NONE
                                    ? !fixed
                                    : fixed && basis->boundary.conditions[boundary].value != NULL;
            if (!wanted || modes->first != NONE || modes->degree < (spanned > 0 ? 2 : 1))
                continue;
            if (shared != NONE) {
                *modes = (struct modes){shared, 1, 1};
                continue;
            }
            modes->total =
                (int16_t)component_total_degree(&basis->components[component], modes->degree);
            const int count = count_tuples(spanned, modes->degree - 1, modes->total - 2 * spanned);
            modes->first = count > 0 ? numbering->unknown_count : NONE;
            numbering->unknown_count += count;
            shared = basis->components[component].tied ? modes->first : NONE;
        }
        if (numbering->unknown_count > MAX_UNKNOWNS)
            return PUM_FAIL(error, PUM_ERROR_LIMIT, "the space would have more than %d unknowns",
                            MAX_UNKNOWNS);
    }
    note_cuts(numbering, basis, component, mesh->cell_count, &rank);
    return PUM_OK;
}

pum_status numbering_create(struct numbering *numbering, const struct basis *basis,
                            const int *first_cells, pum_error *error)
{
    const int entities = basis->mesh->entity_count;
    *numbering = (struct numbering){.entity_count = entities, .first_cells = first_cells};
    if (first_cells != NULL)
        PUM_TRY(
            PUM_ALLOCATE(numbering->cuts, basis->component_count * (basis->team->size + 1), error));
    PUM_TRY(PUM_ALLOCATE(numbering->boundary, entities, error));
    PUM_TRY(
        PUM_ALLOCATE(numbering->modes, (size_t)entities * (size_t)basis->component_count, error));
    uint32_t closure[MAX_PLACES];
    list_closures(closure);
    PUM_TRY(mark_boundaries(numbering, basis, closure, error));
    choose_degrees(numbering, basis, closure);
    for (int k = 0; k < basis->component_count; k++)
        PUM_TRY(number(numbering, basis, k, false, error));
    numbering->free_count = numbering->unknown_count;
    const bool any_data = boundary_has_dirichlet_data(&basis->boundary);
    /* Enrichments are zero on a Dirichlet boundary, so the polynomials carry its data. */
    return any_data ? number(numbering, basis, 0, true, error) : PUM_OK;
}

void numbering_destroy(struct numbering *numbering)
{
    free(numbering->modes);
    free(numbering->boundary);
    free(numbering->cuts);
    *numbering = (struct numbering){0};
}

int numbering_find(const struct modes *modes, const struct node *node, int dimension,
                   const int index[3], double *sign)
{
    int place = 0;
    for (int d = dimension - 1; d >= 0; d--)
        place = 3 * place + int_min(index[d], SPANS);
    const struct modes own = modes[node->entity[place]];
    if (own.first == NONE)
        return NONE;
    const int orientation = node->orientation[place];
    int bubble[3] = {0}, spanned = 0;
    *sign = 1;
    for (int d = 0; d < dimension; d++) {
        if (index[d] < SPANS)
            continue;
        if (index[d] > own.degree)
            return NONE;
        if ((orientation >> d & 1) && index[d] % 2 == 1)
            *sign = -*sign;
        bubble[spanned++] = index[d] - 2;
    }
    const int swap = spanned == 2 && (orientation & SWAPPED), stride = own.degree - 1;
    if (own.total >= spanned * own.degree)
        return own.first + bubble[swap] + stride * (bubble[1 - swap] + stride * bubble[2]);
    int left = own.total - 2 * spanned, unknown = own.first;
    for (int k = spanned - 1; k >= 0; k--) { /* those before it differ first along axis k */
        const int own_index = bubble[k < 2 ? k ^ swap : k];
        for (int lower = 0; lower < own_index; lower++)
            unknown += count_tuples(k, stride, left - lower);
        left -= own_index;
    }
    return left >= 0 ? unknown : NONE;
}
