#include "bounds/hybrid.h"

#include "base/memory.h"

/* A face's mean weighs this share of its leaf's. Less would cost the eigenvalues digits, and more
 * would shift them. By judgement. */
static const double FACE_WEIGHT = 1e-3;

/* An interface makes the sum of share * mean 0. So its widest face follows from the others, which
 * each have an unknown. */
struct face_unknown {
    int first, end; /* the terms of its interface */
    int unknown;    /* or NONE for that widest face */
};

/* A mean of a leaf, as its form numbers them, has `factor` times that unknown in it. */
struct contribution {
    int mean, unknown;
    double factor;
};

struct assembly {
    const struct partition *partition;
    const struct block_bound *bounds;
    struct face_unknown *faces; /* of each term */
    int (*terms)[6];            /* of each leaf's faces, from 1; 0 on the boundary */
};

static int number_faces(const struct assembly *a)
{
    const struct interface_term *terms = a->partition->terms;
    int count = a->partition->leaf_count;
    for (int first = 0, end; first < a->partition->term_count; first = end) {
        int widest = first;
        end = partition_interface_end(a->partition, first);
        for (int k = first; k < end; k++)
            widest = fabs(terms[k].share) > fabs(terms[widest].share) ? k : widest;
        for (int k = first; k < end; k++) {
            a->faces[k] = (struct face_unknown){first, end, k == widest ? NONE : count++};
            a->terms[terms[k].leaf][2 * terms[k].axis + terms[k].side] = k + 1;
        }
    }
    return count;
}

static double volume_of(const struct assembly *a, int leaf)
{
    return a->bounds[a->partition->leaves[leaf]].volume;
}

/* Returns how many there are, and writes them unless `list` is NULL. */
static size_t list_contributions(const struct assembly *a, int leaf, struct contribution *list)
{
    const struct interface_term *terms = a->partition->terms;
    size_t count = 1;
    if (list != NULL)
        list[0] = (struct contribution){BLOCK_MEAN, leaf, 1 / sqrt(volume_of(a, leaf))};
    for (int face = 0; face < 6; face++) {
        const int own = a->terms[leaf][face] - 1;
        for (int k = own < 0 ? 0 : a->faces[own].first; own >= 0 && k < a->faces[own].end; k++) {
            if ((a->faces[own].unknown == NONE) == (k == own))
                continue;
            if (list != NULL)
                list[count] =
                    (struct contribution){face, a->faces[k].unknown,
                                          (k == own ? 1 : -terms[k].share / terms[own].share) /
                                              sqrt(FACE_WEIGHT * volume_of(a, terms[k].leaf))};
            count++;
        }
    }
    return count;
}

void hybrid_destroy(struct triplets *entries)
{
    free(entries->rows);
    free(entries->columns);
    free(entries->values);
    *entries = (struct triplets){0};
}

pum_status hybrid_assemble(struct triplets *entries, const struct partition *partition,
                           const struct block_bound *bounds, const struct block_form *forms,
                           pum_error *error)
{
    hybrid_destroy(entries);
    PUM_SCRATCH(struct face_unknown, faces, partition->term_count, error);
    PUM_SCRATCH(int[6], terms, partition->leaf_count, error);
    const struct assembly a = {partition, bounds, faces, terms};
    entries->size = number_faces(&a);
    size_t total = 0, longest = 0;
    for (int leaf = 0; leaf < partition->leaf_count; leaf++) {
        const size_t count = list_contributions(&a, leaf, NULL);
        total += count * (count + 1) / 2;
        longest = count > longest ? count : longest;
    }
    PUM_SCRATCH(struct contribution, list, longest, error);
    PUM_TRY(PUM_ALLOCATE(entries->rows, total, error));
    PUM_TRY(PUM_ALLOCATE(entries->columns, total, error));
    PUM_TRY(PUM_ALLOCATE(entries->values, total, error));
    for (int leaf = 0; leaf < partition->leaf_count; leaf++) {
        const struct block_form *form = &forms[partition->leaves[leaf]];
        const struct contribution *end = list + list_contributions(&a, leaf, list);
        for (const struct contribution *p = list; p < end; p++)
            for (const struct contribution *q = p; q < end; q++) {
                entries->rows[entries->count] = p->unknown;
                entries->columns[entries->count] = q->unknown;
                entries->values[entries->count++] =
                    p->factor * q->factor * form->entries[p->mean][q->mean];
            }
    }
    return PUM_OK;
}

void hybrid_multiply(const struct triplets *entries, const double *y, double *out)
{
    memset(out, 0, (size_t)entries->size * sizeof *out);
    for (size_t k = 0; k < entries->count; k++) {
        const int64_t row = entries->rows[k], column = entries->columns[k];
        out[row] += entries->values[k] * y[column];
        out[column] += row != column ? entries->values[k] * y[row] : 0;
    }
}
