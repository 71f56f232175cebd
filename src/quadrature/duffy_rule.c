#include "quadrature/duffy_rule.h"

pum_status duffy_rule_add(const struct piece *piece, int dimension, int radii, int angles,
                          struct rule *rule, pum_error *error)
{
    struct gauss radius;
    gauss_rule(radii, &radius);
    for (int axis = 0; axis < dimension; axis++)
        for (int i = 0; i < radius.n; i++) {
            const double t = radius.point[i];
            struct grid slice = {.weight = piece_volume(piece) * radius.weight[i] *
                                           (dimension == 3 ? t * t : t)};
            for (int d = 0; d < 3; d++) {
                slice.n[d] = d < dimension && d != axis ? angles : 1;
                slice.origin[d] = piece->origin[d] + (d == axis ? t * piece->extent[d] : 0);
                slice.extent[d] = d == axis ? 0 : t * piece->extent[d];
            }
            PUM_TRY(rule_add(rule, slice, error));
        }
    return PUM_OK;
}
