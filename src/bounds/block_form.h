/* A quadratic form in the means of u on a block's faces, and on the block itself. */
#ifndef PUMICE_BOUNDS_BLOCK_FORM_H
#define PUMICE_BOUNDS_BLOCK_FORM_H

#include <stdbool.h>

enum { BLOCK_MEAN = 6 };

struct block_form {
    double entries[BLOCK_MEAN + 1][BLOCK_MEAN + 1];
};

/* (m_F - m)^T resistance^-1 (m_F - m), on that many faces. The resistance is positive definite. */
struct block_form block_form_of_resistance(int faces, double resistance[6][6]);

/* Adds conductance * m_F^2, which may be infinite, and takes the least over m_F. False if there is
 * no least. */
bool block_form_close_face(struct block_form *form, int face, double conductance);

#endif
