/* Glues coarse cells together: finds their shared entities, and how each cell sees them. */
#include "mesh/mesh.h"

#include "base/memory.h"

/* An entity's own axes start at its lowest-numbered vertex, and a face's first axis leads to the
 * lower of that vertex's two neighbours. Those three vertices name it. */
struct name {
    int vertex[3]; /* NONE where it has no such axis */
};

static struct name name_of(const int *corners, int dimension, int place, uint8_t *orientation)
{
    int axes[3], spanned = 0, mask = 0, first = 0;
    for (int d = 0; d < dimension; d++) {
        if (place_digit(place, d) == SPANS) {
            axes[spanned++] = d;
            mask |= 1 << d;
        }
        first |= (place_digit(place, d) == HIGH) << d;
    }
    int lowest = first;
    for (int corner = 0; corner < 1 << dimension; corner++)
        if ((corner & ~mask) == first && corners[corner] < corners[lowest])
            lowest = corner;
    struct name name = {{corners[lowest], NONE, NONE}};
    for (int k = 0; k < spanned && k < 2; k++)
        name.vertex[1 + k] = corners[lowest ^ (1 << axes[k])];
    *orientation = (uint8_t)(lowest & mask);
    if (spanned == 2 && name.vertex[2] < name.vertex[1]) {
        name = (struct name){{name.vertex[0], name.vertex[2], name.vertex[1]}};
        *orientation |= SWAPPED;
    }
    return name;
}

/* The entities found so far, chained by their lowest vertex. Names of one number need no chains,
 * and have no entries. */
struct directory {
    int *head;
    struct entry {
        struct name name;
        int next;
    } * entries;
    size_t capacity;
};

/* A face counts as boundary until a second cell has it. */
static pum_status find_or_add(struct mesh *mesh, struct directory *directory,
                              const struct name *name, bool is_face, int *entity, pum_error *error)
{
    int *head = name == NULL ? NULL : &directory->head[name->vertex[0]];
    for (*entity = head == NULL ? NONE : *head; *entity != NONE;
         *entity = directory->entries[*entity].next)
        if (directory->entries == NULL ||
            memcmp(&directory->entries[*entity].name, name, sizeof *name) == 0) {
            mesh->entities[*entity].boundary = false;
            return PUM_OK;
        }
    *entity = mesh->entity_count;
    PUM_TRY(PUM_RESERVE(mesh->entities, mesh->entity_capacity, *entity + 1, error));

    mesh->entities[mesh->entity_count++] = (struct entity){NONE, {NONE, NONE}, is_face};
    if (head == NULL)
        return PUM_OK;
    if (directory->entries != NULL) {
        PUM_TRY(PUM_RESERVE(directory->entries, directory->capacity, *entity + 1, error));
        directory->entries[*entity] = (struct entry){*name, *head};
    }
    *head = *entity;
    return PUM_OK;
}

/* The numbers are those of the cells' places if `named`, and else of their corners. */
static pum_status glue(struct mesh *mesh, const int *numbers, bool named,
                       struct directory *directory, pum_error *error)
{
    const int dimension = mesh->dimension, interior = place_count(dimension) - 1;
    const ptrdiff_t each = named ? interior + 1 : 1 << dimension;
    int highest = 0;
    for (ptrdiff_t i = 0; i < mesh->tree_count * each; i++)
        highest = int_max(highest, numbers[i]);
    PUM_TRY(PUM_ALLOCATE(directory->head, highest + 1, error));
    if (!named)
        PUM_TRY(PUM_RESERVE(directory->entries, directory->capacity, 1, error));
    for (int v = 0; v <= highest; v++)
        directory->head[v] = NONE;

    for (int tree = 0; tree < mesh->tree_count; tree++) {
        struct node *root = &mesh->nodes[tree];
        *root = (struct node){.parent = NONE, .first_child = NONE, .tree = tree};
        for (int place = 0; place < interior; place++) {
            const struct name name =
                named ? (struct name){{numbers[tree * each + place], NONE, NONE}}
                      : name_of(numbers + tree * each, dimension, place, &root->orientation[place]);
            PUM_TRY(find_or_add(mesh, directory, &name, place_dimension(place) == dimension - 1,
                                &root->entity[place], error));
        }
        PUM_TRY(find_or_add(mesh, directory, NULL, false, &root->entity[interior], error));
    }
    return PUM_OK;
}

pum_status mesh_create(struct mesh *mesh, int dimension, int cells, const int *numbers, bool named,
                       const struct box *boxes, pum_error *error)
{
    *mesh = (struct mesh){.dimension = dimension, .tree_count = cells, .node_count = cells};
    for (int child = 0; child < 1 << dimension; child++)
        for (int place = 0; place < place_count(dimension); place++)
            mesh->parent_place[child][place] = (uint8_t)tree_parent_place(child, place);
    PUM_TRY(PUM_DUPLICATE(mesh->trees, boxes, cells, error));
    PUM_TRY(PUM_RESERVE(mesh->nodes, mesh->node_capacity, cells, error));
    struct directory directory = {0};
    const pum_status status = glue(mesh, numbers, named, &directory, error);
    free(directory.head);
    free(directory.entries);
    PUM_TRY(status);
    return mesh_list_cells(mesh, cells, error);
}
