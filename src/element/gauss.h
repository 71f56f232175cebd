/* Gauss-Legendre rules on [0, 1]. */
#ifndef PUMICE_ELEMENT_GAUSS_H
#define PUMICE_ELEMENT_GAUSS_H

/* Along one axis of a grid, where every count has a rule; and in any rule. GSL has tables for them.
 */
enum { MAX_POINTS = 20, LONGEST_RULE = 64 };

struct gauss {
    int n;
    double point[LONGEST_RULE], weight[LONGEST_RULE];
};

/* The shortest rule that has at least `points` points, or else the longest. */
void gauss_rule(int points, struct gauss *rule);

#endif
