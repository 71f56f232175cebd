/* The first degrees and the enrichments of `refinement = auto`.
 *
 * Near a nucleus a solution is A + r B, and across a jump of the potential A + max(level, 0)^2 B,
 * for smooth A and B. With such a factor as an enrichment, all that is left to approximate is
 * smooth. */
#include "solve/layout.h"

#include "base/numbers.h"
#include "base/text.h"
#include "formula/emit.h"
#include "quadrature/implicit_rule.h"

#include <math.h>
#include <string.h>

/* Where an enrichment comes from: a site's cusp, with its rate of decay; or else a interface. */
struct origin {
    const struct site *site;
    double rate;
    double spacing; /* from its site to the nearest other cusp */
    int interface;
    const struct radial *table; /* an orbital of the site's atom, in place of exp(-rate r) */
};

/* An atom brings several, and they leave less to do. On a coarse cell beyond its reach, one only
 * fades out. */
int layout_enrichment_degree(const struct layout *layout, int enrichment, const struct box *tree,
                             int degree)
{
    if (layout->molecule == NULL)
        return int_max(1, int_min(4, 3 * degree / 4));
    if (box_distance(tree, layout->enrichments[enrichment].center) > layout->reaches[enrichment])
        return 1;
    return int_max(1, (degree + 1) / 3);
}

void layout_drop_enrichments(struct layout *layout)
{
    for (int k = 0; k < layout->enrichment_count; k++)
        function_destroy(&layout->enrichments[k]);
    free(layout->enrichments);
    free(layout->reaches);
    layout->enrichments = NULL;
    layout->reaches = NULL;
    layout->enrichment_count = 0;
}

static double spacing_of(const struct sites *sites, const struct site *site)
{
    double spacing = INFINITY;
    for (int k = 0; k < sites->count; k++)
        if (sites->items[k].cusp != 0 && &sites->items[k] != site)
            spacing = real_min(spacing, point_distance(sites->items[k].point, site->point));
    return spacing;
}

/* Each reaches as far as its energy matters. */
static int list_shells(const struct layout *layout, struct origin *origins)
{
    int count = 0;
    for (int k = 0; k < layout->sites.count; k++) {
        const struct site *site = &layout->sites.items[k];
        const struct atom *atom = molecule_atom(layout->molecule, k);
        for (const struct shell *shell = atom->shells; shell < atom->shells + atom->shell_count;
             shell++) {
            const double reach =
                layout->dilation * shell_reach(atom, shell, 10 * pow(10, -layout->digits));
            origins[count++] =
                (struct origin){site, (4 + layout->digits) / reach,
                                spacing_of(&layout->sites, site), NONE, &shell->orbital};
        }
    }
    return count;
}

static int list_origins(const struct layout *layout, struct origin *origins)
{
    const struct coefficients *coefficients = &layout->problem->coefficients;
    int count = 0;
    for (int k = 0; k < layout->sites.count; k++) {
        const struct site *site = &layout->sites.items[k];
        if (site->cusp == 0)
            continue;
        /* A trap shortens the length, and neighbouring nuclei make the decay a little faster. */
        const double rate = 1 / real_min(site->length[0], site->length[1]);
        const double spacing = spacing_of(&layout->sites, site);
        origins[count++] = (struct origin){site, 1.1 * rate, spacing, NONE, NULL};
        if (layout->reach.decay > 0.05 * rate && layout->reach.decay < 0.7 * rate &&
            layout->digits > ROUGH_DIGITS)
            origins[count++] = (struct origin){site, layout->reach.decay, spacing, NONE, NULL};
    }
    for (int k = coefficients->diffusion_interfaces;
         k < coefficients->features.interface_count && coefficients->dimension > 1; k++)
        if (coefficients->features.interfaces[k].jump && !(layout->sites.flat_interfaces >> k & 1))
            origins[count++] = (struct origin){NULL, 1, 0, k, NULL};
    return count;
}

static pum_status emit_all(struct emitter *emitter, const struct instruction *code, int length,
                           pum_error *error)
{
    for (int i = 0; i < length; i++)
        PUM_TRY(emit(emitter, code[i].operation, code[i].number, error));
    return PUM_OK;
}

/* A interface's enrichment is zero on the side of the formula's own cusp, as inside r < 1. */
static double smooth_side(const struct features *features, const struct interface *interface)
{
    for (int k = 0; k < features->center_count; k++)
        if (features->centers[k].singular)
            return interface_level(interface, features->centers[k].point) > 0 ? -1 : 1;
    return 1;
}

