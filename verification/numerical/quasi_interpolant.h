/* The quasi-interpolant of the appendix of Davydov, Gerasimov, Pelteret and Steinmann, as a field
 * of Pumice's enriched linear space. With m_i the mean of v over the cells around node i,
 *
 *   q v = sum over standard nodes of m_i N_i + sum over enriched nodes of (m_i / 2) (1 + f /
 * f(x_i)) N_i.
 *
 * The mesh is n^d even cells on [-1, 1]^d, and the nodes inside (-1/2, 1/2)^d are enriched with
 * f = exp(-mu r^p). */
#ifndef PUMICE_VERIFICATION_QUASI_INTERPOLANT_H
#define PUMICE_VERIFICATION_QUASI_INTERPOLANT_H

/* By how many of a cell's nodes are enriched: none, some or all; and those that touch r = 0. */
enum cell_kind { STANDARD, BLENDING, ENRICHED, CENTRAL, CELL_KINDS };

/* The largest over the cells K of a kind. Norms on the right are over the patch of K and its
 * neighbours, and N(v) is |v|_1 on standard cells and |v|_1 + ||v|| on the others. */
struct interpolation_constants {
    double stability; /* ||q v||_K / ||v|| */
    double cell;      /* ||v - q v||_K / (h N(v)) */
    double face;      /* ||v - q v||_e / (h^(1/2) N(v)), for any face e of K */
    /* The root mean square of v - q v on K. Of enriched cells, whose worst moves with h, it is the
     * norm over the ring 1/4 < max |x_d| < 3/8 instead. */
    double deviation;
};

struct interpolation_case {
    int dimension;
    double mu;
    int power;
    const char *v;
};

/* n is a multiple of 16. */
void quasi_interpolant_measure(struct interpolation_case which, int n,
                               struct interpolation_constants constants[CELL_KINDS]);

#endif
