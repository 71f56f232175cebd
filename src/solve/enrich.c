/* The first degrees and the enrichments of `refinement = auto`.
 *
 * Near a nucleus a solution is A + r B, and across a jump of the potential A + max(level, 0)^2 B,
 * for smooth A and B. With such a factor as an enrichment, all that is left to approximate is
 * smooth. */
#include "solve/layout.h"

#include "assemble/seamed.h"
#include "base/numbers.h"
#include "base/text.h"
#include "formula/emit.h"

#include <math.h>
#include <string.h>

/* Where an enrichment comes from: a site's cusp, with its rate of decay; or else a seam. */
struct origin {
    const struct site *site;
    double rate;
    double spacing; /* from its site to the nearest other cusp */
    int seam;
};

int layout_enrichment_degree(int degree)
{
    return int_max(1, int_min(4, 3 * degree / 4));
}

void layout_drop_enrichments(struct layout *layout)
{
    for (int k = 0; k < layout->enrichment_count; k++)
        function_destroy(&layout->enrichments[k]);
    free(layout->enrichments);
    layout->enrichments = NULL;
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
        origins[count++] = (struct origin){site, 1.1 * rate, spacing, NONE};
        if (layout->reach.decay > 0.05 * rate && layout->reach.decay < 0.7 * rate &&
            layout->digits > ROUGH_DIGITS)
            origins[count++] = (struct origin){site, layout->reach.decay, spacing, NONE};
    }
    for (int k = coefficients->diffusion_seams;
         k < coefficients->features.seam_count && coefficients->dimension > 1; k++)
        if (coefficients->features.seams[k].jump && !(layout->sites.flat_seams >> k & 1))
            origins[count++] = (struct origin){NULL, 0, 0, k};
    return count;
}

static pum_status emit_all(struct emitter *emitter, const struct instruction *code, int length,
                           pum_error *error)
{
    for (int i = 0; i < length; i++)
        PUM_TRY(emit(emitter, code[i].operation, code[i].number, error));
    return PUM_OK;
}

/* A seam's enrichment is zero on the side of the formula's own cusp, as inside r < 1. */
static double smooth_side(const struct features *features, const struct seam *seam)
{
    for (int k = 0; k < features->landmark_count; k++)
        if (features->landmarks[k].singular)
            return seam_level(seam, features->landmarks[k].point) > 0 ? -1 : 1;
    return 1;
}

static pum_status make_function(const struct layout *layout, struct origin origin,
                                struct function *function, pum_error *error)
{
    const struct features *features = &layout->problem->coefficients.features;
    struct emitter emitter = {&function->formula, 0};
    function->formula.dimension = layout->problem->domain.dimension;
    if (origin.site != NULL) {
        memcpy(function->center, origin.site->point, sizeof function->center);
        const struct instruction code[] = {{OP_R, 0}, {OP_SCALE, -origin.rate}, {OP_EXP, 0}};
        PUM_TRY(emit_all(&emitter, code, COUNT_OF(code), error));
    } else {
        const struct seam *seam = &features->seams[origin.seam];
        const struct instruction code[] = {
            {OP_SCALE, smooth_side(features, seam)}, {OP_NUMBER, 0}, {OP_MAX, 0}, {OP_RAISE, 2}};
        PUM_TRY(emit_all(&emitter, seam->level.code, seam->level.length, error));
        PUM_TRY(emit_all(&emitter, code, COUNT_OF(code), error));
    }
    PUM_TRY(text_format(&function->name, error, "%s: the enrichment chosen for a %s",
                        layout->problem->mesh_place, origin.site != NULL ? "nucleus" : "jump"));
    return emit_finish(&function->formula, error);
}

/* Along one axis; 0 within the box. */
static double gap_to(const struct box *box, const double point[3], int d)
{
    return real_max(0, fabs(box->origin[d] + box->size[d] / 2 - point[d]) - box->size[d] / 2);
}

static double distance_to(const struct box *box, const double point[3])
{
    double squared = 0;
    for (int d = 0; d < 3; d++)
        squared += square(gap_to(box, point, d));
    return sqrt(squared);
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
    const double own = distance_to(box, origin.site->point);
    double nearest = own;
    if (own * origin.rate > 4 + layout->digits || !is_within_reach(layout, box))
        return false;
    for (int k = 0; k < layout->sites.count; k++)
        if (layout->sites.items[k].cusp != 0)
            nearest = real_min(nearest, distance_to(box, layout->sites.items[k].point));
    const double spacing = origin.spacing;
    for (int k = 0; k < layout->sites.count; k++) {
        const struct site *owner = &layout->sites.items[k];
        if (owner->cusp != 0 && distance_to(box, owner->point) <= 1.01 * nearest + 1e-6 * spacing &&
            point_distance(owner->point, origin.site->point) <= 1.3 * spacing)
            return true;
    }
    return own <= nearest + real_min(spacing, 1 / origin.rate) / 2;
}