static pum_status make_function(const struct layout *layout, struct origin origin,
                                struct function *function, pum_error *error)
{
    if (origin.table != NULL)
        return function_tabulate(function, origin.table, origin.site->point, "an atom's orbital",
                                 error);

    const struct features *features = &layout->problem->coefficients.features;
    struct emitter emitter = {&function->formula, 0};
    function->formula.dimension = layout->problem->domain.dimension;
    if (origin.site != NULL) {
        memcpy(function->center, origin.site->point, sizeof function->center);
        const struct instruction code[] = {{OP_R, 0}, {OP_SCALE, -origin.rate}, {OP_EXP, 0}};
        PUM_TRY(emit_all(&emitter, code, COUNT_OF(code), error));
    } else {
        const struct interface *interface = &features->interfaces[origin.interface];
        const struct instruction code[] = {{OP_SCALE, smooth_side(features, interface)},
                                           {OP_NUMBER, 0},
                                           {OP_MAX, 0},
                                           {OP_RAISE, 2}};
        PUM_TRY(emit_all(&emitter, interface->level.code, interface->level.length, error));
        PUM_TRY(emit_all(&emitter, code, COUNT_OF(code), error));
    }
    PUM_TRY(text_format(&function->name, error, "%s: the enrichment chosen for a %s",
                        layout->problem->mesh_place, origin.site != NULL ? "nucleus" : "jump"));
    return emit_finish(&function->formula, error);
}

static bool is_within_reach(const struct layout *layout, const struct box *box)
{
    bool within = true;
    for (int d = 0; d < layout->problem->domain.dimension; d++)
        within &= box->origin[d] + 0.999 * box->size[d] > layout->reach.box.low[d] &&
                  box->origin[d] + 0.001 * box->size[d] < layout->reach.box.high[d];
    return within;
}

/* A cusp enriches widely, until it has decayed or the cell belongs to a nucleus that is no
 * neighbour of its own. So a cell has a few enrichments, however many nuclei there are. */
static bool cusp_enriches(const struct layout *layout, struct origin origin, const struct box *box)
{
    const double own = box_distance(box, origin.site->point);
    double nearest = own;
    if (own * origin.rate > 4 + layout->digits || !is_within_reach(layout, box))
        return false;
    for (int k = 0; k < layout->sites.count; k++)
        if (layout->sites.items[k].cusp != 0)
            nearest = real_min(nearest, box_distance(box, layout->sites.items[k].point));
    const double spacing = origin.spacing;
    for (int k = 0; k < layout->sites.count; k++) {
        const struct site *owner = &layout->sites.items[k];
        if (owner->cusp != 0 &&
            box_distance(box, owner->point) <= 1.01 * nearest + 1e-6 * spacing &&
            point_distance(owner->point, origin.site->point) <= 1.3 * spacing)
            return true;
    }
    return own <= nearest + real_min(spacing, 1 / origin.rate) / 2;
}

/* Whether an enrichment matters on a cell. */
static bool matters(const struct layout *layout, struct origin origin, const struct box *box)
{
    const struct box hull = box_hull(box);
    if (origin.site != NULL)
        return cusp_enriches(layout, origin, &hull);
    const struct features one = {
        .interfaces = &layout->problem->coefficients.features.interfaces[origin.interface],
        .interface_count = 1};
    struct piece piece = {.extent = {1, 1, 1}};
    (void)implicit_rule_classify(&one, layout->problem->domain.dimension, box, &piece);
    return piece.interfaces != 0 && is_within_reach(layout, &hull);
}

/* A interface's or an orbital's enrichment must not be zero on the faces of those cells, so it
 * takes the cells around them too. */
