#include "equation/certificate.h"

/* Doubtful cells are split in at most so many cycles in a row, and only while they are no more than
 * this many. More would only delay a refusal. By judgement. */
enum { MOST_DOUBTFUL_CYCLES = 4, MOST_DOUBTFUL_CELLS = 500 };

pum_status certificate_renew(struct certificate *certificate, int states, int cells,
                             pum_error *error)
{
    certificate_destroy(certificate);
    *certificate = (struct certificate){.error = NAN,
                                        .width = INFINITY,
                                        .doubtful_cycles = certificate->doubtful_cycles,
                                        .separator = certificate->separator};
    PUM_TRY(PUM_ALLOCATE(certificate->lower, 2 * states, error));
    certificate->upper = certificate->lower + states;
    for (int k = 0; k < 2 * states; k++)
        certificate->lower[k] = NAN;
    return PUM_ALLOCATE(certificate->splits, cells, error);
}

void certificate_destroy(struct certificate *certificate)
{
    free(certificate->lower);
    free(certificate->shares);
    free(certificate->splits);
}

void doubts_add(struct doubts *doubts, struct certificate *certificate, int cell, const char *cause)
{
    if (doubts->count++ == 0)
        *doubts = (struct doubts){1, cell, cause};
    certificate->splits[cell] = true;
}

pum_status doubts_of_cells(struct doubts *doubts, struct certificate *certificate,
                           const struct skeleton *skeleton, const struct integrator *integrator,
                           pum_error *error)
{
    const struct space *space = skeleton->primal;
    if (boundary_has_mixed_faces(&space->basis->boundary))
        return PUM_FAIL(error, PUM_ERROR_LIMIT,
                        "the boundary condition changes within a face of the first mesh");
    for (int cell = 0; cell < space->cell_count; cell++)
        if (!cell_range_is_positive(&skeleton->cells[cell].range))
            doubts_add(doubts, certificate, cell,
                       "the diffusion or the mass cannot be shown to be positive and finite");
        else if (integrator->records[space->nodes[cell]].unsettled >
                 integrator->setup.accuracy.plain)
            doubts_add(doubts, certificate, cell, "the quadrature cannot resolve the data");
    return PUM_OK;
}

pum_status doubts_review(const struct doubts *doubts, struct certificate *certificate,
                         const struct space *space, pum_error *error)
{
    certificate->doubtful_cycles = doubts->count > 0 ? certificate->doubtful_cycles + 1 : 0;
    if (certificate->doubtful_cycles <= MOST_DOUBTFUL_CYCLES &&
        doubts->count <= MOST_DOUBTFUL_CELLS)
        return PUM_OK;
    const struct cell cell = space_cell(space, doubts->cell);
    double center[3];
    box_center(&cell.box, center);
    return PUM_FAIL(error, PUM_ERROR_LIMIT, "near %s, %s",
                    point_words(space->dimension, 1, center).text, doubts->cause);
}
