#include "bounds/partition.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "mesh/orientation.h"

/* The faces of an interface are all coupled in the matrix, so none may be more than this many times
 * as wide as another. A ratio of 2 needs more blocks for no better bound. Tuned. */
enum { WIDEST_RATIO = 4 };

/* Face `number` of the first of two cells or blocks lies on the second. */
struct joint {
    int sides[2], number;
    struct orientation orientation;
};

/* A leaf's face on a joint, in the fractions of the joint's first side. */
struct facet {
    int block, side;
    double low[3], size[3];
};

static pum_status find_joints(struct partition *partition, int *holders, pum_error *error)
{
    const struct mesh *mesh = partition->mesh;
    PUM_TRY(PUM_ALLOCATE(partition->joints, mesh->dimension * mesh->tree_count, error));
    for (int tree = 0; tree < mesh->tree_count; tree++)
        for (int face = 0; face < 2 * mesh->dimension; face++) {
            const int place = mesh_face_place(mesh, face);
            int *holder = &holders[mesh->nodes[tree].entity[place]]; /* from 1 */
            if (*holder > 0)
                partition->joints[partition->joint_count++] =
                    (struct joint){{tree, *holder - 1},
                                   face,
                                   mesh_orientation_of_trees(mesh, tree, face, *holder - 1)};
            *holder = tree + 1;
        }
    return PUM_OK;
}

pum_status partition_create(struct partition *partition, const struct mesh *mesh, pum_error *error)
{
    *partition = (struct partition){.mesh = mesh};
    PUM_TRY(PUM_RESERVE(partition->blocks, partition->block_capacity, mesh->tree_count, error));
    for (; partition->block_count < mesh->tree_count; partition->block_count++)
        partition->blocks[partition->block_count] =
            (struct block){partition->block_count, NONE, NONE, NONE, {0}, {1, 1, 1}};
    PUM_SCRATCH(int, holders, mesh->entity_count, error);
    return find_joints(partition, holders, error);
}

void partition_destroy(struct partition *partition)
{
    free(partition->blocks);
    free(partition->leaves);
    free(partition->terms);
    free(partition->joints);
    free(partition->facets);
    *partition = (struct partition){0};
}

struct box partition_box(const struct partition *partition, int block)
{
    const struct block *own = &partition->blocks[block];
    struct box box = partition->mesh->trees[own->tree];
    for (int d = 0; d < 3; d++) {
        box.origin[d] += own->low[d] * box.size[d];
        box.size[d] *= own->size[d];
    }
    return box;
}

bool partition_is_on_boundary(const struct partition *partition, int block, int face)
{
    const struct block *own = &partition->blocks[block];
    return own->low[face / 2] + face % 2 * own->size[face / 2] == face % 2 &&
           mesh_is_on_boundary(partition->mesh, own->tree, face);
}

bool partition_can_split(const struct partition *partition, int block, int axis)
{
    const struct box box = partition_box(partition, block);
    return partition->blocks[block].size[axis] > SAME &&
           box.size[axis] > SAME * fabs(box.origin[axis]);
}

/* A block that is halved already passes the other axes on to its halves. */
pum_status partition_split(struct partition *partition, int block, unsigned axes, pum_error *error)
{
    for (int d = 0; d < partition->mesh->dimension && partition->blocks[block].axis == NONE; d++) {
        if (!(axes >> d & 1) || !partition_can_split(partition, block, d))
            continue;
        PUM_TRY(PUM_RESERVE(partition->blocks, partition->block_capacity,
                            partition->block_count + 2, error));
        struct block *parent = &partition->blocks[block], half = *parent;
        parent->first_child = partition->block_count;
        parent->axis = d;
        half.size[d] /= 2;
        for (int side = 0; side < 2; side++, half.low[d] += half.size[d])
            partition->blocks[partition->block_count++] = half;
    }
    const struct block parent = partition->blocks[block];
    for (int side = 0; parent.axis != NONE && side < 2; side++)
        PUM_TRY(partition_split(partition, parent.first_child + side, axes & ~(1U << parent.axis),
                                error));
    return PUM_OK;
}

/* Lists the leaves of a block that reach its face on one side of a joint. */
static pum_status gather(struct partition *partition, const struct joint *joint, int side,
                         int block, pum_error *error)
{
    const struct block *own = &partition->blocks[block];
    const int face = side ? joint->orientation.number : joint->number;
    if (own->leaf == NONE) {
        for (int half = 0; half < 2; half++)
            if (own->axis != face / 2 || half == face % 2)
                PUM_TRY(gather(partition, joint, side, own->first_child + half, error));
        return PUM_OK;
    }
    struct facet facet = {block, side, {0}, {1, 1, 1}};
    for (int d = 0; d < 3; d++) {
        if (d == joint->number / 2 || d >= partition->mesh->dimension)
            continue;
        const int axis = side ? joint->orientation.axis[d] : d;
        facet.size[d] = own->size[axis];
        facet.low[d] = side && joint->orientation.backwards[d]
                           ? 1 - own->low[axis] - own->size[axis]
                           : own->low[axis];
    }
    PUM_TRY(PUM_RESERVE(partition->facets, partition->facet_capacity, partition->facet_count + 1,
                        error));
    partition->facets[partition->facet_count++] = facet;
    return PUM_OK;
}

