#include "flux/skeleton.h"

#include "base/memory.h"
#include "mesh/orientation.h"
#include "space/numbering.h"

/* A port has the degree of its cells. Its total degree is higher by one for every so many. Less
 * widens the bounds, and more costs time. Tuned. */
enum { DEGREES_A_STEP = 3 };

int port_unknowns(int dimension, int degree, int degrees[MOST_PORT_UNKNOWNS][2])
{
    const int total = degree + degree / DEGREES_A_STEP;
    int count = 0;
    for (int j = 0; j <= (dimension > 2 ? degree : 0); j++)
        for (int i = 0; i <= (dimension > 1 ? int_min(degree, total - j) : 0); i++, count++) {
            degrees[count][0] = i;
            degrees[count][1] = j;
        }
    return count;
}

static int degree_of(const struct space *space, int index)
{
    const struct cell cell = space_cell(space, index);
    return cell_highest_degree(&cell);
}

/* The cell that does not own a port takes all of J that y cannot follow. A thick or a stiff one
 * bears that best. */
static double strength(const struct skeleton *skeleton, int cell, int number)
{
    const struct cell_range *range = &skeleton->cells[cell].range;
    return range->diffusion.low * sqrt(range->volume.low / range->stretch[number / 2].low);
}

/* Joins a face to the cell across it, which in 2D and 3D is no smaller, unless that one should take
 * J. */
static void join(struct skeleton *skeleton, int cell, int number, int other)
{
    const struct space *space = skeleton->primal;
    const struct mesh *mesh = space->basis->mesh;
    const struct node *node = &mesh->nodes[space->nodes[cell]];
    const struct orientation way = mesh_orientation(mesh, cell, number, other);
    const bool hangs = space->dimension > 1 && mesh->nodes[space->nodes[other]].level < node->level;
    /* Both cells must come to one answer. Their difference would not do: a compiler may fuse it
     * with one of the products, and then it has the same sign from both sides. */
    const double own = strength(skeleton, cell, number),
                 across = strength(skeleton, other, way.number);
    if (!hangs && (own < across || (!(own > across) && cell < other)))
        return;
    struct skeleton_face *face = &skeleton->cells[cell].faces[number],
                         *port = &skeleton->cells[other].faces[way.number];
    face->owner = false;
    face->beyond = other;
    face->swapped = way.swapped;
    for (int d = 0; d < space->dimension; d++) {
        face->backwards[d] = way.backwards[d];
        face->part[d] = hangs ? tree_half(node->coordinate[d]) ^ way.backwards[d] : SPANS;
    }
    port->degree = int_max(port->degree, face->degree);
}

static pum_status choose_modes(struct skeleton *skeleton, int index, pum_error *error)
{
    const struct space *space = skeleton->primal;
    struct skeleton_cell *cell = &skeleton->cells[index];
    int degree = degree_of(space, index) + FLUX_DEGREES;
    for (int number = 0; number < 2 * space->dimension; number++) {
        struct skeleton_face *face = &cell->faces[number];
        if (face->beyond != NONE) {
            const int across =
                mesh_orientation(space->basis->mesh, index, number, face->beyond).number;
            face->degree = skeleton->cells[face->beyond].faces[across].degree;
        }
        degree = int_max(degree, face->degree);
    }
    struct flux_modes *modes = &skeleton->modes[degree];
    if (modes->count == 0)
        PUM_TRY(flux_modes_compute(modes, space->basis->reference, degree, error));
    cell->modes = modes;
    cell->offset = skeleton->size;
    skeleton->size += (size_t)tensor_size(space->dimension, modes->count);
    return PUM_OK;
}