/* A seam enriches the cells that it cuts and, so that it is not zero on their faces, those around.
 */
static pum_status place_on_seam(const struct layout *layout, int seam, struct basis *basis,
                                int component, pum_error *error)
{
    const struct mesh *mesh = basis->mesh;
    const struct features one = {.seams = &layout->problem->coefficients.features.seams[seam],
                                 .seam_count = 1};
    const int places = place_count(mesh->dimension);
    bool *touched;
    PUM_TRY(PUM_ALLOCATE(touched, mesh->entity_count, error));
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const struct box box = mesh_node_box(mesh, mesh->cells[cell]), hull = box_hull(&box);
        struct piece piece = {.extent = {1, 1, 1}};
        (void)seamed_classify(&one, mesh->dimension, &box, &piece);
        for (int place = 0; piece.seams != 0 && is_within_reach(layout, &hull) && place < places;
             place++)
            touched[mesh->nodes[mesh->cells[cell]].entity[place]] = true;
    }
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        uint8_t *degrees = basis_degrees(basis, mesh->cells[cell]);
        for (int place = 0; place < places; place++)
            if (touched[mesh->nodes[mesh->cells[cell]].entity[place]])
                degrees[component] = (uint8_t)layout_enrichment_degree(degrees[0]);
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
            squared += square(gap_to(box, site->point, d) / (way + 1e-300));
        }
        least = layout_needs(layout, site) ? real_min(least, sqrt(squared)) : least;
    }
    return isfinite(least) ? least : 0;
}

/* A state of a well whose energies dwarf the spacing of the others could, on a coarse mesh, lie far
 * above them all, where no estimate looks. So such a well is resolved from the start. */
static bool may_hide_a_state(const struct layout *layout, const struct box *box)
{
    for (int k = 0; layout->spread > 0 && k < layout->sites.count; k++) {
        const struct site *site = &layout->sites.items[k];
        bool near =
            layout_needs(layout, site) && site->cusp == 0 && site->energy > 30 * layout->spread;
        for (int d = 0; d < 3; d++)
            near &= gap_to(box, site->point, d) < 10 * site->length[d];
        if (near)
            return true;
    }
    return false;
}

/* Enriched cells often need no second cycle from this degree. Plain ones start low, where a cycle
 * is cheap, and let the estimate show the way. */
static int first_degree(const struct layout *layout, const struct box *box, bool enriched)
{
    const struct method *method = &layout->problem->method;
    if (may_hide_a_state(layout, box))
        return int_min(layout->problem->domain.dimension < 3 ? MAX_DEGREE : 6, method->max_degree);
    const double digits = layout->digits * (1 - 0.6 * remoteness(layout, box));
    const double wanted = layout->digits <= ROUGH_DIGITS
                              ? 2 + !enriched
                              : (enriched ? 1.4 + 0.55 * digits : 2 + 0.6 * digits);
    /* A user's mesh may be far finer than one of ours. */
    const struct patchwork *own = &layout->problem->domain.patchwork;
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
    const int count = list_origins(layout, origins), first = 1 + layout->problem->enrichment_count;
    PUM_TRY(PUM_ALLOCATE(layout->enrichments, count, error));
    PUM_TRY(basis_create(basis, mesh, reference, first + count, error));
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const struct box box = mesh_cell_hull(mesh, cell);
        uint8_t *degrees = basis_degrees(basis, mesh->cells[cell]);
        degrees[0] = (uint8_t)first_degree(layout, &box, count > 0);
        for (int k = 0; k < count; k++)
            if (origins[k].site != NULL && cusp_enriches(layout, origins[k], &box))
                degrees[first + k] = (uint8_t)layout_enrichment_degree(degrees[0]);
    }
    basis->components[0].trimmed = true;
    for (int k = 0; k < count; k++) {
        basis->components[first + k] = (struct component){
            .function = &layout->enrichments[layout->enrichment_count++], .trimmed = true};
        PUM_TRY(make_function(layout, origins[k], &layout->enrichments[k], error));
        if (origins[k].site == NULL)
            PUM_TRY(place_on_seam(layout, origins[k].seam, basis, first + k, error));
    }
    return PUM_OK;
}

pum_status layout_basis(struct layout *layout, const struct mesh *mesh,
                        const struct reference *reference, struct basis *basis, pum_error *error)
{
    struct origin *origins;
    layout_drop_enrichments(layout);
    PUM_TRY(PUM_ALLOCATE(origins, 2 * layout->sites.count + MAX_SEAMS, error));
    const pum_status status = fill_basis(layout, origins, mesh, reference, basis, error);
    free(origins);
    return status;
}