static pum_status add_interface(struct partition *partition, const struct joint *joint,
                                const struct facet *facets, int count, const struct facet *whole,
                                pum_error *error)
{
    double least[3] = {1, 1, 1};
    for (int k = 0; k < count; k++)
        for (int d = 0; d < 3; d++)
            least[d] = real_min(least[d], facets[k].size[d]);
    PUM_TRY(PUM_RESERVE(partition->terms, partition->term_capacity, partition->term_count + count,
                        error));
    for (const struct facet *facet = facets; facet < facets + count; facet++) {
        double share = facet->side ? -1 : 1;
        unsigned wider = 0, wide = 0;
        for (int d = 0; d < 3; d++) {
            share *= facet->size[d] / whole->size[d];
            const int axis = facet->side ? joint->orientation.axis[d] : d;
            wider |= (unsigned)(facet->size[d] > least[d]) << axis;
            wide |= (unsigned)(facet->size[d] > WIDEST_RATIO * least[d]) << axis;
        }
        const int face = facet->side ? joint->orientation.number : joint->number;
        partition->terms[partition->term_count++] = (struct interface_term){
            partition->blocks[facet->block].leaf, face / 2, face % 2, share, wider,
            facet + 1 == facets + count};
        if (wide != 0)
            PUM_TRY(partition_split(partition, facet->block, wide, error));
    }
    return PUM_OK;
}

/* The facets cover `whole` from both sides. It is halved wherever none of them lies across. */
static pum_status match(struct partition *partition, const struct joint *joint,
                        struct facet *facets, int count, struct facet whole, pum_error *error)
{
    for (int d = 0; count > 2 && d < partition->mesh->dimension; d++) {
        bool across = false;
        for (int k = 0; k < count && !across; k++)
            across = facets[k].size[d] == whole.size[d];
        if (across)
            continue;
        whole.size[d] /= 2;
        int lower = 0;
        for (int k = 0; k < count; k++)
            if (facets[k].low[d] < whole.low[d] + whole.size[d]) {
                const struct facet moved = facets[k];
                facets[k] = facets[lower];
                facets[lower++] = moved;
            }
        PUM_TRY(match(partition, joint, facets, lower, whole, error));
        whole.low[d] += whole.size[d];
        return match(partition, joint, facets + lower, count - lower, whole, error);
    }
    return add_interface(partition, joint, facets, count, &whole, error);
}

static pum_status connect_joint(struct partition *partition, const struct joint *joint,
                                pum_error *error)
{
    const struct block *first = &partition->blocks[joint->sides[0]];
    struct facet whole = {NONE, 0, {0}, {1, 1, 1}};
    for (int d = 0; d < 3; d++)
        if (d != joint->number / 2) {
            whole.low[d] = first->low[d];
            whole.size[d] = first->size[d];
        }
    partition->facet_count = 0;
    for (int side = 0; side < 2; side++)
        PUM_TRY(gather(partition, joint, side, joint->sides[side], error));
    return match(partition, joint, partition->facets, partition->facet_count, whole, error);
}

pum_status partition_connect(struct partition *partition, pum_error *error)
{
    const int count = partition->block_count;
    PUM_TRY(PUM_RESERVE(partition->leaves, partition->leaf_capacity, count, error));
    partition->leaf_count = partition->term_count = 0;
    for (int block = 0; block < count; block++) {
        const bool leaf = partition->blocks[block].axis == NONE;
        partition->blocks[block].leaf = leaf ? partition->leaf_count : NONE;
        if (leaf)
            partition->leaves[partition->leaf_count++] = block;
    }
    for (int k = 0; k < partition->joint_count; k++)
        PUM_TRY(connect_joint(partition, &partition->joints[k], error));
    for (int block = 0; block < count; block++) {
        const struct block own = partition->blocks[block];
        const struct joint halves = {{own.first_child, own.first_child + 1},
                                     2 * own.axis + 1,
                                     {.number = 2 * own.axis, .axis = {0, 1, 2}}};
        if (own.leaf == NONE)
            PUM_TRY(connect_joint(partition, &halves, error));
    }
    return PUM_OK;
}