pum_status skeleton_create(struct skeleton *skeleton, const struct coefficients *coefficients,
                           const struct space *space, pum_error *error)
{
    const int faces = 2 * space->dimension;
    *skeleton = (struct skeleton){.primal = space};
    PUM_TRY(PUM_ALLOCATE(skeleton->cells, space->cell_count, error));
    PUM_TRY(PUM_ALLOCATE(skeleton->modes, MOST_FLUX_DEGREE + 1, error));
    for (int index = 0; index < space->cell_count; index++) {
        const struct cell cell = space_cell(space, index);
        skeleton->cells[index].range = cell_range_of(coefficients, &cell.box);
        for (int number = 0; number < faces; number++)
            skeleton->cells[index].faces[number] =
                (struct skeleton_face){.owner = !(cell.sides.natural >> number & 1),
                                       .beyond = NONE,
                                       .first = NONE,
                                       .degree = cell_highest_degree(&cell),
                                       .part = {SPANS, SPANS, SPANS}};
    }
    for (int at = 0; at < faces * space->cell_count; at++) {
        const int other = mesh_neighbour(space->basis->mesh, at / faces, at % faces / 2, at % 2);
        if (other != NONE)
            join(skeleton, at / faces, at % faces, other);
    }
    for (int index = 0; index < space->cell_count; index++)
        PUM_TRY(choose_modes(skeleton, index, error));
    return PUM_OK;
}

void skeleton_destroy(struct skeleton *skeleton)
{
    free(skeleton->cells);
    free(skeleton->modes);
    free(skeleton->ports.start);
    free(skeleton->ports.unknowns);
    *skeleton = (struct skeleton){0};
}

static pum_status list_unknowns(struct skeleton *skeleton, int index, pum_error *error)
{
    struct space *ports = &skeleton->ports;
    int degrees[MOST_PORT_UNKNOWNS][2];
    const size_t begin = ports->start[index].unknown;
    size_t end = begin;
    PUM_TRY(PUM_RESERVE(ports->unknowns, ports->unknown_capacity,
                        begin + 6 * (size_t)MOST_PORT_UNKNOWNS, error));
    for (int number = 0; number < 2 * ports->dimension; number++) {
        struct skeleton_face *face = &skeleton->cells[index].faces[number];
        if (face->beyond != NONE) {
            const int across =
                mesh_orientation(ports->basis->mesh, index, number, face->beyond).number;
            face->first = skeleton->cells[face->beyond].faces[across].first;
        }
        const int count =
            face->first != NONE ? port_unknowns(ports->dimension, face->degree, degrees) : 0;
        for (int k = 0; k < count; k++)
            ports->unknowns[end++] = face->first + k;
    }
    qsort(ports->unknowns + begin, end - begin, sizeof *ports->unknowns, compare_indices);
    ports->start[index + 1].unknown = end;
    return PUM_OK;
}

pum_status skeleton_number(struct skeleton *skeleton, pum_error *error)
{
    const struct space *space = skeleton->primal;
    int count = 0, degrees[MOST_PORT_UNKNOWNS][2];
    for (int index = 0; index < space->cell_count; index++)
        for (int number = 0; number < 2 * space->dimension; number++) {
            struct skeleton_face *face = &skeleton->cells[index].faces[number];
            if (!face->owner && !(face->conductance > 0))
                continue;
            face->first = count;
            count += port_unknowns(space->dimension, face->degree, degrees);
            if (count > MAX_UNKNOWNS)
                return PUM_FAIL(error, PUM_ERROR_LIMIT,
                                "the fluxes would have more than %d unknowns", MAX_UNKNOWNS);
        }
    skeleton->ports = (struct space){.basis = space->basis,
                                     .dimension = space->dimension,
                                     .cell_count = space->cell_count,
                                     .free_count = count,
                                     .unknown_count = count,
                                     .nodes = space->nodes};
    PUM_TRY(PUM_ALLOCATE(skeleton->ports.start, space->cell_count + 1, error));
    for (int index = 0; index < space->cell_count; index++)
        PUM_TRY(list_unknowns(skeleton, index, error));
    return PUM_OK;
}
