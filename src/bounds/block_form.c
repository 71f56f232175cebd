#include "bounds/block_form.h"

/* Goodnight's (1979) sweep operator. After a sweep of each face, the matrix is minus its inverse;
 * after one, the rest of it is the Schur complement. */
static void sweep(struct block_form *form, int pivot)
{
    double(*a)[BLOCK_MEAN + 1] = form->entries;
    const double inverse = 1 / a[pivot][pivot];
    for (int i = 0; i <= BLOCK_MEAN; i++)
        for (int j = 0; i != pivot && j <= BLOCK_MEAN; j++)
            a[i][j] -= j != pivot ? a[i][pivot] * a[pivot][j] * inverse : 0;
    for (int i = 0; i <= BLOCK_MEAN; i++)
        a[pivot][i] = a[i][pivot] = i != pivot ? a[i][pivot] * inverse : -inverse;
}

struct block_form block_form_of_resistance(int faces, double resistance[6][6])
{
    struct block_form form = {{{0}}};
    double(*a)[BLOCK_MEAN + 1] = form.entries;
    for (int i = 0; i < faces; i++)
        for (int j = 0; j < faces; j++)
            a[i][j] = -resistance[i][j];
    for (int i = 0; i < faces; i++)
        sweep(&form, i);
    for (int i = 0; i < faces; i++)
        for (int j = 0; j < faces; j++) {
            a[BLOCK_MEAN][i] = a[i][BLOCK_MEAN] -= a[i][j];
            a[BLOCK_MEAN][BLOCK_MEAN] += a[i][j];
        }
    return form;
}

bool block_form_close_face(struct block_form *form, int face, double conductance)
{
    const bool bounded = (form->entries[face][face] += conductance) > 0;
    sweep(form, face);
    for (int i = 0; i <= BLOCK_MEAN; i++)
        form->entries[face][i] = form->entries[i][face] = 0;
    return bounded;
}