static pum_status place(const struct layout *layout, struct origin origin, struct basis *basis,
                        int enrichment, pum_error *error)
{
    const struct mesh *mesh = basis->mesh;
    const int places = place_count(mesh->dimension),
              first = origin.site != NULL && origin.table == NULL ? places - 1 : 0;
    bool *touched;
    PUM_TRY(PUM_ALLOCATE(touched, mesh->entity_count, error));
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const struct box box = mesh_node_box(mesh, mesh->cells[cell]);
        for (int at = matters(layout, origin, &box) ? first : places; at < places; at++)
            touched[mesh->nodes[mesh->cells[cell]].entity[at]] = true;
    }
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const struct box *tree = &mesh->trees[mesh->nodes[mesh->cells[cell]].tree];
        uint8_t *degrees = basis_degrees(basis, mesh->cells[cell]);
        for (int at = first; at < places; at++)
            if (touched[mesh->nodes[mesh->cells[cell]].entity[at]])
                degrees[1 + layout->problem->enrichment_count + enrichment] =
                    (uint8_t)layout_enrichment_degree(layout, enrichment, tree, degrees[0]);
    }
    free(touched);
    return PUM_OK;
}

/* How far a cell is on the way from the nearest site to where nothing matters any more. */
static double remoteness(const struct layout *layout, const struct box *box)
{
    double least = INFINITY;
    for (int k = 0; k < layout->sites.count; k++) {
        const struct site *site = &layout->sites.items[k];
        double squared = 0;
        for (int d = 0; d < layout->problem->domain.dimension; d++) {
            const double offset = box->origin[d] + box->size[d] / 2 - site->point[d];
            const double edge = offset > 0 ? layout->reach.box.high[d] : layout->reach.box.low[d];
            const double way =
                isfinite(layout->energy) ? fabs(edge - site->point[d]) : 6 * site->length[d];
            squared += square(box_gap(box, site->point, d) / (way + 1e-300));
        }
        least = layout_needs(layout, site) ? real_min(least, sqrt(squared)) : least;
    }
    return isfinite(least) ? least : 0;
}

/* Enriched cells often need no second cycle from this degree. Plain ones start low, where a cycle
 * is cheap, and let the estimate show the way. */
static int first_degree(const struct layout *layout, const struct box *box, bool enriched)
{
    const struct method *method = &layout->problem->method;
    const double digits = (layout->molecule != NULL ? layout->first_digits : layout->digits) *
                          (1 - 0.6 * remoteness(layout, box));
    const double wanted = layout->digits <= ROUGH_DIGITS
                              ? 2 + !enriched
                              : (enriched ? 1.4 + 0.55 * digits : 2 + 0.6 * digits);
    /* A user's mesh may be far finer than one of ours. */
    const struct user_mesh *own = &layout->problem->domain.user_mesh;
    const double affordable =
        own->cell_count > 0 ? real_max(1, pow(30000.0 / own->cell_count, 1.0 / own->dimension))
                            : INFINITY;
    const int degree = is_within_reach(layout, box)
                           ? (int)real_min(real_max(2, real_min(wanted, 6)), affordable)
                           : 1;
    return int_min(int_max(degree, method->degree), method->max_degree);
}

static pum_status fill_basis(struct layout *layout, struct origin *origins, const struct mesh *mesh,
                             const struct reference *reference, struct basis *basis,
                             pum_error *error)
{
    const int count = (layout->molecule != NULL ? list_shells : list_origins)(layout, origins),
              first = 1 + layout->problem->enrichment_count;
    PUM_TRY(PUM_ALLOCATE(layout->enrichments, count, error));
    PUM_TRY(PUM_ALLOCATE(layout->reaches, count, error));
    PUM_TRY(basis_create(basis, mesh, reference, first + count, error));
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const struct box box = mesh_cell_hull(mesh, cell);
        *basis_degrees(basis, mesh->cells[cell]) = (uint8_t)first_degree(layout, &box, count > 0);
    }
    basis->components[0].trimmed = true;
    for (int k = 0; k < count; k++) {
        basis->components[first + k] = (struct component){
            .function = &layout->enrichments[layout->enrichment_count++], .trimmed = true};
        PUM_TRY(make_function(layout, origins[k], &layout->enrichments[k], error));
        layout->reaches[k] = (4 + layout->digits) / origins[k].rate;
        PUM_TRY(place(layout, origins[k], basis, k, error));
    }
    return PUM_OK;
}

pum_status layout_basis(struct layout *layout, const struct mesh *mesh,
                        const struct reference *reference, struct basis *basis, pum_error *error)
{
    struct origin *origins;
    layout_drop_enrichments(layout);
    PUM_TRY(PUM_ALLOCATE(origins, MAX_SHELLS * layout->sites.count + MAX_INTERFACES, error));
    const pum_status status = fill_basis(layout, origins, mesh, reference, basis, error);
    free(origins);
    return status;
}
