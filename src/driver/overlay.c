#include "driver/overlay.h"

/* Probes and cuts keep this share of a region from its faces, which is far above their rounding. By
 * judgement. */
static const double INSET = 1e-7;

/* Where the charts differ, a region is halved down to this share of the second's cells. Less
 * follows their kinks more closely, and costs its cube. By judgement. */
static const double FINENESS = 1;

struct overlay {
    const struct result *first, *second;
    bool same_frame;
    overlap_task task;
    void *context;
};

int overlay_locate(const struct result *first, const struct result *second, const double point[3],
                   double t[3])
{
    double x[3] = {point[0], point[1], point[2]};
    frame_leave(&first->frame, true, x);
    frame_enter(&second->frame, x);
    return locator_find(&second->snapshot.locator, x, t);
}

static bool are_equal(const double (*a)[3], const double (*b)[3], int count)
{
    for (int k = 0; k < count; k++)
        if (compare_points(a[k], b[k]) != 0)
            return false;
    return true;
}

static bool are_one_map(const struct map *a, const struct map *b)
{
    const struct bulge *p = a->bulge, *q = b->bulge;
    return are_equal(a->term, b->term, COUNT_OF(a->term)) &&
           (p == NULL || q == NULL ? p == q
                                   : p->degree == q->degree &&
                                         are_equal(p->control, q->control, bulge_control_count(p)));
}

static bool share_a_chart(const struct overlay *overlay, const struct box *a, const struct box *b)
{
    return overlay->same_frame &&
           (a->map == NULL || b->map == NULL ? a->map == b->map : are_one_map(a->map, b->map));
}

struct cut {
    int axis;
    double share; /* of the region; 0 for none */
};

/* Of the planes of another box's faces, takes one that is nearer to the middle of the region. */
static void offer_faces(struct cut *cut, const struct box *region, const struct box *other,
                        int dimension)
{
    for (int face = 0; face < 2 * dimension; face++) {
        const int d = face / 2;
        const double share =
            (other->origin[d] + face % 2 * other->size[d] - region->origin[d]) / region->size[d];
        const double margin =
            INSET / 2 + ROUNDING_OF_TENS * fabs(region->origin[d]) / region->size[d];
        if (fabs(share - 0.5) < real_min(0.5 - margin, fabs(cut->share - 0.5)))
            *cut = (struct cut){d, share};
    }
}

/* Sets the overlap's second cell, and says where to cut it. */
static struct cut survey(const struct overlay *overlay, struct overlap *overlap)
{
    const struct locator *locator = &overlay->second->snapshot.locator;
    const struct box *region = &overlap->box;
    struct cut cut = {0};
    double finest = INFINITY;
    overlap->cells[1] = NONE;
    overlap->nested = true;
    if (share_a_chart(overlay, region, &(struct box){.map = NULL})) {
        const struct bounds *hull = locator->hulls.nodes;
        struct box whole = {.map = NULL};
        for (int d = 0; d < 3; d++) {
            whole.origin[d] = hull->low[d];
            whole.size[d] = hull->high[d] - hull->low[d];
        }
        offer_faces(&cut, region, &whole, locator->dimension);
    }
    for (int probe = 0; probe < tensor_size(locator->dimension, 3); probe++) {
        static const double places[3] = {INSET, 1 - INSET, 0.5}; /* the centre comes last */
        double x[3], t[3];
        box_point(region,
                  (const double[3]){places[probe % 3], places[probe / 3 % 3], places[probe / 9]},
                  x);
        const int cell = overlay_locate(overlay->first, overlay->second, x, t);
        if (cell == NONE)
            continue;
        const struct box other = locator_box(locator, cell);
        overlap->cells[1] = cell;
        overlap->nested &= share_a_chart(overlay, region, &other);
        finest = real_min(finest, box_longest_side(&other));
        if (share_a_chart(overlay, region, &other))
            offer_faces(&cut, region, &other, locator->dimension);
    }
    for (int d = 0; cut.share == 0 && !overlap->nested && d < locator->dimension; d++)
        if (region->size[d] == box_longest_side(region) && region->size[d] > FINENESS * finest)
            cut = (struct cut){d, 0.5};
    return cut;
}

static pum_status divide(const struct overlay *overlay, struct overlap overlap, pum_error *error)
{
    for (struct cut cut; (cut = survey(overlay, &overlap)).share > 0;) {
        struct overlap lesser = overlap; /* by recursion, which therefore stays shallow */
        const double size = overlap.box.size[cut.axis], below = cut.share * size;
        struct box *low = cut.share < 0.5 ? &lesser.box : &overlap.box,
                   *high = cut.share < 0.5 ? &overlap.box : &lesser.box;
        low->size[cut.axis] = below;
        high->origin[cut.axis] += below;
        high->size[cut.axis] = size - below;
        PUM_TRY(divide(overlay, lesser, error));
    }
    return overlap.cells[1] != NONE ? overlay->task(overlay->context, &overlap, error) : PUM_OK;
}

pum_status overlay_visit(const struct result *first, const struct result *second, overlap_task task,
                         void *context, pum_error *error)
{
    const struct frame *a = &first->frame, *b = &second->frame;
    const bool same_frame =
        a->moved == b->moved &&
        (!a->moved || (are_equal(&a->origin, &b->origin, 1) && are_equal(a->axes, b->axes, 3)));
    const struct overlay overlay = {first, second, same_frame, task, context};
    for (int cell = 0; cell < first->snapshot.locator.cell_count; cell++) {
        const struct overlap whole = {
            locator_box(&first->snapshot.locator, cell), {cell, cell}, true};
        PUM_TRY(second == first ? task(context, &whole, error) : divide(&overlay, whole, error));
    }
    return PUM_OK;
}
